import { Inject, Injectable } from '@nestjs/common';
import { Claims } from '../../platform/claims/claims.js';
import { Clock } from '../../platform/common/clock.js';
import type { Origin } from '../../platform/common/origin.js';
import { SETTINGS, type Settings } from '../../platform/config/settings.js';
import type { ArgsOf } from '../../platform/store/procedures.js';
import type { UserWithPassword } from '../../platform/store/records.js';
import { Store } from '../../platform/store/store.js';
import { mpcrc32 } from '../../tarantool/index.js';
import { emailClaimOf } from './email.js';

type Name = Pick<ArgsOf<'begin_guess'>, 'key' | 'login_key' | 'stamp'>;

/** A guess that is within the limits so far. */
export interface Guess {
  name: Name;
  origin: Origin;
  user?: UserWithPassword;
}

/** Each method throws `throttled` if the name has to wait. */
@Injectable()
export class GuessesRepository {
  constructor(
    private readonly store: Store,
    private readonly claims: Claims,
    private readonly clock: Clock,
    @Inject(SETTINGS) private readonly settings: Settings,
  ) {}

  beginByLogin(key: string, origin: Origin): Promise<Guess> {
    return this.begin({ key }, origin);
  }

  /** An address of nobody takes the same calls, and is counted under its own hash. */
  async beginByAddress(email: string, origin: Origin): Promise<Guess> {
    const claimKey = emailClaimOf(email);
    const claim = await this.claims.find(claimKey);
    return this.begin({ key: claim?.user_key ?? claimKey, stamp: claim?.stamp ?? '' }, origin);
  }

  /** Whether the guess stands as a right one. */
  async settle(guess: Guess, isRight: boolean): Promise<boolean> {
    const args = this.settlementOf(guess, isRight);
    return (await this.store.write('settle_guess', mpcrc32(args.key), args)) && isRight;
  }

  settlementOf({ name, origin }: Guess, isRight: boolean): ArgsOf<'settle_guess'> {
    return { ...this.argsOf(name, origin), is_right: isRight };
  }

  private async begin(name: Name, origin: Origin): Promise<Guess> {
    const { user, home } = await this.store.read('begin_guess', mpcrc32(name.key), this.argsOf(name, origin));
    return home === undefined
      ? { name, origin, user }
      : this.begin({ key: home, login_key: name.key }, origin);
  }

  private argsOf(name: Name, { network }: Origin): ArgsOf<'begin_guess'> {
    const { guessLimit, loginGuessLimit } = this.settings;
    return { ...name, network, now: this.clock.now(), free_guesses: guessLimit, login_rate: loginGuessLimit };
  }
}
