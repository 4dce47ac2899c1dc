// What the console asks before an action that takes something from a user.

import { Problem } from '../../../platform/common/problem.js';
import type { Confirmation } from '../../../ui/console-frame.js';
import type { Visit } from '../../../ui/visit.js';
import type { Inspection } from '../admin.repository.js';
import { MAX_REASON_LENGTH } from '../admin.service.js';
import type { UserPageName } from './shown-user.js';

export interface Question {
  visit: Visit;
  inspection: Inspection;
  /** Whether the user could still sign in, if they were as given. */
  hasWayIn: (inspection: Inspection) => boolean;
  labelOf: (provider: string) => string;
}

const ASK_WHO = 'Be sure that it is they who ask.';

const isOwn = ({ visit, inspection }: Question): boolean => visit.viewer.id === inspection.user.uuid;

function ifLastWayIn({ inspection, hasWayIn }: Question, left: Partial<Inspection>): string | false {
  return (
    hasWayIn(inspection) &&
    !hasWayIn({ ...inspection, ...left }) &&
    'This is their only way to sign in. They will need a reset link or an invitation to get in again.'
  );
}

function toDisable(question: Question): Confirmation {
  const { disabled_reason, disabled_until } = question.inspection.user;
  return {
    button: 'Disable user',
    warning: 'will be signed out, and cannot sign in until the ban ends or is lifted.',
    caution:
      isOwn(question) &&
      'This is your own account. You will be shut out of the console, and cannot undo it yourself.',
    fields: [
      {
        name: 'reason',
        label: 'Reason',
        isOptional: true,
        maxLength: MAX_REASON_LENGTH,
        value: disabled_reason ?? undefined,
        hint: 'Only staff see it.',
      },
      {
        name: 'until',
        label: 'Ends on',
        noun: 'The end',
        type: 'date',
        isOptional: true,
        value: dayOf(disabled_until),
        hint: 'At the start of that day, in UTC. Without a day, it has no end.',
      },
    ],
  };
}

export const dayOf = (time: number | null | undefined): string =>
  typeof time === 'number' ? new Date(time).toISOString().slice(0, 'yyyy-mm-dd'.length) : '';

function toRemoveFactor(question: Question): Confirmation {
  const { factors } = question.inspection;
  const id = question.visit.optional('id');
  const passkey = factors.passkeys.find((each) => each.id === id);
  if (!(id === 'totp' ? factors.totp : passkey))
    throw new Problem('not_found', 'The user no longer has that factor');
  const what = passkey ? `the passkey "${passkey.name}"` : 'their authenticator app with its recovery codes';
  const passkeys = factors.passkeys.filter((each) => each !== passkey);
  return {
    button: 'Remove factor',
    warning: `will lose ${what}, and be signed out. ${ASK_WHO}`,
    caution: ifLastWayIn(question, { factors: { ...factors, passkeys } }),
    hidden: { id },
  };
}

function toUnlink(question: Question): Confirmation {
  const { identities } = question.inspection;
  const provider = question.visit.optional('provider') ?? '';
  const items = identities.items.filter((each) => each.provider !== provider);
  if (items.length === identities.items.length)
    throw new Problem('not_found', 'That provider is no longer linked');
  return {
    button: 'Unlink provider',
    warning: `will no longer sign in through ${question.labelOf(provider)}.`,
    caution: ifLastWayIn(question, { identities: { ...identities, items } }),
    hidden: { provider },
  };
}

export const CONFIRMATIONS: Partial<Record<UserPageName, (question: Question) => Confirmation>> = {
  disable: toDisable,
  unlink: toUnlink,
  'remove-factor': toRemoveFactor,
  'remove-factors': (question) => ({
    button: 'Remove factors',
    warning: `will lose their authenticator app and every passkey, and be signed out. ${ASK_WHO}`,
    caution: ifLastWayIn(question, { factors: { ...question.inspection.factors, passkeys: [] } }),
  }),
  'end-sessions': (question) => ({
    button: 'End all sessions',
    warning: 'will be signed out on every device.',
    caution: isOwn(question) && 'This is your own account, so you will have to sign in again.',
  }),
  delete: (question) => ({
    button: 'Delete user',
    warning: `(${question.inspection.user.uuid}) will be erased with all their data. This cannot be undone.`,
    caution: isOwn(question) && 'This is your own account. You will be shut out of the console.',
  }),
};
