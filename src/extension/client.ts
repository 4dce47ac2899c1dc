import { Store } from '../platform/store/store.js';
import { bucketId, type Client, UsageError } from '../tarantool/index.js';
import { explain, isNoSuchUser } from './error.js';

// Long enough for a failover, with the attempts before and after it.
const PATIENCE_MS = 10_000;
const MAX_KNOWN_USERS = 100_000;

/** Whose bucket a call runs in: a user's, by the UUID, or that of the key of a row of nobody. */
export type CallTarget = { user: string } | { key: string | number | bigint };

/** Calls the extension. It repeats a call through an outage, and a write still happens once. */
export class ExtensionClient {
  private readonly store: Store;
  /** A user's bucket stays, unless they are deleted and then restored under another login. */
  private readonly buckets = new Map<string, number>();

  /** @param client Connected as the extension's database user. */
  constructor(client: Client) {
    this.store = new Store(client, PATIENCE_MS);
  }

  async call<Result = unknown>(name: string, args: object, target: CallTarget): Promise<Result> {
    const given = Object(target) as { user?: unknown; key?: unknown };
    if ((given.user ?? given.key) === undefined)
      throw new UsageError(`A call of ${name} needs { user } or { key }`);
    const user = 'user' in target ? target.user : undefined;
    return this.inBucketOf(target, (bucket) => this.write<Result>(bucket, { name, args, user }));
  }

  async bucketOf(target: CallTarget): Promise<number> {
    if ('key' in target) return bucketId(target.key, await this.store.knownBucketCount().catch(explain));
    const bucket =
      this.buckets.get(target.user) ?? (await this.askRouter<number>('burrow_find_bucket', target.user));
    if (this.buckets.size >= MAX_KNOWN_USERS) this.buckets.clear();
    this.buckets.set(target.user, bucket);
    return bucket;
  }

  /** @internal */
  askRouter<Result>(name: string, argument: unknown): Promise<Result> {
    return this.store.callRouter<Result>(name, PATIENCE_MS, [argument]).catch(explain);
  }

  /** @internal Looks the user up again if their bucket does not have them. */
  async inBucketOf<Result>(target: CallTarget, work: (bucket: number) => Promise<Result>): Promise<Result> {
    const wasKnown = 'user' in target && this.buckets.has(target.user);
    try {
      return await work(await this.bucketOf(target));
    } catch (error) {
      if (!wasKnown || !isNoSuchUser(error)) throw error;
      this.buckets.delete(target.user);
      return work(await this.bucketOf(target));
    }
  }

  private async write<Result>(bucket: number, call: object): Promise<Result> {
    const writing = this.store.writeBucket<{ result: Result }>('burrow_call', bucket - 1, call);
    return (await writing.catch(explain)).result;
  }
}
