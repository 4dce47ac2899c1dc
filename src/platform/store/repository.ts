// Only a repository names a procedure, and only here does a key become the hash that picks its bucket.

import { askOnce } from './search-shards.js';
import { type CallOptions, type ShardAnswer, Store, undefinedIfNotFound } from './store.js';
import { mpcrc32 } from '../../tarantool/index.js';

export interface Key {
  key: string;
}

export interface KeyAndTime extends Key {
  now: number;
}

export interface ByToken {
  token_hash: string;
  now: number;
}

/** A key, or something that carries the hash of one, as a token does. */
export type ShardKey = string | number | bigint | { keyHash: number };

/** Lua ignores a field that it does not know, so a misspelt one must fail here, even in a variable or a spread. */
type Exactly<Given, Args> = Given & Record<Exclude<keyof Given, keyof Args>, never>;

type Call<Args, Result> = <Given extends Args>(
  args: Exactly<Given, Args>,
  options?: CallOptions,
) => Promise<Result>;

type CallAt<Args, Result> = <Given extends Args>(
  shardKey: ShardKey,
  args: Exactly<Given, Args>,
  options?: CallOptions,
) => Promise<Result>;

/** `many` reads for many keys at once, and gives nothing for `not_found`. */
type Read<Args, Result> = Call<Args, Result> & { many(calls: Args[]): Promise<(Result | undefined)[]> };

/** Turns a procedure's refusal into a result, or into another error. */
type OnError<Result> = (error: unknown) => Result;

export function keyHashOf(shardKey: ShardKey): number {
  return typeof shardKey === 'object' ? shardKey.keyHash : mpcrc32(shardKey);
}

export function shardKeyOfBucket(bucketId: number): ShardKey {
  return { keyHash: bucketId - 1 };
}

/**
 * Each field of a subclass declares one procedure: its kind, its arguments, its result and its name in Lua.
 * A test holds them against the Lua.
 */
export abstract class Repository {
  constructor(protected readonly store: Store) {}

  get isConnected(): boolean {
    return this.store.isConnected;
  }

  /** In the bucket of `args.key`. */
  protected read<Args extends Key, Result>(name: string, onError?: OnError<Result>): Read<Args, Result> {
    const readAt = this.readAt<Key, Result>(name, onError);
    const read = (args: Key, options?: CallOptions): Promise<Result> => readAt(args.key, args, options);
    const many = (calls: Args[]): Promise<(Result | undefined)[]> =>
      this.store.readBuckets(
        name,
        calls.map((args) => [keyHashOf(args.key), args]),
      );
    return Object.assign(read, { many });
  }

  protected readAt<Args extends object, Result>(
    name: string,
    onError?: OnError<Result>,
  ): CallAt<Args, Result> {
    return (shardKey, args, options) => {
      const reading = this.store.readBucket<Result>(name, keyHashOf(shardKey), args, options?.timeoutMs);
      return onError ? reading.catch(onError) : reading;
    };
  }

  /** A read that gives nothing for `not_found`. */
  protected lookUp<Args extends Key, Result>(name: string): Read<Args, Result | undefined> {
    return this.read<Args, Result | undefined>(name, undefinedIfNotFound);
  }

  protected lookUpAt<Args extends object, Result>(name: string): CallAt<Args, Result | undefined> {
    return this.readAt<Args, Result | undefined>(name, undefinedIfNotFound);
  }

  /** In the bucket of `args.key`, in a transaction, and at most once. */
  protected write<Args extends Key, Result = unknown>(
    name: string,
    onError?: OnError<Result>,
  ): Call<Args, Result> {
    const writeAt = this.writeAt<Key, Result>(name, onError);
    return (args: Key, options) => writeAt(args.key, args, options);
  }

  protected writeAt<Args extends object, Result = unknown>(
    name: string,
    onError?: OnError<Result>,
  ): CallAt<Args, Result> {
    return (shardKey, args, options) => {
      const writing = this.store.writeBucket<Result>(name, keyHashOf(shardKey), args, options);
      return onError ? writing.catch(onError) : writing;
    };
  }

  /** On every shard. One that writes must be safe to repeat. */
  protected onShards<Args extends object, Result>(name: string): Call<Args, ShardAnswer<Result>[]> {
    return (args, options) => this.store.callShards(name, args, options?.timeoutMs);
  }

  /** The same, and fails unless all answer. */
  protected onAllShards<Args extends object, Result>(name: string): Call<Args, Result[]> {
    return (args) => askOnce(this.store, () => this.store.callShards<Result>(name, args));
  }

  /** About the whole store, and safe to repeat. */
  protected onRouter<Result>(name: string): (options?: CallOptions) => Promise<Result> {
    return (options) => this.store.callRouter(name, options?.timeoutMs);
  }
}
