import { Claims } from '../../platform/claims/claims.repository.js';
import type { Rate } from '../../platform/config/parsers.js';
import { type Key, Repository } from '../../platform/store/repository.js';
import { emailClaimOf } from './email.js';
import type { UserWithPassword } from './user-record.js';

/** What a guess is counted under. */
export interface GuessedName extends Key {
  /** The login that was typed, if it is not `key`. */
  login_key?: string;
  /** Or the claim of the address that was typed. */
  stamp?: string;
}

export interface GuessLimits {
  network: string;
  now: number;
  free_guesses?: number;
  login_rate?: Rate;
}

/** A guess that is within the limits so far. */
export interface Guess {
  name: GuessedName;
  user?: UserWithPassword;
}

export type Settlement = GuessedName & GuessLimits & { is_right: boolean };

/** Each call throws `throttled` if the name has to wait. */
export class GuessesRepository extends Repository {
  /** False if a right guess must be called wrong. */
  readonly settle = this.write<Settlement, boolean>('settle_guess');
  private readonly beginGuess = this.read<
    GuessedName & GuessLimits,
    { user?: UserWithPassword; home?: string }
  >('begin_guess');
  private readonly claims = new Claims(this.store);

  async begin(name: GuessedName, limits: GuessLimits): Promise<Guess> {
    const { user, home } = await this.beginGuess({ ...name, ...limits });
    return home === undefined ? { name, user } : this.begin({ key: home, login_key: name.key }, limits);
  }

  /** An address of nobody takes the same calls, and is counted under its own hash. */
  async beginByAddress(email: string, limits: GuessLimits): Promise<Guess> {
    const claimKey = emailClaimOf(email);
    const claim = await this.claims.find(claimKey);
    return this.begin({ key: claim?.user_key ?? claimKey, stamp: claim?.stamp ?? '' }, limits);
  }
}
