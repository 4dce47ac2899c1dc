import { setTimeout as sleep } from 'node:timers/promises';
import { Problem } from '../common/problem.js';
import type { ShardAnswer, Store } from './store.js';

const RETRY_PAUSE_MS = 100;

/** One shard's answer to a search. */
export interface SearchResult<User> {
  users: (User & { is_moving?: boolean })[];
  buckets?: number;
}

type Ask<Result> = () => Promise<ShardAnswer<Result>[]>;

/** Fails unless all answer, or those that do are enough. */
export async function askOnce<Result>(
  store: Store,
  ask: Ask<Result>,
  areEnough: (results: Result[]) => boolean = () => false,
): Promise<Result[]> {
  const deadline = performance.now() + store.timeoutMs / 2;
  for (;;) {
    const answers = await ask();
    const silent = answers.find(({ result }) => !result);
    const results = answers.flatMap(({ result }) => (result ? [result] : []));
    if (silent === undefined || areEnough(results)) return results;
    if (performance.now() > deadline)
      throw new Problem('unavailable', `Shard ${silent.name} cannot be reached`, { cause: silent.failure });
    await sleep(RETRY_PAUSE_MS);
  }
}

/**
 * Gives the shards' answers in each round, and fails unless all answer. On a cluster there are two rounds: a bucket
 * that reaches one shard just after that has answered, and leaves the other just before, is missed the first time and
 * is in its new place the second.
 */
export async function askEveryShard<Result extends { buckets?: number }>(
  store: Store,
  ask: Ask<Result>,
  hasAll: (round: Result[]) => boolean = () => false,
): Promise<Result[][]> {
  const first = await askOnce(store, ask);
  const isEmbedded = first.length === 1 && first[0]?.buckets === undefined;
  if (isEmbedded || hasAll(first)) return [first];

  const [second, bucketCount] = await Promise.all([askOnce(store, ask), store.knownBucketCount()]);
  const covers = (round: Result[]): boolean =>
    round.reduce((total, { buckets = 0 }) => total + buckets, 0) >= bucketCount;
  if (!covers(first) && !covers(second))
    throw new Problem('unavailable', 'Some buckets are on a shard that the router does not know yet');
  return [first, second];
}

/** Each user once. One with `is_moving` may be an outdated copy. */
export function distinctUsers<User extends { key: string }>(
  results: SearchResult<User>[],
): SearchResult<User>['users'] {
  const byKey = new Map<string, SearchResult<User>['users'][number]>();
  for (const user of results.flatMap(({ users }) => users)) {
    if (!user.is_moving || !byKey.has(user.key)) byKey.set(user.key, user);
  }
  return [...byKey.values()];
}

/** @param atMost With this many found, there is no second round. */
export async function searchShards<User extends { key: string }>(
  store: Store,
  ask: Ask<SearchResult<User>>,
  atMost = Infinity,
): Promise<SearchResult<User>['users']> {
  const hasAll = (round: SearchResult<User>[]): boolean => distinctUsers(round).length >= atMost;
  return distinctUsers((await askEveryShard(store, ask, hasAll)).flat());
}
