import { type KeyAndTime, Repository } from '../../platform/store/repository.js';
import { type SearchResult, searchShards } from '../../platform/store/search-shards.js';
import type { FactorSummary } from '../factors/factors.repository.js';
import type { GrantRecord } from '../openid/records.js';
import type { LinkedIdentities } from '../social/social.repository.js';
import { explainRefusal } from '../users/refusals.js';
import type { SessionRecord } from '../users/session-record.js';
import type { Conditional, UserRecord } from '../users/user-record.js';

/** All that a user, or an operator, is shown of the user's rows. */
export interface Inspection {
  user: UserRecord;
  sessions: SessionRecord[];
  identities: LinkedIdentities;
  factors: FactorSummary;
  grants: GrantRecord[];
  former_logins: string[];
  networks: string[];
  wrong_guesses: number;
  throttled_until?: number;
  /** The rows that are shown whole, by space. */
  extension?: Record<string, object[]>;
}

export interface UserQuery {
  limit: number;
  after: string;
  prefix: string;
  email?: string;
  uuid?: string;
  role?: string;
  disabled?: boolean;
}

type Action = Conditional & { now: number };

export class AdminRepository extends Repository {
  readonly inspect = this.read<Action, Inspection>('inspect_user', explainRefusal);
  readonly disable = this.write<Action>('disable_user', explainRefusal);
  readonly enable = this.write<Action>('enable_user', explainRefusal);
  readonly unlock = this.write<Action>('unlock_user', explainRefusal);
  readonly endSessions = this.write<Action>('end_sessions', explainRefusal);
  readonly invite = this.write<Action>('invite_user', explainRefusal);
  readonly removeFactors = this.write<Action>('remove_factors', explainRefusal);
  readonly applyDates = this.write<
    KeyAndTime,
    { login?: string; uuid?: string; change?: 'disabled' | 'enabled' }
  >('apply_account_dates');
  private readonly listUsers = this.onShards<UserQuery, SearchResult<UserRecord>>('list_users');

  /** With the last login that each shard looked at, if it stopped early. */
  async search(query: UserQuery): Promise<{ users: SearchResult<UserRecord>['users']; horizons: string[] }> {
    const horizons: string[] = [];
    const users = await searchShards(this.store, async () => {
      const answers = await this.listUsers(query);
      horizons.push(...answers.flatMap(({ result }) => result?.horizon ?? []));
      return answers;
    });
    return { users, horizons };
  }
}
