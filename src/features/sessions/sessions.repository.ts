import type { Rate } from '../../platform/config/parsers.js';
import type { SignInWay } from '../../platform/events/catalogue.js';
import { type ByToken, type Key, type KeyAndTime, Repository } from '../../platform/store/repository.js';
import { undefinedIfNotFound } from '../../platform/store/store.js';
import type { SignedInUser } from '../users/caller.js';
import type { Settlement } from '../users/guesses.repository.js';
import type { SessionRecord } from '../users/session-record.js';
import type { UserRecord } from '../users/user-record.js';
import type { TokenLookup } from './token.js';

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

/** What the first step of a sign-in rests on. */
export interface FirstStep extends Key {
  uuid: string;
  password_version: number;
  upgraded_password_hash?: string;
  passkey_id?: string;
  provider?: string;
  mailed_to?: string;
  mailed_code_hash?: string;
}

/** What the service made of a code. A wrong one has neither field. */
export interface CodeAnswer {
  steps?: number[];
  recovery_hash?: string;
}

export interface Expiring {
  token_hash: string;
  expires_at: number;
}

interface NewSession extends FirstStep, Expiring {
  id: string;
  created_at: number;
  address?: string;
  user_agent?: string;
  network?: string;
  language?: string;
  max_sessions: number;
  kind?: 'console';
  method: string;
  needs_factor: boolean;
  may_enrol: boolean;
  is_user_verified?: boolean;
  browser_hashes?: string[];
  former_hashes?: string[];
  challenge_hash?: string;
  answer?: CodeAnswer;
  trust?: Expiring;
  guess?: Settlement;
  mail_rate?: Rate;
}

/** What a challenge for the second factor remembers of the first. */
export interface FirstFactor {
  way: SignInWay;
  wants_console: boolean;
}

/** Gives the position after the last value that it took. */
function fill(record: object, names: readonly string[], row: unknown[], start: number): number {
  for (const name of names) (record as Record<string, unknown>)[name] = row[start++];
  return start;
}

function sessionOfRow(row: unknown[], tokenHash: string): SignedInUser {
  const [session, user] = [{} as SessionRecord, {} as UserRecord];
  const userStart = fill(session, SESSION_ROW.session, row, 0);
  const proofStart = fill(user, SESSION_ROW.user, row, userStart);
  fill(session, SESSION_ROW.proof, row, proofStart);
  return { kind: 'user', tokenHash, session, user };
}

/** The module does not export it, so no other feature can open a session or read one unjudged. */
export class SessionsRepository extends Repository {
  /** False for a wrong answer. */
  readonly create = this.write<NewSession, boolean | 'trusted_browser' | 'held_back'>('create_session');
  /** Gives the ways to answer it. */
  readonly openChallenge = this.write<FirstStep & Expiring & { first_step: FirstFactor }, string[]>(
    'open_challenge',
  );
  readonly list = this.read<KeyAndTime, SessionRecord[]>('list_sessions');
  /** Nothing if the user has no such session. */
  readonly delete = this.write<Key & { id: string }, true | undefined>('delete_session', undefinedIfNotFound);
  private readonly getSession = this.readAt<ByToken, unknown[]>('get_session');

  find(lookup: TokenLookup, now: number): Promise<SignedInUser | undefined> {
    const { tokenHash } = lookup;
    return this.getSession(lookup, { token_hash: tokenHash, now }).then(
      (row) => sessionOfRow(row, tokenHash),
      undefinedIfNotFound,
    );
  }
}
