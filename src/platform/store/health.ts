import type { ClusterHealth, ShardReport, ShardStatsRecord } from './reports.js';

/** Below this share of free space, a disk gets a warning. */
export const LOW_DISK_SHARE = 0.1;

/** How many different ones the instances have. */
export function countConfigurations({ instances }: ClusterHealth): number {
  return Math.max(1, new Set(instances.flatMap(({ configuration }) => configuration ?? [])).size);
}

/** Negative if some are served twice, and unknown while a shard is down. A bucket that is moving counts. */
export function countUnservedBuckets(
  { bucket_count }: ClusterHealth,
  shards: ShardReport[],
): number | undefined {
  const answering = shards.filter((shard) => shard.failure === undefined);
  if (shards.length === 0 || answering.length < shards.length) return undefined;
  return answering.reduce((left, { buckets }) => left - buckets, bucket_count);
}

export function countUsers(shards: ShardStatsRecord[]): number {
  return shards.reduce((total, shard) => total + shard.users, 0);
}

export function lagOf(instance: string, shards: ShardReport[]): number | undefined {
  return shards.flatMap(({ instances }) => instances).find(({ name }) => name === instance)?.lag;
}
