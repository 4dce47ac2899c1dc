import type { Store } from './store.js';

export interface ShardStatsRecord {
  name: string;
  buckets: number;
  users: number;
  sessions: number;
  memory_used: number;
  memory_limit: number;
}

export async function fetchShardStats(store: Store): Promise<ShardStatsRecord[]> {
  const shards = await store.callGlobal<ShardStatsRecord[]>('get_shard_stats');
  return shards.sort((a, b) => a.name.localeCompare(b.name, 'en', { numeric: true }));
}
