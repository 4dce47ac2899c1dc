import { FormPost } from '../common/form-post.js';

/** Who acts, and from where. */
export interface Actor {
  kind: 'user' | 'admin' | 'anonymous' | 'command' | 'background';
  name: string;
  module: string;
  address?: string;
  requestId?: string;
  /** Of a user who acts in the console. */
  uuid?: string;
  /** Staff who may not change staff. */
  isLimited?: boolean;
  /** Which of the admin tokens it was. */
  tokenId?: string;
  /** Of a back end that acts with its own token. */
  clientId?: string;
  /** While a page acts on one. */
  form?: FormPost;
}

/** The service itself, at work for no request. */
export const SERVICE: Actor = { kind: 'background', name: '', module: 'service' };

export type SignInWay =
  { kind: 'password' | 'email' } | { kind: 'passkey'; id: string } | { kind: 'provider'; provider: string };

export type SecondStep = 'totp' | 'recovery_code' | 'trusted_browser';

export type FactorChangeName =
  | 'totp_on'
  | 'totp_off'
  | 'recovery_codes_made'
  | 'passkey_added'
  | 'passkey_renamed'
  | 'passkey_removed'
  | 'password_removed'
  | 'browser_trusted'
  | 'browser_forgotten'
  | 'removed_by_operator';

export type SignInFailure =
  | 'wrong_password'
  | 'no_such_user'
  | 'throttled'
  | 'disabled'
  | 'unverified'
  | 'not_an_admin'
  | 'wrong_code'
  | 'wrong_mailed_code'
  | 'not_enrolled';

export type ClientChange = 'created' | 'changed' | 'secret_renewed' | 'deleted';

/** A list's items are told one by one, so that none is cut off. */
export interface FieldChange {
  field: string;
  change: 'set' | 'added' | 'removed';
  value: string;
}

export interface OfClient {
  client: { id: string; name: string };
}

interface OfWebhook {
  webhook: string;
  /** Of its events. */
  count: number;
}

interface OfUser {
  /** As it was typed, where the user was not read. Empty for a name that is no user's, which may be a password. */
  login: string;
}

export interface DataCommand {
  command: 'import' | 'export' | 'backup' | 'restore' | 'migrate' | 'reencrypt' | 'rotate';
  /** Such as "the backup to users.backup". */
  title: string;
}

/** What services tell of, once it has happened. An event holds no password and no token. */
export interface EventCatalogue {
  'service.started': { url: string };
  'installation.served': { id: string };

  'user.created': OfUser & { uuid: string; provider?: string };
  'user.read': OfUser;
  'user.deleted': OfUser & { uuid: string };
  'user.restored': OfUser & { uuid: string };
  'user.disabled': OfUser & { uuid: string; until?: number };
  'user.expired': OfUser & { uuid: string };
  'user.enabled': OfUser & { uuid: string };
  /** `network` is one whose limit was lifted too. */
  'user.unlocked': OfUser & { network?: string };
  'expiry.changed': OfUser & { time?: number };
  'user.invited': OfUser;
  'users.listed': { count: number };

  'profile.changed': OfUser;
  'metadata.changed': OfUser;
  'roles.changed': OfUser & { roles: string[] };
  'login.changed': OfUser & { former: string };
  'login.kept': OfUser & { cause: string };
  'email.reverted': OfUser;
  'email.unverified': OfUser;
  'email.changed': OfUser;
  'email.verified': OfUser;
  'password.changed': OfUser;
  'password.reset': OfUser;
  /** `login` is whatever named the account, which may be an address. */
  'reset.requested': OfUser;
  'verification.requested': OfUser;
  'reset_link.made': OfUser;
  'identity.linked': OfUser & { provider: string };
  'identity.unlinked': OfUser & { provider: string };
  'factors.changed': OfUser & { change: FactorChangeName };

  'sign_in.challenged': OfUser & { way: SignInWay };
  /** `login` is the address. */
  'code.requested': OfUser;
  'session.opened': OfUser & { way: SignInWay; secondStep?: SecondStep };
  'session.signed_out': OfUser;
  'session.ended': OfUser;
  'sessions.ended': OfUser;
  'sign_in.failed': OfUser & { reason: SignInFailure };
  'passkey.lagged': OfUser & { stored: number; counter: number };
  'passkey.failed': Partial<OfUser> & { cause: string };
  'provider.failed': { provider: string; cause: string };
  /** By lesser staff, of a user who is staff or would have become so. */
  'change.denied': OfUser;
  'access.denied': Partial<OfUser> & { method: string; route: string; cause: string };

  'client.changed': OfClient & { change: ClientChange; scopes: string[] };
  'client.field_changed': OfClient & FieldChange;
  'client.refused': OfClient;
  'application.refused': OfUser & OfClient & { cause: string };
  'token.refused': Partial<OfUser> & OfClient & { grantType: string; cause: string };
  'grant.given': OfUser & OfClient & { scopes: string[] };
  'grant.withdrawn': OfUser & { clientId: string };
  'application.entered': OfUser & OfClient;
  'token.reused': OfUser & OfClient & { what: string };

  'procedure.called': OfUser & { name: string; writes: boolean };

  'mail.refused': OfUser & { kind: string; cause: string };

  'webhook.given_up': OfWebhook;
  'webhook.retried': OfWebhook;
  'webhook.paused': { webhook: string };
  'webhook.resumed': OfWebhook;
  'webhook.removed': OfWebhook;

  'console.signed_in': object;
  'console.signed_out': object;
  'console.sign_in_failed': object;

  'command.began': DataCommand;
  'command.finished': DataCommand & { summary: string };
  'command.failed': DataCommand & { cause: string };
}

export type EventName = keyof EventCatalogue;
