// The answer to "why can't they sign in?", with a button for each remedy.

import type { Blocker } from '../../../api/generated/replies.js';
import { isStaff } from '../../../platform/common/staff-roles.js';
import { type Content, type Html, markup } from '../../../ui/html.js';
import { badge, item, list, time } from '../../../ui/parts.js';
import type { Visit } from '../../../ui/visit.js';
import { findBounce } from '../mail-fates.js';
import { obstacleToResetOf } from '../reset-by-mail.js';
import type { Diagnosis } from '../user-inspector.js';
import { UserButtons } from './shown-user.js';

interface Case {
  visit: Visit;
  diagnosis: Diagnosis;
  blocker: Blocker;
  buttons: UserButtons;
}

/** @returns Its title, what it means, and the remedy. */
type Explain = (found: Case) => [string, Content, Content];

const untilOf = ({ visit, blocker: { until } }: Case): Content =>
  until && markup` until ${time(visit, until.getTime())}`;

/** Anybody can lock their own address out of an account, and that need not be the user's. */
function whoseAddress({ diagnosis, blocker: { address = '' } }: Case): string {
  return diagnosis.networks.includes(address)
    ? 'The user has signed in from there.'
    : "The user has never signed in from there: ask for their IP address, as it may be a stranger's.";
}

/** A disabled user gets no link. */
const unlessDisabled = ({ user }: Pick<Diagnosis, 'user'>, button: Content): Content =>
  user.disabled ? undefined : button;

function wayToPassword({ diagnosis, buttons }: Case): Content {
  if (!diagnosis.user.email) return buttons.atOnce('reset-link', 'Make a reset link');
  return obstacleToResetOf(diagnosis) === undefined
    ? buttons.atOnce('reset-mail', 'Mail a reset link')
    : buttons.atOnce('invite', 'Send an invitation');
}

const EXPLANATIONS: Record<Blocker['code'], Explain> = {
  disabled: (found) => {
    const reason = found.diagnosis.user.disabled_reason;
    return [
      'Banned',
      markup`Disabled${untilOf(found) ?? ' with no end'}. ${reason ? markup`The reason: <bdi>${reason}</bdi>` : 'No reason was given.'}`,
      found.buttons.atOnce('enable', 'Lift the ban'),
    ];
  },
  expired: ({ visit, diagnosis: { user }, buttons }) => [
    'Expired',
    markup`The account expired on ${time(visit, user.expires_at ?? user.updated_at)}.`,
    [buttons.atOnce('lift-expiry', 'Lift the expiry'), buttons.leadingTo('edit', 'Set a later date')],
  ],
  locked_out: (found) => [
    'Locked out',
    found.blocker.address === undefined
      ? markup`After too many wrong passwords or codes, a sign-in may have to wait${untilOf(found)}.`
      : markup`After too many wrong passwords, ${found.blocker.address} waits${untilOf(found)}. ${whoseAddress(found)}`,
    found.buttons.atOnce('unlock', 'Unlock'),
  ],
  address_throttled: (found) => {
    const { address = '' } = found.blocker;
    return [
      'IP address over its limit',
      markup`${address} has made too many wrong guesses, at any accounts, and waits${untilOf(found)}. ${whoseAddress(found)}`,
      found.buttons.atOnce('unlock', 'Lift the limit', { address }, `Lift the limit of ${address}`),
    ];
  },
  invited: ({ diagnosis, buttons }) => [
    'Only invited',
    'The user has not chosen a password yet.',
    unlessDisabled(diagnosis, buttons.atOnce('invite', 'Send the invitation again')),
  ],
  no_way_in: (found) => [
    'No way to sign in',
    'The user has no password, and no passkey or provider that works.',
    unlessDisabled(found.diagnosis, wayToPassword(found)),
  ],
  email_not_verified: ({ diagnosis: { user }, buttons }) => [
    'Address not verified',
    user.email
      ? 'A verified e-mail address is required.'
      : 'A verified e-mail address is required, and there is none.',
    user.email
      ? unlessDisabled({ user }, buttons.atOnce('verification-mail', 'Mail a verification link'))
      : buttons.leadingTo('edit', 'Add an address'),
  ],
  factor_missing: ({ visit, diagnosis: { user }, buttons }) => [
    'Second factor missing',
    markup`The account must have one, and can do nothing else until then${isStaff(user.roles) && ', nor open the console'}. The user signs in and sets it up at <code>${visit.urlOf('/account/security')}</code>.`,
    user.roles?.length ? buttons.leadingTo('edit', 'Change the roles') : undefined,
  ],
  mail_bounced: ({ diagnosis: { user, mail }, buttons }) => [
    'Mail bounced',
    markup`No link or code reaches <bdi>${user.email}</bdi>. The mail server said: <bdi>${findBounce(mail, user.email)?.cause}</bdi>`,
    buttons.leadingTo('edit', 'Correct the address'),
  ],
};

function lackOfButton({ buttons }: Case): Content {
  if (buttons.isOutOfReach) return ' Only an admin can change a member of staff.';
  return buttons.may('unlock') && !buttons.may('edit') && ' Only a manager can change that.';
}

export function blockersCard(visit: Visit, diagnosis: Diagnosis): Html {
  const { user, blockers } = diagnosis;
  const buttons = new UserButtons(visit, user);
  const items = blockers.map((blocker) => {
    const found = { visit, diagnosis, blocker, buttons };
    const [title, meaning, remedy] = EXPLANATIONS[blocker.code](found);
    const hasButton = [remedy].flat().some(Boolean);
    return item(
      badge(title, 'bad'),
      [meaning, !hasButton && remedy !== undefined && lackOfButton(found)],
      remedy,
    );
  });
  const lastTime = user.signed_in_at
    ? markup`The last sign-in was on ${time(visit, user.signed_in_at)}.`
    : 'No sign-in is known.';
  const canMail = obstacleToResetOf(diagnosis) === undefined && Boolean(user.email);
  const allClear = item(
    badge('Nothing stops a sign-in', 'good'),
    [lastTime, ' The history below shows any attempt that has failed.'],
    canMail && buttons.atOnce('reset-mail', 'Mail a reset link'),
  );
  return markup`<div class="card verdict" role="region" aria-label="Can they sign in?">${list(items.length > 0 ? items : [allClear])}</div>`;
}
