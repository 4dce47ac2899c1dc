import { Injectable } from '@nestjs/common';
import { Clock } from '../../platform/common/clock.js';
import { Config } from '../../platform/config/config.js';
import type { Actor, SignInFailure } from '../../platform/events/catalogue.js';
import { Events } from '../../platform/events/events.js';
import type { Origin } from '../../platform/common/origin.js';
import { isProblem } from '../../platform/common/problem.js';
import { AddressLimits } from '../../platform/limits/address-limits.js';
import { PasswordHasher, type Verdict } from '../../platform/passwords/password-hasher.js';
import { anonymousActor } from './actors.js';
import { type Guess, GuessesRepository, type GuessLimits, type Settlement } from './guesses.repository.js';
import { KnownNames, type Names, textOf } from './known-names.js';
import { loginKeyOf } from './login.js';
import { wrongCredentials } from './problems.js';
import type { UserWithPassword } from './user-record.js';

/** A right guess that the limits have not judged yet. Nothing may tell that it was right until they have. */
export interface PendingGuess {
  /** For the write that opens the session, which then judges it. */
  settlement: Settlement;
  /** Judges it now, and throws unless it stands. */
  settle(): Promise<void>;
  /** Throws as for a wrong password. */
  holdBack(): Promise<never>;
}

type Outcome = Verdict & { user?: UserWithPassword; isHeldBack?: boolean; pendingGuess?: PendingGuess };
type Judged = Outcome & { unsettled?: Guess };

const isThrottled = (error: unknown): boolean => isProblem(error, 'throttled');

/** Leaves out those that must wait, unless all must. */
async function unlessThrottled<Result>(attempts: Promise<Result>[]): Promise<Result[]> {
  const results = await Promise.allSettled(attempts);
  const failures = results.flatMap((result): unknown[] =>
    result.status === 'rejected' ? [result.reason] : [],
  );
  if (failures.length === results.length || !failures.every(isThrottled))
    throw failures.find((failure) => !isThrottled(failure)) ?? failures[0];
  return results.flatMap((result) => (result.status === 'fulfilled' ? [result.value] : []));
}

/** Every check of a password goes through here, so that each one counts as a guess. */
@Injectable()
export class PasswordCheck {
  constructor(
    private readonly guesses: GuessesRepository,
    private readonly hasher: PasswordHasher,
    private readonly knownNames: KnownNames,
    private readonly limits: AddressLimits,
    private readonly events: Events,
    private readonly clock: Clock,
    private readonly config: Config,
  ) {}

  /** @param mayLeavePending The caller then settles an `pendingGuess`, which spares a write. */
  async run(
    names: Names,
    password: string,
    origin: Origin,
    actor: Actor = anonymousActor(origin),
    mayLeavePending = false,
  ): Promise<Outcome> {
    const emitFailure = (reason: SignInFailure, login = textOf(names)): void =>
      this.events.emit('sign_in.failed', actor, { login, reason });
    const emitIfThrottled = async (error: unknown): Promise<never> => {
      if (isThrottled(error)) emitFailure('throttled', await this.knownNames.filter(names));
      throw error;
    };
    const { unsettled, ...outcome } = await this.judge(names, password, origin, mayLeavePending).catch(
      emitIfThrottled,
    );
    if (outcome.isHeldBack) emitFailure('throttled');
    else if (outcome.user === undefined) emitFailure('no_such_user', '');
    else if (!outcome.matches) emitFailure('wrong_password');
    if (unsettled === undefined) return outcome;

    const holdBack = async (): Promise<never> => {
      emitFailure('throttled');
      await this.limits.countWrongGuess(origin);
      throw wrongCredentials();
    };
    const settle = async (): Promise<void> => {
      if (!(await this.guesses.settle(this.settlementOf(unsettled, true, origin)).catch(emitIfThrottled)))
        await holdBack();
    };
    return {
      ...outcome,
      pendingGuess: { settlement: this.settlementOf(unsettled, true, origin), settle, holdBack },
    };
  }

  /**
   * The limits are checked before the hash, to spare it, and after, when parallel guesses have had their turn. A guess
   * that they refuse takes the same calls whether it was right or wrong.
   */
  private async judge(
    { login, email }: Names,
    password: string,
    origin: Origin,
    mayLeavePending: boolean,
  ): Promise<Judged> {
    const limits = this.limitsFor(origin);
    const byAddress = email === undefined ? [] : [this.guesses.beginByAddress(email, limits)];
    const byLogin = login === undefined ? [] : [this.guesses.begin({ key: login.key }, limits)];
    const [guesses] = await Promise.all([
      unlessThrottled([...byAddress, ...byLogin]),
      this.limits.checkGuesses(origin),
    ]);
    // A user whose login is their address has one name here: it waits as one, and is counted once.
    const isOneName = guesses.some(({ user, name }) => user && name.stamp && loginKeyOf(user) === login?.key);
    if (isOneName) await Promise.all(byLogin);
    const verdicts = await Promise.all(
      guesses.map(async (guess) => ({
        guess,
        ...(await this.hasher.verify(password, guess.user?.password_hash, origin.network)),
      })),
    );
    const hasMatch = verdicts.some(({ matches }) => matches);
    const counted = verdicts.slice(isOneName ? 1 : 0).filter(({ guess }) => !hasMatch || guess.user);
    await this.limits.checkGuesses(origin);
    const [only] = counted.length === 1 ? counted : [];
    if (mayLeavePending && only?.matches && !only.upgrade)
      return { user: only.guess.user, matches: true, unsettled: only.guess };
    const outcomes = await unlessThrottled(
      counted.map(async ({ guess, matches, upgrade }): Promise<Outcome> => {
        const stands = (await this.guesses.settle(this.settlementOf(guess, matches, origin))) && matches;
        return { user: guess.user, matches: stands, upgrade, isHeldBack: matches && !stands };
      }),
    );
    const outcome = outcomes.find(({ matches }) => matches) ??
      outcomes.find(({ user }) => user) ?? { matches: false };
    if (!outcome.matches) await this.limits.countWrongGuess(origin);
    return outcome;
  }

  private limitsFor({ network }: Origin): GuessLimits {
    const guessLimit = this.config.get('guessLimit');
    const loginGuessLimit = this.config.get('loginGuessLimit');
    return { network, now: this.clock.now(), free_guesses: guessLimit, login_rate: loginGuessLimit };
  }

  private settlementOf({ name }: Guess, is_right: boolean, origin: Origin): Settlement {
    return { ...name, ...this.limitsFor(origin), is_right };
  }
}
