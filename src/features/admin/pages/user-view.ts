import { splitJsonObject } from '../../../platform/common/json-text.js';
import { consolePage, facts, userPath } from '../../../ui/console-frame.js';
import { type Content, type Html, markup } from '../../../ui/html.js';
import { buttonLink, item, list, named, section, sessionItem, time } from '../../../ui/parts.js';
import { savingButtons } from '../../../ui/secrets.js';
import type { Page, Visit } from '../../../ui/visit.js';
import type { EventRecord } from '../../history/history.repository.js';
import { HISTORY_PAGE, historyForStaff } from '../../history/pages/history-view.js';
import type { Link } from '../../recovery/links.js';
import { isStaff } from '../../../platform/common/staff-roles.js';
import { obstacleToResetOf } from '../reset-by-mail.js';
import type { Diagnosis } from '../user-inspector.js';
import { blockersCard } from './blockers-view.js';
import { mailList } from './mail-view.js';
import { UserButtons } from './shown-user.js';
import { addressOf, nameOf, rolesOf } from './users-view.js';

export interface UserFile extends Diagnosis {
  events: EventRecord[];
  /** By name, of those that are configured or linked. */
  providerLabels: Map<string, string>;
}

function membersOf(object: string, whenEmpty: string): Html {
  const members = Array.from(splitJsonObject(object), ([name, json]): [string, Content] => [
    name,
    markup`<code>${json}</code>`,
  ]);
  return members.length > 0 ? facts(members) : list([], whenEmpty);
}

/** The user is told nothing when they ask, so only staff can see why no mail comes. */
function resetByMailOf(file: UserFile): string {
  if (!file.user.email) return 'Off: there is no address.';
  const obstacle = obstacleToResetOf(file);
  if (obstacle === undefined) return 'On';
  const ofInvited = file.identities.has_password
    ? ''
    : ' If they were invited, asking for a reset mails a new invitation.';
  return `Off: the address is not verified, and the user has ${obstacle}. Have the address verified, or make a reset link.${ofInvited}`;
}

function detailsOf(visit: Visit, file: UserFile): Html {
  const { user, identities, former_logins } = file;
  const name = nameOf(visit, user);
  return facts([
    ['Name', name ? markup`<bdi>${name}</bdi>` : 'None'],
    ['E-mail address', addressOf(user)],
    ['UUID', markup`<code>${user.uuid}</code>`],
    ['Roles', rolesOf(user) ?? 'None'],
    ['Former logins', former_logins.length > 0 ? markup`<bdi>${former_logins.join(', ')}</bdi>` : 'None'],
    ['Password', identities.has_password ? 'Set' : 'None'],
    ['Reset by mail', resetByMailOf(file)],
    ['Last sign-in', user.signed_in_at ? time(visit, user.signed_in_at) : 'Unknown'],
    ['Expiry', user.expires_at ? time(visit, user.expires_at) : 'None'],
    ['Created', time(visit, user.created_at)],
    ['Changed', time(visit, user.updated_at)],
  ]);
}

function guessesOf({ wrong_guesses, factors }: UserFile): string {
  const ofCodes = factors.totp?.wrong_codes
    ? `, and ${factors.totp.wrong_codes} against its one-time codes`
    : '';
  return `${wrong_guesses} wrong ${wrong_guesses === 1 ? 'guess counts' : 'guesses count'} against this login${ofCodes}.`;
}

/** Those that the user's state allows, and the rank of whoever looks. A remedy that the page begins with is not repeated. */
function actionsOf(file: UserFile, buttons: UserButtons): Html[] {
  const { user, identities, blockers } = file;
  const isFirst = (...codes: string[]): boolean => blockers.some(({ code }) => codes.includes(code));
  const canMail = !user.disabled && Boolean(user.email);
  const lacksWayIn = isFirst('invited', 'no_way_in');
  const rows: [string, Content, Content][] = [
    [
      'Details',
      'The login, address, roles, expiry, profile and metadata.',
      buttons.leadingTo('edit', 'Edit'),
    ],
    [
      'Invitation',
      'Mail a link to choose a password.',
      canMail && !identities.has_password && !lacksWayIn && buttons.atOnce('invite', 'Send an invitation'),
    ],
    [
      'Address',
      'Mail a link that verifies it.',
      canMail &&
        !user.email_verified &&
        !isFirst('email_not_verified') &&
        buttons.atOnce('verification-mail', 'Mail a verification link'),
    ],
    [
      'Password',
      'Mail a link to choose a new one.',
      canMail &&
        blockers.length > 0 &&
        !lacksWayIn &&
        !obstacleToResetOf(file) &&
        buttons.atOnce('reset-mail', 'Mail a reset link'),
    ],
    [
      'Reset link',
      'Make one for you to pass on, where mail does not reach the user.',
      !user.disabled && (canMail || !lacksWayIn) && buttons.atOnce('reset-link', 'Make a reset link'),
    ],
    ['Guess limits', guessesOf(file), !isFirst('locked_out') && buttons.atOnce('unlock', 'Unlock')],
    ['Sessions', 'Sign the user out everywhere.', buttons.askingFirst('end-sessions', 'End sessions')],
    isFirst('disabled')
      ? ['Ban', 'Give it another reason or end.', buttons.askingFirst('disable', 'Change the ban')]
      : ['Access', 'Stop the user from signing in.', buttons.askingFirst('disable', 'Disable')],
    ['Account', 'Erase the user for good.', buttons.askingFirst('delete', 'Delete')],
  ];
  return rows.filter(([, , button]) => button).map((row) => item(...row));
}

function factorsOf(visit: Visit, { factors: { totp, passkeys } }: UserFile, buttons: UserButtons): Content {
  const removal = (id: string, name: string): Content =>
    buttons.askingFirst('remove-factor', 'Remove', { id }, `Remove ${name}`);
  const since = (created_at: number): Html => markup`Since ${time(visit, created_at, 'day')}`;
  const items = passkeys.map(({ id, name, created_at }) =>
    item(markup`Passkey <bdi>${name}</bdi>`, since(created_at), removal(id, `the passkey ${name}`)),
  );
  if (totp) {
    const detail = [since(totp.created_at), `, with ${totp.recovery_codes} recovery codes left`];
    items.unshift(item('Authenticator app', detail, removal('totp', 'the authenticator app')));
  }
  const all = items.length > 1 && buttons.askingFirst('remove-factors', 'Remove all');
  return [list(items, 'There are none.'), all && markup`<div class="actions">${all}</div>`];
}

function providersOf({ identities, providerLabels }: UserFile, buttons: UserButtons): Content {
  const items = identities.items.map(({ provider, label }) => {
    const name = providerLabels.get(provider) ?? provider;
    const removal = buttons.askingFirst('unlink', 'Unlink', { provider }, `Unlink ${name}`);
    return item(name, label && markup`<bdi>${label}</bdi>`, removal);
  });
  const more = providerLabels.size > items.length && buttons.leadingTo('link', 'Link a provider');
  return [list(items, 'None is linked.'), more && markup`<div class="actions">${more}</div>`];
}

function historyOf(visit: Visit, { user, events }: UserFile): Content {
  const all = buttonLink(visit.href(HISTORY_PAGE, { user: user.uuid }), 'All of it');
  const own =
    isStaff(user.roles) && buttonLink(visit.href(HISTORY_PAGE, { actor: user.uuid }), 'What they have done');
  return [historyForStaff(visit, events, false), markup`<div class="buttons">${all}${own}</div>`];
}

export function userPage(visit: Visit, file: UserFile): Page {
  const { user, sessions, grants } = file;
  const buttons = new UserButtons(visit, user);
  const applications = grants.map(({ client_name, scopes }) =>
    item(markup`<bdi>${client_name}</bdi>`, scopes.join(' ')),
  );
  const whyNoActions = buttons.isOutOfReach
    ? 'Only an admin can change a member of staff.'
    : 'Your role only reads.';
  return consolePage(
    visit,
    'Users',
    user.login,
    markup`${[
      blockersCard(visit, file),
      section('Details', '', detailsOf(visit, file)),
      section('Actions', '', list(actionsOf(file, buttons), whyNoActions)),
      section('History', 'The latest.', historyOf(visit, file)),
      section('Mail', 'What has become of the latest.', mailList(visit, file.mail)),
      section('Second factors', '', factorsOf(visit, file, buttons)),
      section('Linked providers', '', providersOf(file, buttons)),
      section(
        'Sessions',
        '',
        list(
          sessions.map((session) => sessionItem(visit, session)),
          'The user is not signed in anywhere.',
        ),
      ),
      section('Applications', '', list(applications, 'The user has signed in to none.')),
      section('Profile', '', membersOf(user.profile, 'The profile is empty.')),
      section('Metadata', 'Only staff write it.', membersOf(user.metadata ?? '{}', 'There is none.')),
    ]}`,
  );
}

export function resetLinkPage(visit: Visit, login: string, { url, expiresAt }: Link): Page {
  return {
    title: 'Reset link',
    body: markup`<p>Pass this to ${named(login)} in a way that you trust. It works once, until ${time(visit, expiresAt)}, and is not shown again.</p>
<div class="field"><label for="link">Link</label><textarea id="link" rows="4" readonly>${url}</textarea></div>
${savingButtons(visit, url)}
<p class="links"><a href="${visit.href(userPath(login))}">Back to the user</a></p>`,
  };
}
