// For searches that a shard may answer in parts, and that can do without a shard.

import { Problem } from '../common/problem.js';
import { askEveryShard } from './search-shards.js';
import type { ShardAnswer, Store } from './store.js';

export interface Part {
  /** How far the shard has come, if it stopped early. */
  horizon?: string;
  buckets?: number;
  /** No bucket came or went meanwhile. */
  is_at_rest?: boolean;
}

export interface Scan<Result> {
  /** Asks all shards, or else one to go on from its horizon. */
  ask(resume?: { shard: string; horizon: string }): Promise<ShardAnswer<Result>[]>;
  join(earlier: Result, later: Result): Result;
  isEnough(result: Result): boolean;
}

async function follow<Result extends Part>(
  scan: Scan<Result>,
  first: ShardAnswer<Result>,
): Promise<ShardAnswer<Result>> {
  const { name } = first;
  let { result } = first;
  while (result?.horizon !== undefined && !scan.isEnough(result)) {
    const [answer] = await scan.ask({ shard: name, horizon: result.horizon });
    const later = answer?.result;
    if (!later) return { name, failure: answer?.failure };
    const is_at_rest = result.is_at_rest && later.is_at_rest && result.buckets === later.buckets;
    result = { ...scan.join(result, later), horizon: later.horizon, is_at_rest };
  }
  return { ...first, result };
}

/** Each shard's whole answer, or its failure. */
export async function scanOnce<Result extends Part>(scan: Scan<Result>): Promise<ShardAnswer<Result>[]> {
  return Promise.all((await scan.ask()).map((answer) => follow(scan, answer)));
}

export interface Scanned<Result> {
  /** While buckets move, each shard answers twice. */
  results: Result[];
  missingShards: string[];
}

/** @param mayMissShards Without it, a shard that is down is an outage. With it, only all of them are. */
export async function scanShards<Result extends Part>(
  store: Store,
  scan: Scan<Result>,
  mayMissShards: boolean,
): Promise<Scanned<Result>> {
  const bucketCount = await store.knownBucketCount();
  const missing = new Set<string>();
  const ask = async (): Promise<ShardAnswer<Result>[]> => {
    const answers = await scanOnce(scan);
    if (!mayMissShards) return answers;
    const silent = answers.filter(({ result }) => !result);
    if (silent.length === answers.length)
      throw new Problem('unavailable', 'No shard can be reached', { cause: silent[0]?.failure });
    for (const { name } of silent) missing.add(name);
    return answers.filter(({ result }) => result);
  };
  const needsNoSecondRound = (round: Result[]): boolean => {
    const buckets = round.reduce((total, part) => total + (part.buckets ?? 0), 0);
    return missing.size > 0 || (round.every(({ is_at_rest }) => is_at_rest) && buckets === bucketCount);
  };
  const rounds = await askEveryShard(store, ask, needsNoSecondRound);
  return { results: rounds.flat(), missingShards: [...missing].sort() };
}
