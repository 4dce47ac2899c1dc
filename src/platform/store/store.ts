import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import type { UsedForm } from '../common/form-post.js';
import { Problem } from '../common/problem.js';
import { bucketOfHash, type Client } from '../../tarantool/index.js';
import type { Actor } from '../events/catalogue.js';
import { authorOf, type HistoryNote } from './history-note.js';
import { Batches, type BatchPolicy } from './batches.js';
import {
  errorOfRefusal,
  isRefusal,
  OUTAGES,
  type Outcome,
  Refusal,
  refusalOfFailure,
  type RefusalReply,
  resultOf,
} from './outcome.js';
import type { TimeReading } from './reports.js';
import { StoreClock } from './store-clock.js';
import pMap from 'p-map';

const RETRY_PAUSE_MS = 50;
// For the error in this copy's and a storage's estimates of the store's time.
const DEADLINE_MARGIN_MS = 200;
const LAST_QUESTION_MS = 1000;
// With less of the time left, a last attempt would be cut off, and turn a clear refusal into an unknown outcome.
const MIN_SHARE_FOR_RETRY = 0.25;
const REPEATS_AT_ONCE = 50;
// Nearly every request makes one of these. A larger batch would leave the service idle while the store works.
export const CHECKS_OF_TOKENS: BatchPolicy = {
  size: 16,
  includes: (name) => ['get_session', 'get_family', 'burrow_read_extension'].includes(name),
};
// Each call costs a router and its leaders far more than it costs the embedded store.
export const CHECKS_ON_A_CLUSTER: BatchPolicy = { ...CHECKS_OF_TOKENS, size: 32 };
// A page of a bucket is large enough by itself.
export const ALL_CALLS: BatchPolicy = { size: 250, includes: (name) => name !== 'dump_bucket' };

export { isRefusal, Refusal };

export interface ShardAnswer<Result> {
  name: string;
  result?: Result;
  /** In place of the result. */
  failure?: string;
}

/** An `Origin` or an `Actor` will do. A write's history then names it. */
export interface CallOptions extends Omit<Partial<Actor>, 'form'> {
  timeoutMs?: number;
  /** A write uses it up, or is refused with `form_used`. */
  form?: UsedForm;
  /** Goes into the history in the write's transaction. */
  event?: HistoryNote;
}

/** For `.catch`: turns the refusal `not_found` into no value. */
export function undefinedIfNotFound(error: unknown): undefined {
  if (isRefusal(error, 'not_found')) return undefined;
  throw error;
}

/** For `.catch` on a write that names the version that it replaces. */
export function falseIfOutdated(error: unknown): false {
  if (isRefusal(error, 'revision_mismatch')) return false;
  throw error;
}

const asAnswer = (error: unknown): [undefined, RefusalReply] => [undefined, refusalOfFailure(error)];

/** Calls router procedures for the repositories. It retries through outages until its time is up, which request ids make safe. */
export class Store {
  private bucketCount: number | undefined;
  private readonly batches: Batches;
  private readonly clock = new StoreClock((timeoutMs) => this.readTime(timeoutMs));

  constructor(
    private readonly client: Client,
    readonly timeoutMs: number,
    batchPolicy = CHECKS_OF_TOKENS,
  ) {
    this.batches = new Batches(client, batchPolicy, timeoutMs);
  }

  get isConnected(): boolean {
    return this.client.isConnected;
  }

  /** @param keyHash The `mpcrc32` of the key whose bucket holds the data. */
  readBucket<Result>(
    procedure: string,
    keyHash: number,
    args: object,
    timeoutMs = this.timeoutMs,
  ): Promise<Result> {
    if (this.bucketCount === undefined)
      return this.fetchBucketCount(timeoutMs).then(() =>
        this.readBucket<Result>(procedure, keyHash, args, timeoutMs),
      );
    return this.invoke(procedure, [bucketOfHash(keyHash, this.bucketCount), args], timeoutMs, true);
  }

  async writeBucket<Result>(
    procedure: string,
    keyHash: number,
    args: object,
    options: CallOptions = {},
  ): Promise<Result> {
    const { timeoutMs = this.timeoutMs, form, event } = options;
    const bucketId = bucketOfHash(keyHash, this.bucketCount ?? (await this.fetchBucketCount(timeoutMs)));
    // Real time, not the service's clock: the storage compares it with its own.
    const request = {
      id: randomUUID(),
      sent_at: Date.now(),
      deadline: Math.round(this.clock.now() + timeoutMs),
      form: form && { id: form.id, result: form.result },
      by: authorOf(options),
      event,
    };
    this.requireRightClock();
    const startedAt = performance.now();
    const [result, refusal] = await this.batches
      .call<Result>(procedure, [bucketId, args, request], timeoutMs)
      .catch(asAnswer);
    if (!refusal) return result as Result;
    const repeat = [bucketId, args, { ...request, is_repeat: true }];
    const first = await this.retry<Result>(procedure, repeat, timeoutMs, { startedAt, refusal });
    if (!first.refusal) return first.result;
    if (!first.maybeApplied) throw errorOfRefusal(first.refusal);

    // An attempt may still be on its way. Past the deadline it can no longer land, and the store knows if it has.
    await sleep(Math.max(0, Math.min(request.deadline - this.clock.now(), timeoutMs)) + DEADLINE_MARGIN_MS);
    const last = await this.attempt<Result>(procedure, repeat, Math.min(LAST_QUESTION_MS, timeoutMs));
    if (!last.refusal) return last.result;
    if (!last.refusal.maybe_applied) {
      if (last.refusal.code === 'deadline_passed') throw errorOfRefusal(first.refusal);
      if (!OUTAGES.includes(last.refusal.code)) throw errorOfRefusal(last.refusal);
    }
    throw new Problem(
      'outcome_unknown',
      'The store did not confirm the write; it may or may not have happened',
      {
        cause: new Refusal(first.refusal.code, first.refusal.message),
      },
    );
  }

  /** One read for each key, in one call to each shard that is concerned. Nothing stands for `not_found`. */
  async readBuckets<Result>(
    name: string,
    calls: [keyHash: number, args: object][],
  ): Promise<(Result | undefined)[]> {
    if (calls.length === 0) return [];
    const bucketCount = await this.knownBucketCount();
    const items = calls.map(([keyHash, args]) => [bucketOfHash(keyHash, bucketCount), args]);
    this.requireRightClock();
    const results: (Result | undefined)[] = [];
    const left: number[] = [];
    await this.batches.send(name, items, (place, answer) => {
      if (!answer || (answer[1] && answer[1].code !== 'not_found')) left.push(place);
      else results[place] = answer[1] ? undefined : (answer[0] as Result);
    });
    const readAlone = async (place: number): Promise<void> => {
      results[place] = await this.invoke<Result>(name, items[place] ?? [], this.timeoutMs).catch(
        undefinedIfNotFound,
      );
    };
    // The first failure ends it, so that an outage does not fill the router with calls.
    await pMap(left, readAlone, { concurrency: REPEATS_AT_ONCE });
    return results;
  }

  /** Calls every shard at once. */
  callShards<Result>(
    procedure: string,
    args: object,
    timeoutMs = this.timeoutMs,
  ): Promise<ShardAnswer<Result>[]> {
    return this.invoke(procedure, [args], timeoutMs);
  }

  /** Calls a procedure that concerns the whole store, and is safe to repeat. */
  callRouter<Result>(procedure: string, timeoutMs = this.timeoutMs, args: unknown[] = []): Promise<Result> {
    return this.invoke(procedure, args, timeoutMs);
  }

  /** It never changes, so the router is asked only once. */
  async knownBucketCount(timeoutMs?: number): Promise<number> {
    return this.bucketCount ?? (await this.fetchBucketCount(timeoutMs));
  }

  /** Also checks that this machine's clock agrees with the store's. */
  async fetchBucketCount(timeoutMs = this.timeoutMs): Promise<number> {
    const [count] = await Promise.all([
      this.retry<number>('get_bucket_count', [], timeoutMs).then(resultOf),
      this.clock.adjust(timeoutMs),
    ]);
    this.bucketCount = count;
    this.requireRightClock();
    return count;
  }

  private readTime(timeoutMs = this.timeoutMs): Promise<TimeReading> {
    return this.retry<TimeReading>('get_time', [], timeoutMs).then(resultOf);
  }

  private clockProblem(now: number): Problem | undefined {
    this.clock.keepCurrent(now);
    const { fault } = this.clock;
    return fault === undefined ? undefined : new Problem('unavailable', fault, { cause: 'set both by NTP' });
  }

  private requireRightClock(): void {
    const problem = this.clockProblem(performance.now());
    if (problem) throw problem;
  }

  /** The path of every read, so a first attempt that succeeds takes one promise. */
  private invoke<Result>(
    procedure: string,
    args: unknown[],
    timeoutMs: number,
    mayBatch = false,
  ): Promise<Result> {
    const startedAt = performance.now();
    const problem = this.clockProblem(startedAt);
    if (problem) return Promise.reject(problem);
    const goOn = (refusal: RefusalReply): Promise<Result> =>
      this.retry<Result>(procedure, args, timeoutMs, { startedAt, refusal }).then(resultOf);
    const answer = mayBatch
      ? this.batches.call<Result>(procedure, args, timeoutMs)
      : this.client.call<[Result, RefusalReply?]>(procedure, args, { timeoutMs });
    return answer.then(
      ([result, refusal]) => (refusal ? goOn(refusal) : result),
      (error: unknown) => goOn(refusalOfFailure(error)),
    );
  }

  private attempt<Result>(procedure: string, args: unknown[], timeoutMs: number): Promise<Outcome<Result>> {
    return this.client.call<[Result, RefusalReply?]>(procedure, args, { timeoutMs }).then(
      ([result, refusal]) => (refusal ? { refusal } : { result }),
      (error: unknown) => ({ refusal: refusalOfFailure(error) }),
    );
  }

  /** @param first An attempt that has failed already. */
  private async retry<Result>(
    procedure: string,
    args: unknown[],
    timeoutMs: number,
    first?: { startedAt: number; refusal: RefusalReply },
  ): Promise<Outcome<Result>> {
    const deadline = (first?.startedAt ?? performance.now()) + timeoutMs;
    let outcome: Outcome<Result> = first ?? (await this.attempt<Result>(procedure, args, timeoutMs));
    for (let maybeApplied = false; ;) {
      const { refusal } = outcome;
      if (!refusal) return outcome;
      maybeApplied ||= refusal.maybe_applied === true;
      const remainingMs = Math.floor(deadline - performance.now() - RETRY_PAUSE_MS);
      if (refusal.code !== 'unavailable' || remainingMs < timeoutMs * MIN_SHARE_FOR_RETRY)
        return { refusal, maybeApplied };
      await sleep(RETRY_PAUSE_MS);
      outcome = await this.attempt<Result>(procedure, args, remainingMs);
    }
  }
}
