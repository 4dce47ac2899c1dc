import { formatTime } from '../common/clock.js';
import type { AuditType } from '../config/audit-settings.js';
import type {
  ClientChange,
  DataCommand,
  EventCatalogue,
  EventName,
  FactorChangeName,
  FieldChange,
  OfClient,
  SecondStep,
  SignInFailure,
  SignInWay,
} from '../events/catalogue.js';

export type Wording<Details> = [
  type: AuditType | ((details: Details) => AuditType),
  describe: (details: Details) => string,
];

export const FAILURES: Record<SignInFailure, string> = {
  wrong_password: 'wrong password',
  no_such_user: 'no such user',
  throttled: 'too many attempts',
  disabled: 'the account is disabled',
  unverified: 'the address is not verified',
  not_an_admin: 'the user is no admin',
  wrong_code: 'wrong one-time code',
  wrong_mailed_code: 'wrong mailed code',
  not_enrolled: 'the user has no second factor',
};

const MEANS = { password: 'a password', passkey: 'a passkey', email: 'a mailed code' };

const SECOND_STEPS: Record<SecondStep, string> = {
  totp: ' and a one-time code',
  recovery_code: ' and a recovery code',
  trusted_browser: ' on a trusted browser',
};

const FACTOR_CHANGES: Record<FactorChangeName, string> = {
  totp_on: 'Turn on TOTP for',
  totp_off: 'Turn off TOTP for',
  recovery_codes_made: 'Make new recovery codes for',
  passkey_added: 'Add a passkey to',
  passkey_renamed: 'Rename a passkey of',
  passkey_removed: 'Remove a passkey of',
  password_removed: 'Remove the password of',
  browser_trusted: 'Trust a browser of',
  browser_forgotten: 'End the trust in a browser of',
  removed_by_operator: 'Remove the second factors and passkeys of',
};

const CLIENT_CHANGES: Record<ClientChange, string> = {
  created: 'Create',
  changed: 'Change',
  secret_renewed: 'Renew the secret of',
  deleted: 'Drop',
};

const FIELD_CHANGES: Record<FieldChange['change'], (field: string, value: string) => string> = {
  set: (field, value) => `Set ${field} to ${value} for`,
  added: (field, value) => `Add ${value} to ${field} of`,
  removed: (field, value) => `Remove ${value} from ${field} of`,
};

const orUnknown = (login: string | undefined): string => login || '(unknown)';

const clientIn = ({ client }: OfClient): string => `client ${client.id} (${client.name})`;
const meansOf = (way: SignInWay): string =>
  way.kind === 'provider' ? `the provider ${way.provider}` : MEANS[way.kind];
const typeOfCommand = ({ command }: DataCommand): AuditType => `data_${command}`;

/** Each event's record. Operators' tools and `burrow restore` match these sentences, so a released one stays as it is. */
export const WORDING: { [Name in EventName]: Wording<EventCatalogue[Name]> } = {
  'service.started': ['audit_enable', ({ url }) => `Start serving on ${url}`],
  'installation.served': ['audit_installation', ({ id }) => `Serve the installation ${id}`],

  'user.created': [
    'user_create',
    ({ login, uuid, provider }) =>
      `Create user ${login} (${uuid})${provider === undefined ? '' : ` through ${provider}`}`,
  ],
  'user.read': ['user_read', ({ login }) => `Read user ${login}`],
  'user.deleted': ['user_drop', ({ login, uuid }) => `Drop user ${login} (${uuid})`],
  'user.restored': ['user_create', ({ login, uuid }) => `Restore user ${login} (${uuid})`],
  'user.disabled': [
    'user_disable',
    ({ login, uuid, until }) =>
      `Disable user ${login} (${uuid})${until ? ` until ${formatTime(until)}` : ''}`,
  ],
  'user.expired': ['user_disable', ({ login, uuid }) => `Disable user ${login} (${uuid}) on its expiry`],
  'user.enabled': ['user_enable', ({ login, uuid }) => `Enable user ${login} (${uuid})`],
  'user.unlocked': [
    'user_unlock',
    ({ login, network }) => `Unlock user ${login}${network ? ` and the address ${network}` : ''}`,
  ],
  'expiry.changed': [
    'expiry_change',
    ({ login, time }) =>
      `Set the expiry of user ${login} to ${time === undefined ? 'never' : formatTime(time)}`,
  ],
  'user.invited': ['user_invite', ({ login }) => `Invite user ${login}`],
  'users.listed': ['user_list', ({ count }) => `List ${count} users`],

  'profile.changed': ['profile_change', ({ login }) => `Change the profile of user ${login}`],
  'metadata.changed': ['metadata_change', ({ login }) => `Change the metadata of user ${login}`],
  'roles.changed': [
    'role_change',
    ({ login, roles }) => `Set the roles of user ${login} to [${roles.join(', ')}]`,
  ],
  'login.changed': ['login_change', ({ login, former }) => `Rename user ${former} to ${login}`],
  'login.kept': [
    'login_change',
    ({ login, cause }) => `Keep the login of user ${login}, which cannot follow the address: ${cause}`,
  ],
  'email.reverted': [
    'email_change',
    ({ login }) => `Undo a change of the address of user ${login} with a link`,
  ],
  'email.unverified': ['email_verify', ({ login }) => `Mark the address of user ${login} as not verified`],
  'email.changed': ['email_change', ({ login }) => `Change the address of user ${login}`],
  'email.verified': ['email_verify', ({ login }) => `Verify the address of user ${login}`],
  'password.changed': ['password_change', ({ login }) => `Change the password of user ${login}`],
  'password.reset': ['password_change', ({ login }) => `Reset the password of user ${login} with a link`],
  'reset.requested': ['reset_request', ({ login }) => `Ask for a reset link for ${orUnknown(login)}`],
  'verification.requested': [
    'verification_request',
    ({ login }) => `Ask for a verification link for ${login}`,
  ],
  'reset_link.made': ['reset_link', ({ login }) => `Make a reset link for user ${login}`],
  'identity.linked': ['identity_link', ({ login, provider }) => `Link ${provider} to user ${login}`],
  'identity.unlinked': ['identity_unlink', ({ login, provider }) => `Unlink ${provider} from user ${login}`],
  'factors.changed': ['factor_change', ({ login, change }) => `${FACTOR_CHANGES[change]} user ${login}`],

  'sign_in.challenged': [
    'auth_challenge',
    ({ login, way }) => `Ask user ${login} for a second factor after ${meansOf(way)}`,
  ],
  'code.requested': ['auth_challenge', ({ login }) => `Ask for a mailed code for ${orUnknown(login)}`],
  'session.opened': [
    'auth_ok',
    ({ login, way, secondStep }) =>
      `Authenticate user ${login} with ${meansOf(way)}${secondStep ? SECOND_STEPS[secondStep] : ''}`,
  ],
  'session.signed_out': ['disconnect', ({ login }) => `Sign out user ${login}`],
  'session.ended': ['disconnect', ({ login }) => `End a session of user ${login}`],
  'sessions.ended': ['disconnect', ({ login }) => `End every session of user ${login}`],
  'sign_in.failed': [
    'auth_fail',
    ({ login, reason }) => `Failed to authenticate user ${orUnknown(login)}: ${FAILURES[reason]}`,
  ],
  'passkey.lagged': [
    'factor_change',
    ({ login, stored, counter }) =>
      `Accept a synced passkey of user ${login}, whose counter went from ${stored} to ${counter}`,
  ],
  'passkey.failed': [
    'auth_fail',
    ({ login, cause }) =>
      `Failed to authenticate ${login === undefined ? '' : `user ${login} `}with a passkey: ${cause}`,
  ],
  'provider.failed': [
    'auth_fail',
    ({ provider, cause }) => `Failed to authenticate through ${provider}: ${cause}`,
  ],
  'change.denied': [
    'access_denied',
    ({ login }) => `Deny a change of user ${login}: only an admin may change staff`,
  ],
  'access.denied': ['access_denied', ({ method, route, cause }) => `Deny ${method} ${route}: ${cause}`],

  'client.changed': [
    'client_change',
    (event) =>
      `${CLIENT_CHANGES[event.change]} ${clientIn(event)}, with the scopes [${event.scopes.join(', ')}]`,
  ],
  'client.field_changed': [
    'client_change',
    (event) => `${FIELD_CHANGES[event.change](event.field, event.value)} ${clientIn(event)}`,
  ],
  'application.refused': [
    'access_denied',
    (event) => `Deny user ${event.login} a sign-in to ${clientIn(event)}: ${event.cause}`,
  ],
  'token.refused': [
    'access_denied',
    (event) =>
      `Deny ${clientIn(event)} tokens of user ${orUnknown(event.login)} by ${event.grantType}: ${event.cause}`,
  ],
  'client.refused': ['auth_fail', (event) => `Failed to authenticate ${clientIn(event)}`],
  'grant.given': [
    'grant_change',
    (event) => `Allow ${clientIn(event)} the scopes [${event.scopes.join(', ')}] of user ${event.login}`,
  ],
  'grant.withdrawn': [
    'grant_change',
    ({ login, clientId }) => `Withdraw what user ${login} allowed client ${clientId}`,
  ],
  'application.entered': ['auth_client', (event) => `Sign user ${event.login} in to ${clientIn(event)}`],
  'token.reused': [
    'token_reuse',
    (event) => `End tokens of user ${event.login}, as ${clientIn(event)} sent a spent ${event.what}`,
  ],

  'procedure.called': [
    ({ writes }) => (writes ? 'procedure_call' : 'user_read'),
    ({ login, name }) => `Call the procedure ${name} for user ${login}`,
  ],

  'mail.refused': ['mail', ({ login, kind, cause }) => `Give up the mail ${kind} to user ${login}: ${cause}`],

  'webhook.given_up': [
    'webhook',
    ({ webhook, count }) => `Give up ${count} events for the webhook ${webhook}`,
  ],
  'webhook.retried': [
    'webhook',
    ({ webhook, count }) => `Send ${count} events again to the webhook ${webhook}`,
  ],
  'webhook.paused': ['webhook', ({ webhook }) => `Pause the webhook ${webhook}, which answered 410`],
  'webhook.resumed': [
    'webhook',
    ({ webhook, count }) => `Resume the webhook ${webhook}, with ${count} events`,
  ],
  'webhook.removed': [
    'webhook',
    ({ webhook, count }) => `Remove the webhook ${webhook}, with ${count} events`,
  ],

  'console.signed_in': ['auth_ok', () => 'Authenticate to the console'],
  'console.signed_out': ['disconnect', () => 'Sign out of the console'],
  'console.sign_in_failed': ['auth_fail', () => 'Failed to authenticate to the console'],

  'command.began': [typeOfCommand, ({ title }) => `Begin ${title}`],
  'command.finished': [typeOfCommand, ({ title, summary }) => `Finish ${title}: ${summary}`],
  'command.failed': [typeOfCommand, ({ title, cause }) => `Fail ${title}: ${cause}`],
};
