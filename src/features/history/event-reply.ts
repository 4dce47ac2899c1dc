import type { Event } from '../../api/generated/replies.js';
import { formatTime } from '../../platform/common/clock.js';
import { joinJsonObject, JsonText } from '../../platform/common/json-text.js';
import type { EventDetails, ValueChange } from '../../platform/store/history-note.js';
import { timeOfEvent } from './event-ids.js';
import type { EventRecord } from './history.repository.js';

const timeAsJson = (ms: number): string => JSON.stringify(formatTime(ms));

/** With a time as text, where the store has a number. */
export function changesIn({ type, details }: EventRecord): ValueChange[] {
  const readable = (json: string): string =>
    type === 'expiry_change' && json !== 'null' ? timeAsJson(Number(json)) : json;
  return (details?.changes ?? []).map((change) => ({
    field: change.field,
    old: readable(change.old),
    new: readable(change.new),
  }));
}

/** The values of a change are JSON text already, and go in as they are, so that long numbers stay whole. */
function detailsOf(event: EventRecord): JsonText {
  const { changes, until, ...others }: EventDetails = event.details ?? {};
  const members = Object.entries(others).map(([name, value]): [string, string] => [
    name,
    JSON.stringify(value),
  ]);
  if (until !== undefined) members.push(['until', timeAsJson(until)]);
  if (changes !== undefined) {
    const items = changesIn(event).map(
      (change) => `{"field":${JSON.stringify(change.field)},"old":${change.old},"new":${change.new}}`,
    );
    members.push(['changes', `[${items.join()}]`]);
  }
  return new JsonText(joinJsonObject(members.sort(([a], [b]) => a.localeCompare(b))));
}

export function eventReply(event: EventRecord): Event {
  return {
    id: event.id,
    time: new Date(timeOfEvent(event.id)),
    type: event.type,
    actor: { kind: event.actor_kind, id: event.actor ?? null, name: event.actor_name ?? null },
    user: event.user === undefined ? null : { uuid: event.user, login: event.login ?? null },
    organization: null,
    address: event.address ?? null,
    requestId: event.request_id ?? null,
    details: detailsOf(event),
  };
}
