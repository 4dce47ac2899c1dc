// The procedures for the steps of a sign-in, second factors and passkeys.

import type { Rate } from '../config/parsers.js';
import type { Conditional, Expectation, Key, MayMail, OnShards, Read, Write } from './procedure-shapes.js';
import type {
  Challenge,
  FactorSummary,
  Findings,
  PasskeyRecord,
  SealedSecret,
  UserRecord,
} from './records.js';

/** What the first step of a sign-in rests on. */
interface FirstStep extends Key {
  uuid: string;
  password_version: number;
  upgraded_password_hash?: string;
  passkey_id?: string;
  provider?: string;
  mailed_to?: string;
  mailed_code_hash?: string;
}

/** What the service made of a code. A wrong one has neither field. */
export interface Answer {
  steps?: number[];
  recovery_hash?: string;
}

interface Expiring {
  token_hash: string;
  expires_at: number;
}

interface BySession extends Key {
  expect: Expectation & { token_hash: string };
}

export interface FactorChange extends BySession, MayMail {
  /** The user's role requires a second factor. */
  needs_factor?: boolean;
}

/** The providers and the passkeys that work under the service's settings. */
export interface WaysIn {
  configured: Record<string, true>;
  passkey_domain?: string;
}

export interface SpentChallenge {
  hash: string;
  created_at: number;
  expires_at: number;
}

export interface SignInProcedures {
  /** False for a wrong answer. */
  create_session: Write<
    FirstStep &
      Expiring & {
        id: string;
        created_at: number;
        address?: string;
        user_agent?: string;
        network?: string;
        language?: string;
        max_sessions: number;
        kind?: 'console';
        method?: string;
        needs_factor?: boolean;
        may_enrol?: boolean;
        is_user_verified?: boolean;
        browser_hashes?: string[];
        former_hashes?: string[];
        challenge_hash?: string;
        answer?: Answer;
        trust?: Expiring;
        /** The arguments of `settle_guess`. */
        guess?: object;
        mail_rate?: Rate;
      },
    boolean | 'trusted_browser' | 'held_back'
  >;
  open_challenge: Write<FirstStep & Expiring & Pick<Challenge, 'first_step'>, string[]>;
  get_challenge: Read<{ token_hash: string; now: number }, Challenge>;
  list_factors: Read<Conditional & { now: number }, FactorSummary>;
  forget_browser: Write<Conditional & { id: string }>;

  begin_totp: Write<BySession & { sealed: SealedSecret; expires_at: number }>;
  get_totp_enrolment: Read<BySession & { now: number }, SealedSecret>;
  enable_totp: Write<
    BySession &
      MayMail & { begun_secret: string; sealed: SealedSecret; steps: number[]; recovery_hashes: string[] }
  >;
  disable_totp: Write<FactorChange>;
  renew_recovery_codes: Write<FactorChange & { recovery_hashes: string[] }>;
  reseal_secret: Write<Key & { former_secret: string; sealed: SealedSecret }>;
  count_secrets: OnShards<object, { keys: { key_id: string; count: number }[]; buckets?: number }>;
  list_secrets: OnShards<
    { key_id: string; limit: number },
    Findings<{ key: string; uuid: string; secret: string }>
  >;

  /** The first value that was offered under the key. */
  share_nonce: Write<Key & { value: string; expires_at: number }, string>;
  has_nonce: Read<Key & { now: number }, boolean>;
  drop_nonce: Write<Key>;
  add_passkey: Write<FactorChange & { passkey: PasskeyRecord; challenge: SpentChallenge }>;
  get_passkey: Read<{ uuid: string; id: string }, { user: UserRecord; passkey: PasskeyRecord }>;
  use_passkey: Write<Conditional & { id: string; counter: number; challenge: SpentChallenge; now: number }>;
  rename_passkey: Write<Conditional & { id: string; name: string }>;
  remove_passkey: Write<FactorChange & WaysIn & { id: string }>;
  remove_password: Write<FactorChange & WaysIn>;

  request_mailed_code: Write<Key & Expiring & MayMail & { stamp: string; language?: string }>;
  issue_mailed_code: Write<{ token_hash: string; code_hash: string; now: number }>;
  use_mailed_code: Write<
    Key & { token_hash: string; code_hash: string; attempt: string; network: string; now: number },
    { user?: UserRecord }
  >;
}
