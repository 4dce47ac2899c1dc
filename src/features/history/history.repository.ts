import type { AuditType } from '../../platform/config/audit-settings.js';
import { type Key, Repository } from '../../platform/store/repository.js';
import { type Part, scanShards } from '../../platform/store/scan-shards.js';
import type { AuthorKind, EventDetails } from '../../platform/store/history-note.js';
import { explainRefusal } from '../users/refusals.js';
import type { Conditional } from '../users/user-record.js';

export interface EventRecord {
  id: string;
  type: AuditType;
  /** The UUID of whom it is about, and their login unless they are deleted. */
  user?: string;
  login?: string;
  actor?: string;
  actor_kind: AuthorKind;
  actor_name?: string;
  address?: string;
  request_id?: string;
  details?: EventDetails;
}

export interface EventQuery {
  limit: number;
  /** The lowest id. */
  from: string;
  /** Only ids below this one. */
  before?: string;
  type?: string;
}

type ShardQuery = EventQuery & { user?: string; actor?: string; shard?: string };
type EventsPart = Part & { events: EventRecord[] };

export class HistoryRepository extends Repository {
  /** The newest first. */
  readonly listOfUser = this.read<Conditional & EventQuery & { is_for_user?: boolean }, EventRecord[]>(
    'burrow_list_user_events',
    explainRefusal,
  );
  /** Writes nothing but the `event` of its options. */
  readonly record = this.write<Key>('burrow_record_event');
  private readonly listEvents = this.onShards<ShardQuery, EventsPart>('burrow_list_events');
  private readonly findLoginsOnShards = this.onShards<
    { uuids: string[] },
    { users: { uuid: string; login: string }[] }
  >('burrow_find_logins');

  /** The newest of each shard's, in no order. While buckets move, some come twice. */
  async list(query: ShardQuery): Promise<{ events: EventRecord[]; missingShards: string[] }> {
    const { results, missingShards } = await scanShards<EventsPart>(
      this.store,
      {
        ask: (resume) =>
          this.listEvents({ ...query, shard: resume?.shard, before: resume?.horizon ?? query.before }),
        join: (earlier, later) => ({ ...later, events: [...earlier.events, ...later.events] }),
        isEnough: ({ events }) => events.length >= query.limit,
      },
      true,
    );
    return { events: results.flatMap(({ events }) => events), missingShards };
  }

  /** Without those whose shard is down. */
  async findLogins(uuids: string[]): Promise<Map<string, string>> {
    const answers = uuids.length > 0 ? await this.findLoginsOnShards({ uuids }) : [];
    return new Map(
      answers.flatMap(({ result }) => result?.users ?? []).map(({ uuid, login }) => [uuid, login]),
    );
  }
}
