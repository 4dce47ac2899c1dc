import type { Rate } from '../../platform/config/parsers.js';
import { type KeyAndTime, Repository } from '../../platform/store/repository.js';
import type { FactorSummary } from '../factors/factors.repository.js';
import type { EventRecord } from '../history/history.repository.js';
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

/** What only the store knows of why a user may not get in. */
export interface Symptoms {
  /** One with no network holds for all that the user has not signed in from. */
  locks: { free_at: number; network?: string }[];
  /** And has never been in. */
  was_invited: boolean;
  queued_mail: { template: string; to: string; queued_at: number; cause?: string }[];
  past_mail: EventRecord[];
  /** The latest sign-ins that failed. */
  failures: EventRecord[];
}

type Action = Conditional & { now: number };

export class AdminRepository extends Repository {
  readonly inspect = this.read<Action, Inspection>('inspect_user', explainRefusal);
  readonly diagnose = this.read<
    Action & { from: string; free_guesses?: number; login_rate?: Rate },
    Symptoms
  >('burrow_diagnose_user', explainRefusal);
  readonly disable = this.write<Action & { reason?: string; ends_at?: number }>(
    'disable_user',
    explainRefusal,
  );
  readonly enable = this.write<Action & { keeps_expiry?: boolean }>('enable_user', explainRefusal);
  readonly unlock = this.write<Action & { network?: string }>('unlock_user', explainRefusal);
  readonly endSessions = this.write<Action>('end_sessions', explainRefusal);
  readonly invite = this.write<Action>('invite_user', explainRefusal);
  readonly mailReset = this.write<Action>('burrow_mail_reset', explainRefusal);
  readonly mailVerification = this.write<Action>('burrow_mail_verification', explainRefusal);
  readonly removeFactors = this.write<Action>('remove_factors', explainRefusal);
  readonly removeFactor = this.write<Action & { id: string }>('burrow_remove_factor', explainRefusal);
  readonly applyDates = this.write<
    KeyAndTime,
    { login?: string; uuid?: string; change?: 'expired' | 'enabled' }
  >('apply_account_dates');
}
