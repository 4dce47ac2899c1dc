import type { HistoryNote } from '../../../platform/store/history-note.js';
import type { ClientChange, FieldChange } from '../../../platform/events/catalogue.js';
import type { ClientRecord } from '../records.js';
import { clientReply } from '../replies.js';

const UNTOLD = ['updatedAt'];

const itemsOf = (value: unknown): string[] => (Array.isArray(value) ? (value as string[]) : []);

function differencesIn(field: string, before: unknown, after: unknown): FieldChange[] {
  if (!Array.isArray(before) && !Array.isArray(after)) {
    const value = JSON.stringify(after);
    return value === JSON.stringify(before) ? [] : [{ field, change: 'set', value }];
  }
  const missing = (items: unknown, from: unknown, change: FieldChange['change']): FieldChange[] =>
    itemsOf(items)
      .filter((value) => !itemsOf(from).includes(value))
      .map((value) => ({ field, change, value }));
  return [...missing(before, after, 'removed'), ...missing(after, before, 'added')];
}

/** Under the API's names, so that a new field is audited without being listed here. */
export function differencesOf(former: ClientRecord, client: ClientRecord): FieldChange[] {
  const before: NodeJS.Dict<unknown> = { ...clientReply(former) };
  return Object.entries(clientReply(client))
    .filter(([field]) => !UNTOLD.includes(field))
    .flatMap(([field, value]) => differencesIn(field, before[field], value));
}

export function noteOf(change: ClientChange, client: ClientRecord, former = client): HistoryNote {
  const before: NodeJS.Dict<unknown> = { ...clientReply(former) };
  const changes = Object.entries(clientReply(client))
    .map(([field, value]) => ({
      field,
      old: JSON.stringify(before[field] ?? null),
      new: JSON.stringify(value ?? null),
    }))
    .filter((each) => !UNTOLD.includes(each.field) && each.old !== each.new);
  const details = { change, clientId: client.id, clientName: client.name };
  return { type: 'client_change', details: changes.length > 0 ? { ...details, changes } : details };
}
