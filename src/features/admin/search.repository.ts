import type { TimeRange } from '../../platform/common/times.js';
import { Repository } from '../../platform/store/repository.js';
import { type Part, scanOnce, scanShards } from '../../platform/store/scan-shards.js';
import { distinctUsers, type SearchResult } from '../../platform/store/search-shards.js';
import type { UserRecord } from '../users/user-record.js';

export interface UserFilter {
  prefix: string;
  text?: string;
  email?: string;
  uuid?: string;
  role?: string;
  disabled?: boolean;
  created_at?: TimeRange;
  signed_in_at?: TimeRange;
}

interface UserQuery extends UserFilter {
  /** Only logins beyond this one. Empty for all. */
  after: string;
  is_descending?: boolean;
  limit?: number;
  shard?: string;
}

export type Indexing = 'running' | 'no_memory';

export interface FoundUsers {
  users: SearchResult<UserRecord>['users'];
  missingShards: string[];
  /** Until it is over, a text does not find every user. */
  indexing?: Indexing;
}

type UsersPart = SearchResult<UserRecord> & Part & { indexing?: Indexing };
type CountPart = Part & { count: number };

export class SearchRepository extends Repository {
  private readonly listUsers = this.onShards<UserQuery, UsersPart>('list_users');
  private readonly countUsers = this.onShards<UserQuery, CountPart>('burrow_count_users');

  /** The first of each shard's, in no order. */
  async find(query: UserQuery & { limit: number }, mayMissShards: boolean): Promise<FoundUsers> {
    const { results, missingShards } = await scanShards<UsersPart>(
      this.store,
      {
        ask: (resume) =>
          this.listUsers({ ...query, shard: resume?.shard, after: resume?.horizon ?? query.after }),
        join: (earlier, later) => ({ ...later, users: [...earlier.users, ...later.users] }),
        isEnough: ({ users }) => users.length >= query.limit,
      },
      mayMissShards,
    );
    const states = results.flatMap(({ indexing }) => indexing ?? []);
    const indexing = states.includes('no_memory') ? 'no_memory' : states[0];
    return { users: distinctUsers(results), missingShards, indexing };
  }

  /** @param limit It may stop once a shard has this many. */
  async count(filter: UserFilter, limit?: number): Promise<{ count: number; missingShards: string[] }> {
    const answers = await scanOnce<CountPart>({
      ask: (resume) =>
        this.countUsers({ ...filter, limit, shard: resume?.shard, after: resume?.horizon ?? '' }),
      join: (earlier, later) => ({ count: earlier.count + later.count }),
      isEnough: ({ count }) => count >= (limit ?? Infinity),
    });
    return {
      count: answers.reduce((total, { result }) => total + (result?.count ?? 0), 0),
      missingShards: answers.flatMap(({ name, result }) => (result ? [] : name)),
    };
  }
}
