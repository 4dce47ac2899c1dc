import { hash, randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { Problem } from '../common/problem.js';
import { type Key, Repository } from '../store/repository.js';
import { type CallOptions, isRefusal } from '../store/store.js';

// How long a rival's intent may stand unconfirmed before it is taken for a crash.
const RIVAL_PATIENCE_MS = 2000;
const RIVAL_POLL_MS = 25;
const MAX_ROUNDS = 10;

export interface Claim {
  user_key: string;
  stamp: string;
}

/** A user's holding of a claim has a stamp, which the claim repeats. */
export interface Stamped extends Key {
  stamp: string;
}

export type Acquisition<Result> = { result: Result; holderKey?: undefined } | { holderKey: string };

/** A hash, so that a claim's bucket holds no address. */
export function claimKeyOf(...parts: string[]): string {
  return hash('sha256', JSON.stringify(parts), 'base64url');
}

/** Keys that one user at most may hold across all shards. cluster/app/storage/platform/holdings.lua has the protocol. */
export class Claims extends Repository {
  private readonly getClaim = this.lookUp<Key, Claim>('get_claim');
  private readonly intendClaim = this.write<Stamped & { claim: string; now: number }>('intend_claim');
  private readonly takeClaim = this.write<Key & Claim & { dead_stamp?: string }, Claim>('take_claim');
  private readonly contestClaim = this.write<Stamped & { cancels: boolean }, 'held' | 'intended' | 'dead'>(
    'contest_claim',
  );
  private readonly releaseClaim = this.write<Stamped>('release_claim');

  /** The user whom it names may have given it up since. */
  find(key: string, options?: CallOptions): Promise<Claim | undefined> {
    return this.getClaim({ key }, options);
  }

  /**
   * Gets the claim for a user, or tells who holds it already, which may be that very user.
   * @param confirm The write in the user's bucket that turns the stamp into a holding.
   */
  async acquire<Result>(
    key: string,
    userKey: string,
    confirm: (stamp: string) => Promise<Result>,
  ): Promise<Acquisition<Result>> {
    for (let round = 0; round < MAX_ROUNDS; round++) {
      const own = { user_key: userKey, stamp: randomUUID() };
      const intent = { key: userKey, claim: key, stamp: own.stamp, now: Date.now() };
      await this.intendClaim(intent);
      try {
        const holderKey = await this.take(key, own);
        if (holderKey === undefined) return { result: await confirm(own.stamp) };
        await this.contest(own, true);
        return { holderKey };
      } catch (error) {
        // In an outage the intent is left to expire.
        if (!(error instanceof Problem && error.status === 503)) await this.contest(own, true);
        if (!isRefusal(error, 'claim_lost')) throw error;
      }
    }
    throw tooContested();
  }

  /** Removes a claim that its user has given up. False if they hold it. */
  async clear(key: string): Promise<boolean> {
    const claim = await this.find(key);
    if (claim === undefined) return true;
    if (await this.isHeld(claim)) return false;
    await this.release(key, claim.stamp);
    return true;
  }

  /** Runs a write that adds a user, and once more if only a dead claim to their login can have been in its way. */
  async despiteDeadClaim<Result>(loginKey: string, add: () => Promise<Result>): Promise<Result> {
    try {
      return await add();
    } catch (error) {
      if (isRefusal(error, 'login_taken') && (await this.clear(loginKey))) return add();
      throw error;
    }
  }

  /** As `acquire`, where the user may hold the claim already: `confirm` then gets no stamp. */
  async acquireOrKeep<Result>(
    key: string,
    userKey: string,
    confirm: (stamp?: string) => Promise<Result>,
    whenTaken: () => Promise<Result> | Result,
  ): Promise<Result> {
    const acquisition = await this.acquire(key, userKey, confirm);
    if (acquisition.holderKey === undefined) return acquisition.result;
    return acquisition.holderKey === userKey ? confirm() : whenTaken();
  }

  /** Puts back the claim to what a user holds, if it was lost with its bucket. */
  async reinstate(key: string, own: Claim): Promise<'intact' | 'reinstated' | 'taken'> {
    if ((await this.find(key))?.stamp === own.stamp) return 'intact';
    const rivalKey = await this.take(key, own).catch((error: unknown) => {
      if (isRefusal(error, 'login_taken')) return key;
      throw error;
    });
    if (await this.isHeld(own)) return rivalKey === undefined ? 'reinstated' : 'taken';
    // The user has given it up meanwhile.
    await this.release(key, own.stamp);
    return 'intact';
  }

  async release(key: string, stamp: string): Promise<void> {
    await this.releaseClaim({ key, stamp });
  }

  /** The holder's key if there is one, and otherwise the claim is now `own`. */
  private async take(key: string, own: Claim): Promise<string | undefined> {
    let deadStamp: string | undefined;
    for (let round = 0; round < MAX_ROUNDS; round++) {
      const claim = await this.takeClaim({ key, ...own, dead_stamp: deadStamp });
      if (claim.stamp === own.stamp) return undefined;
      if (await this.isHeld(claim)) return claim.user_key;
      deadStamp = claim.stamp;
    }
    throw tooContested();
  }

  private async isHeld(claim: Claim): Promise<boolean> {
    const deadline = performance.now() + RIVAL_PATIENCE_MS;
    for (;;) {
      const state = await this.contest(claim, performance.now() > deadline);
      if (state !== 'intended') return state === 'held';
      await sleep(RIVAL_POLL_MS);
    }
  }

  private contest({ user_key: key, stamp }: Claim, cancels: boolean): Promise<'held' | 'intended' | 'dead'> {
    return this.contestClaim({ key, stamp, cancels });
  }
}

function tooContested(): Problem {
  return new Problem('overloaded', 'Too many requests want the same address, identity or login at once');
}
