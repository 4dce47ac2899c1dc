import type { SignInWay } from '../events/catalogue.js';

/** What most users lack. */
export interface AccountFields {
  roles?: string[] | null;
  /** JSON text. */
  metadata?: string | null;
  /** The folded form of `login`, where that is no longer `key`. */
  login_key?: string | null;
  language?: string | null;
  /** The user gets no session until the address is verified. */
  must_verify?: boolean | null;
  /** From then on, the account is disabled. */
  expires_at?: number | null;
  /** Beside `disabled`: the ban then ends by itself. */
  disabled_until?: number | null;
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

/** What was added or set from a week before a change of address on. An undo ends all but the login. */
export interface RecentChanges {
  password: boolean;
  /** Their ids. */
  passkeys: string[];
  providers: string[];
  totp: boolean;
  recovery_codes: boolean;
  login: boolean;
}

export interface UserWithLink extends UserRecord {
  /** Only for a link that undoes a change. */
  recent?: RecentChanges;
  /** Only for a link that was mailed. */
  link?: { is_invitation?: boolean; return_to?: string; undo?: { email: string } };
}

export interface SessionRecord {
  id: string;
  created_at: number;
  expires_at: number;
  address?: string | null;
  user_agent?: string | null;
  /** How it was proven, with spaces between. */
  methods?: string | null;
  /** When it passed a second factor; 0 if a trusted browser stood in for that. */
  factor_at?: number | null;
}

/** `get_session` answers with the values of these fields in one array. Later versions may add to its end. */
export const SESSION_ROW = {
  session: ['id', 'created_at', 'expires_at', 'address', 'user_agent'],
  user: [
    'key',
    'uuid',
    'login',
    'password_version',
    'email',
    'email_verified',
    'profile',
    'created_at',
    'updated_at',
    'revision',
    'roles',
    'metadata',
    'login_key',
    'language',
  ],
  proof: ['methods', 'factor_at'],
} as const satisfies Record<'session' | 'proof', (keyof SessionRecord)[]> & { user: (keyof UserRecord)[] };

export interface LinkedIdentities {
  items: { provider: string; label?: string | null; created_at: number }[];
  has_password: boolean;
}

export interface SealedSecret {
  key_id: string;
  secret: string;
}

export interface TotpRecord extends SealedSecret {
  created_at: number;
  recovery_hashes: string[];
  used_steps: number[];
  failures: number;
  free_at: number;
}

export interface PasskeySummary {
  id: string;
  name: string;
  domain: string;
  transports: string[];
  /** Whether it checked a PIN or a fingerprint when it was added. */
  verifies_user: boolean;
  created_at: number;
  used_at?: number | null;
}

export interface PasskeyRecord extends PasskeySummary {
  /** COSE, in base64url. */
  public_key: string;
  counter: number;
}

/** With no secret, and no hash of one. */
export interface FactorSummary {
  totp?: { created_at: number; recovery_codes: number; wrong_codes: number; throttled_until?: number };
  passkeys: PasskeySummary[];
  browsers: SessionRecord[];
}

/** What a user has allowed an application. */
export interface GrantRecord {
  client_id: string;
  /** At the last use. */
  client_name: string;
  scopes: string[];
  apis: string[];
  created_at: number;
  used_at: number;
}

/** A sign-in that waits for the second factor. */
export interface Challenge {
  user: UserRecord;
  first_step: { way: SignInWay; wants_console: boolean };
  methods: string[];
  sealed?: SealedSecret;
}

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
}

/** A person at a provider, in the form that is stored. */
export interface Identity {
  provider: string;
  claim: string;
  name?: string;
  email?: string;
  email_verified: boolean;
}

export interface Claim {
  user_key: string;
  stamp: string;
}

export interface Holding {
  name: string;
  claim: string;
  created_at: number;
  label?: string | null;
}

export interface DueTask {
  id: string;
  bucket_id: number;
  kind: string;
}

export interface Task<Details = unknown> extends DueTask {
  user_key: string;
  details: Details;
  /** This one included. */
  attempts: number;
}

/** A user with all their rows. Only the store knows the kinds of row that are not named here. */
export interface DumpedUser extends AccountFields {
  key: string;
  login: string;
  uuid: string;
  password_hash?: string | null;
  email?: string | null;
  email_verified: boolean;
  profile: string;
  created_at: number;
  updated_at: number;
  disabled?: boolean | null;
  password_version: number;
  version: number;
  networks?: string[] | null;
  import_mark?: string | null;
  holdings?: (Holding & { stamp: string })[];
  totp?: TotpRecord[];
  passkeys?: PasskeyRecord[];
  sessions?: (SessionRecord & { token_hash: string })[];
}

/** One shard's answer to a search. */
export interface Findings<User> {
  users: (User & { is_moving?: boolean })[];
  buckets?: number;
  /** The last login that the shard looked at, if it stopped early. */
  horizon?: string;
}
