import type { ClusterHealth, ShardReport } from './reports.js';
import type { Store } from './store.js';

/** Below this share of free space, a disk gets a warning. */
export const LOW_DISK_SHARE = 0.1;

/** Nothing, if no router can tell, since it is asked for in an outage. */
export async function fetchHealth(store: Store, timeoutMs?: number): Promise<ClusterHealth | undefined> {
  const health = await store.callGlobal('get_health', timeoutMs).catch(() => undefined);
  health?.instances.sort((a, b) => a.name.localeCompare(b.name, 'en', { numeric: true }));
  return health;
}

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
