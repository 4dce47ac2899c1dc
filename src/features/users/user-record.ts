import type { Rate } from '../../platform/config/parsers.js';
import type { Key } from '../../platform/store/repository.js';

/** What most users lack. */
export interface AccountFields {
  roles?: string[] | null;
  /** JSON text. */
  metadata?: string | null;
  /** The folded form of `login`, where that is no longer `key`. */
  login_key?: string | null;
  /** The login was the user's last address, and moves to the next once that is verified. */
  login_follows?: boolean | null;
  language?: string | null;
  /** The user gets no session until the address is verified. */
  must_verify?: boolean | null;
  /** From then on, the account is disabled. */
  expires_at?: number | null;
  /** Beside `disabled`: the ban then ends by itself. */
  disabled_until?: number | null;
  disabled_reason?: string | null;
  /** Nobody has banned the user, so a later date of expiry lets them in again. */
  disabled_by_expiry?: boolean | null;
  signed_in_at?: number | null;
}

/** A user as the procedures return it. Times are milliseconds since 1970. */
export interface UserRecord extends AccountFields {
  /** The folded form of the user's first login, and their home for life. */
  key: string;
  uuid: string;
  login: string;
  password_version: number;
  email?: string | null;
  email_verified: boolean;
  /** JSON text. */
  profile: string;
  created_at: number;
  updated_at: number;
  revision: string;
  disabled?: boolean | null;
}

export interface UserWithPassword extends UserRecord {
  password_hash?: string | null;
  import_mark?: string | null;
}

/** What must still hold when the store makes a change. */
export interface Expectation {
  token_hash?: string;
  uuid?: string;
  password_version?: number;
  email?: string;
  without_role?: string;
  revisions?: string[];
}

export interface Conditional extends Key {
  expect?: Expectation;
}

export interface MayMail {
  now: number;
  mail_rate?: Rate;
}
