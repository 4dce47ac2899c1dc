import { Injectable } from '@nestjs/common';
import type { AdminHandlers } from '../api/generated/admin.controller.js';
import type { Stats } from '../api/generated/replies.js';
import { countUsers, fetchShardStats } from '../store/shard-stats.js';
import { Store } from '../store/store.js';

@Injectable()
export class AdminRoutes implements AdminHandlers {
  constructor(private readonly store: Store) {}

  async getStats(): Promise<Stats> {
    const shards = await fetchShardStats(this.store);
    return {
      users: countUsers(shards),
      shards: shards.map((shard) => ({
        ...shard,
        configuredCopies: shard.configured_copies,
        memoryUsedBytes: shard.memory_used,
        memoryLimitBytes: shard.memory_limit,
      })),
    };
  }
}
