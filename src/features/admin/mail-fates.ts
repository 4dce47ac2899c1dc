import type { Mail } from '../../api/generated/replies.js';
import { timeOfEvent } from '../history/event-ids.js';
import type { Symptoms } from './admin.repository.js';

/** The newest first. */
export function mailOf({ queued_mail, past_mail }: Symptoms): Mail[] {
  const queued = queued_mail.map(({ template, to, queued_at, cause }): Mail => ({
    kind: template,
    to,
    state: cause === undefined ? 'queued' : 'failing',
    time: new Date(queued_at),
    cause: cause ?? null,
  }));
  const past = past_mail.map(({ id, details = {} }): Mail => ({
    kind: details.template ?? '',
    to: details.to ?? '',
    state: details.outcome as Mail['state'],
    time: new Date(timeOfEvent(id)),
    cause: details.cause ?? null,
  }));
  return [...queued.sort((a, b) => b.time.getTime() - a.time.getTime()), ...past];
}

/** The last one to this address that got an answer from the server, if that was no. */
export function findBounce(mail: Mail[], email: string | null | undefined): Mail | undefined {
  const last = mail.find(({ to, state }) => to === email && (state === 'sent' || state === 'refused'));
  return last?.state === 'refused' ? last : undefined;
}
