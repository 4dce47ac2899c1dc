import type { Mail } from '../../../api/generated/replies.js';
import { type Html, markup } from '../../../ui/html.js';
import { badge, item, list, time } from '../../../ui/parts.js';
import type { Visit } from '../../../ui/visit.js';

const SHOWN = 10;

const KINDS: NodeJS.Dict<string> = {
  verify_email: 'Verification link',
  reset_password: 'Reset link',
  invitation: 'Invitation',
  sign_in_code: 'Sign-in code',
  password_changed: 'Notice of a new password',
  email_changed: 'Notice of a new address',
  login_changed: 'Notice of a new login',
  factors_changed: 'Notice about factors',
  provider_linked: 'Notice of a linked provider',
};

const STATES: Record<Mail['state'], [words: string, tone: Parameters<typeof badge>[1], meaning: string]> = {
  queued: ['Queued', undefined, ''],
  failing: ['Not sent yet', 'warn', 'It is tried again.'],
  sent: ['Sent', 'good', 'The mail server took it.'],
  saved: ['Not sent', 'warn', 'No mail server is set, so it was saved as a file.'],
  refused: ['Bounced', 'bad', ''],
  outdated: ['Dropped', undefined, 'The account changed before it was sent.'],
};

export function mailList(visit: Visit, mail: Mail[]): Html {
  const items = mail.slice(0, SHOWN).map(({ kind, to, state, time: date, cause }) => {
    const [words, tone, meaning] = STATES[state];
    return item(
      markup`${KINDS[kind] ?? kind} to <bdi>${to}</bdi>`,
      markup`${time(visit, date.getTime())}. ${meaning} ${cause && markup`The cause: <bdi>${cause}</bdi>`}`,
      badge(words, tone),
    );
  });
  return list(items, 'None is recorded.');
}
