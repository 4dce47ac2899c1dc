import { Injectable } from '@nestjs/common';
import type { ListEventsParameters, ListOwnEventsParameters } from '../../api/generated/requests.js';
import { invalidField } from '../../platform/common/problem.js';
import { parseRange } from '../../platform/common/times.js';
import { AUDIT_TYPES } from '../../platform/config/audit-settings.js';
import { Config } from '../../platform/config/config.js';
import { ADMIN_TOKEN_ID } from '../../platform/store/history-note.js';
import type { UserRecord } from '../users/user-record.js';
import { UsersRepository } from '../users/users.repository.js';
import { isUuid, parseUuid } from '../users/uuid.js';
import { EVENT_ID, idAt } from './event-ids.js';
import { type EventQuery, type EventRecord, HistoryRepository } from './history.repository.js';
import { Recorder } from './recorder.js';

const DEFAULT_LIMIT = 100;

export interface EventPageRecords {
  events: EventRecord[];
  nextCursor: string | null;
  missingShards: string[];
}

function pageOf(found: EventRecord[], { limit }: EventQuery, missingShards: string[] = []): EventPageRecords {
  // Of two copies, one may have lost its details with a deletion that was undone by a restore.
  const byId = new Map<string, EventRecord>();
  for (const event of found) if (!byId.get(event.id)?.login) byId.set(event.id, event);
  const sorted = [...byId.values()].sort((a, b) => (a.id < b.id ? 1 : -1));
  const events = sorted.slice(0, limit - 1);
  const hasMore = sorted.length >= limit;
  return { events, nextCursor: hasMore ? (events.at(-1)?.id ?? null) : null, missingShards };
}

/** A user learns that staff did something, and not who, from where or why. */
function asUserSees(event: EventRecord): EventRecord {
  const { id, type, user, login, actor_kind, details } = event;
  if (actor_kind === 'user') return { ...event, actor_name: login };
  if (actor_kind === 'anonymous') return event;
  const kind = actor_kind === 'service' ? actor_kind : 'staff';
  const told = Object.entries(details ?? {}).filter(([name]) => name !== 'reason' && name !== 'network');
  return { id, type, user, login, actor_kind: kind, details: Object.fromEntries(told) };
}

@Injectable()
export class HistoryService {
  constructor(
    private readonly repository: HistoryRepository,
    private readonly users: UsersRepository,
    private readonly recorder: Recorder,
    private readonly config: Config,
  ) {}

  /** Waits for the refusals that this process has yet to write, and gives the lowest id that is still kept. */
  async beginReading(): Promise<string> {
    await this.recorder.catchUp();
    return idAt(Date.now() - this.config.get('eventRetention'));
  }

  async list(given: ListEventsParameters): Promise<EventPageRecords> {
    const user = given.user === undefined ? undefined : parseUuid(given.user, 'user');
    const query = await this.queryOf(given);
    const actor = given.actor === undefined ? undefined : await this.idOfActor(given.actor.trim());
    const { events, missingShards } = await this.repository.list({ ...query, user, actor });
    return this.withNames(pageOf(events, query, missingShards));
  }

  /** It needs only the user's shard. */
  async listOf({ key, uuid }: UserRecord, given: ListOwnEventsParameters): Promise<EventPageRecords> {
    const query = await this.queryOf(given);
    return this.withNames(
      pageOf(await this.repository.listOfUser({ ...query, key, expect: { uuid } }), query),
    );
  }

  async listOwn({ key, uuid }: UserRecord, given: ListOwnEventsParameters): Promise<EventPageRecords> {
    const query = await this.queryOf(given);
    const events = await this.repository.listOfUser({ ...query, key, expect: { uuid }, is_for_user: true });
    return pageOf(events.map(asUserSees), query);
  }

  /** It asks for one more than the page takes, to know whether there is another. */
  private async queryOf(given: ListOwnEventsParameters): Promise<EventQuery> {
    const { limit = DEFAULT_LIMIT, cursor, type } = given;
    if (cursor && !EVENT_ID.test(cursor))
      throw invalidField('cursor', 'must be the nextCursor of an earlier page');
    if (type !== undefined && !AUDIT_TYPES.some((each) => each === type))
      throw invalidField('type', `must be one of ${AUDIT_TYPES.join(', ')}`);
    const times = parseRange(given, 'after', 'before');
    const starts = [await this.beginReading(), idAt(times?.from ?? 0)];
    const ends = [cursor, times?.to === undefined ? undefined : idAt(times.to)].filter(Boolean);
    return { limit: limit + 1, type, from: starts.sort()[1] ?? '', before: ends.sort()[0] };
  }

  private async idOfActor(text: string): Promise<string> {
    if (text === ADMIN_TOKEN_ID || isUuid(text)) return text.toLowerCase();
    return (await this.users.findByAnyName(text))?.uuid ?? text;
  }

  private async withNames(page: EventPageRecords): Promise<EventPageRecords> {
    const uuids = page.events.flatMap(({ actor, actor_kind }) => (actor_kind === 'staff' && actor) || []);
    const logins = await this.repository.findLogins([...new Set(uuids)]);
    const nameOf = ({ actor = '', actor_kind, actor_name, login }: EventRecord): string | undefined =>
      actor_kind === 'user' ? login : (logins.get(actor) ?? actor_name);
    return { ...page, events: page.events.map((event) => ({ ...event, actor_name: nameOf(event) })) };
  }
}
