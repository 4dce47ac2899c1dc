// Every procedure of the store. A test holds this table against the Lua registries and docs/procedures.md.

import type { Rate } from '../config/parsers.js';
import type { BackupProcedures } from './backup-procedures.js';
import type { OpenIdProcedures } from './openid-procedures.js';
import type {
  Conditional,
  Expectation,
  Global,
  Key,
  KeyAndTime,
  MayMail,
  OnShards,
  Read,
  Write,
} from './procedure-shapes.js';
import type {
  Claim,
  DueTask,
  DumpedUser,
  Findings,
  Holding,
  Identity,
  Inspection,
  LinkedIdentities,
  SessionRecord,
  Task,
  UserRecord,
  UserWithLink,
  UserWithPassword,
} from './records.js';
import type { ClusterHealth, ShardReport, TimeReading } from './reports.js';
import type { SignInProcedures } from './sign-in-procedures.js';
import type { WebhookProcedures } from './webhook-procedures.js';

export type { Expectation };

export type LinkPurpose = 'verify_email' | 'reset_password' | 'revert_email';

interface MayMailLink extends MayMail {
  return_to?: string;
  language?: string;
}

interface OperatorAction extends Conditional {
  now: number;
}

interface Stamped extends Key {
  stamp: string;
}

/** An attempt at a login's password, with the limits that apply to it. */
interface Guess extends KeyAndTime {
  /** The login that was typed, if it is not `key`. */
  login_key?: string;
  /** Or the claim of the address that was typed. */
  stamp?: string;
  network: string;
  free_guesses?: number;
  login_rate?: Rate;
}

export interface Procedures extends BackupProcedures, SignInProcedures, OpenIdProcedures, WebhookProcedures {
  create_user: Write<
    KeyAndTime & {
      uuid: string;
      login: string;
      password_hash?: string;
      email?: string;
      profile?: string;
      network?: string;
      identity?: { provider: string; stamp: string; label?: string };
      sends_no_mail?: boolean;
      roles?: string[];
      metadata?: string;
      language?: string;
      must_verify?: boolean;
      email_stamp?: string;
      invites?: boolean;
      return_to?: string;
    }
  >;
  get_user_by_login: Read<Key & { with_password_hash?: boolean }, UserWithPassword>;
  locate_login: Read<Key, { user?: UserRecord; home?: string }>;
  update_user_by_login: Write<
    Conditional &
      MayMail & {
        password_hash?: string;
        keep_token_hash?: string;
        /** `false` removes the address. */
        email?: string | false;
        email_claim?: string;
        is_email_taken?: boolean;
        email_verified?: boolean;
        email_stamp?: string;
        login?: { text: string; key: string; stamp?: string };
        roles?: string[];
        profile?: string;
        profile_patch?: string;
        metadata?: string;
        metadata_patch?: string;
        language?: string;
        is_by_operator?: boolean;
      },
    UserRecord
  >;
  set_language: Write<Conditional & { language: string }>;
  delete_user_by_login: Write<Conditional & { now: number; is_by_user?: boolean }>;

  /** The values of `SESSION_ROW`. */
  get_session: Read<{ token_hash: string; now: number }, unknown[]>;
  list_sessions: Read<KeyAndTime, SessionRecord[]>;
  delete_session: Write<Key & { id: string }>;

  begin_guess: Read<Guess, { user?: UserWithPassword; home?: string }>;
  /** False if a right guess must be called wrong. */
  settle_guess: Write<Guess & { is_right: boolean }, boolean>;
  check_rate: Read<KeyAndTime & { rate: Rate }, true>;
  spend_rate: Write<KeyAndTime & { rate: Rate }>;

  issue_token: Write<
    Conditional & { token_hash: string; purpose: LinkPurpose; expires_at: number; mail_id?: string }
  >;
  get_user_by_token: Read<{ token_hash: string; purpose: LinkPurpose; now: number }, UserWithLink>;
  request_verification: Write<Conditional & MayMailLink>;
  verify_email: Write<Stamped & { expect: Expectation; now: number; token_hash?: string; voucher?: string }>;
  request_reset: Write<Key & MayMailLink & { stamp?: string; login_key?: string }>;
  reset_password: Write<
    MayMail & {
      token_hash: string;
      password_hash: string;
      network?: string;
      language?: string;
      stamp?: string;
      needs_factor?: boolean;
    }
  >;
  revert_email: Write<{ token_hash: string; now: number; email_claim: string; stamp?: string }>;

  intend_claim: Write<Stamped & { claim: string; now: number }>;
  take_claim: Write<Key & Claim & { dead_stamp?: string }, Claim>;
  contest_claim: Write<Stamped & { cancels?: boolean }, 'held' | 'intended' | 'dead'>;
  release_claim: Write<Stamped>;
  get_claim: Read<Key, Claim>;
  get_claim_holder: Read<Stamped, UserRecord>;

  list_identities: Read<Key, LinkedIdentities>;
  link_identity: Write<Conditional & MayMail & { provider: string; stamp: string; label?: string }>;
  unlink_identity: Write<
    Conditional & {
      provider: string;
      configured: Record<string, true>;
      passkey_domain?: string;
      is_by_operator?: boolean;
    }
  >;
  save_proof: Write<Key & { identity: Identity; expires_at: number }>;
  get_proof: Read<KeyAndTime, Identity>;
  use_up_proof: Write<Key>;

  lease_task: Write<{ id: string; now: number; due_at: number }, Task>;
  postpone_task: Write<{ id: string; attempts: number; due_at: number }>;
  finish_task: Write<{ id: string }>;

  inspect_user: Read<OperatorAction, Inspection>;
  disable_user: Write<OperatorAction>;
  enable_user: Write<OperatorAction>;
  apply_account_dates: Write<KeyAndTime, { login?: string; change?: 'disabled' | 'enabled' }>;
  unlock_user: Write<OperatorAction>;
  end_sessions: Write<OperatorAction>;
  remove_factors: Write<OperatorAction>;
  invite_user: Write<OperatorAction>;
  import_user: Write<
    Omit<DumpedUser, 'holdings' | 'sessions' | 'password_version' | 'version' | 'networks'> & {
      holdings: (Holding & { stamp?: string })[];
      sends_events?: boolean;
    },
    boolean
  >;

  list_users: OnShards<
    {
      limit: number;
      after: string;
      prefix: string;
      email?: string;
      uuid?: string;
      role?: string;
      disabled?: boolean;
    },
    Findings<UserRecord>
  >;
  find_uuids: OnShards<{ uuids: string[]; is_whole?: boolean }, Findings<{ key: string; uuid: string }>>;
  /** Once a shard has found the user, the others' answers are left out. */
  locate_uuid: OnShards<{ uuid: string }, Findings<{ key: string }>>;
  list_due_tasks: OnShards<{ now: number; limit: number; shard?: string }, DueTask[]>;

  call_each: Global<{ answers: unknown[] | Buffer; places?: number[] }, { name: string; items: unknown[][] }>;
  get_bucket_count: Global<number>;
  get_shard_stats: Global<ShardReport[]>;
  get_health: Global<ClusterHealth>;
  get_time: Global<TimeReading>;
  /** The migrations applied now, by shard. */
  apply_migrations: Global<Record<string, string[]>>;
}

export type ArgsOf<Name extends keyof Procedures> = Procedures[Name]['args'];
export type ResultOf<Name extends keyof Procedures> = Procedures[Name]['result'];

export type NameOf<Kind extends Procedures[keyof Procedures]['kind']> = {
  [Name in keyof Procedures]: Procedures[Name]['kind'] extends Kind ? Name : never;
}[keyof Procedures];

/** Lua ignores a field that it does not know, so a misspelt one must fail here, even in a variable or a spread. */
export type Exactly<Given, Name extends keyof Procedures> = Given &
  Record<Exclude<keyof Given, keyof ArgsOf<Name>>, never>;
