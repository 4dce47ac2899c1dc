import { Injectable } from '@nestjs/common';
import type { DueTask, Task } from '../store/records.js';
import { hashOfBucket, Store, undefinedIfNotFound } from '../store/store.js';

const LISTING_TIMEOUT_MS = 1500;

@Injectable()
export class TasksRepository {
  constructor(private readonly store: Store) {}

  /** None in an outage, which is logged where it is noticed first. */
  async listShards(): Promise<{ name: string }[]> {
    if (!this.store.isConnected) return [];
    return this.store.callShards('list_due_tasks', { now: 0, limit: 0 }, LISTING_TIMEOUT_MS).catch(() => []);
  }

  /** Up to `limit` of each kind, and none in an outage. */
  async listDue(shard: string, now: number, limit: number): Promise<DueTask[]> {
    if (!this.store.isConnected) return [];
    const answers = await this.store
      .callShards('list_due_tasks', { shard, now, limit }, LISTING_TIMEOUT_MS)
      .catch(() => []);
    return answers.flatMap(({ result }) => result ?? []);
  }

  /** Nothing, if another copy of the service was first. */
  lease({ id, bucket_id }: DueTask, now: number, until: number): Promise<Task | undefined> {
    return this.store
      .write('lease_task', hashOfBucket(bucket_id), { id, now, due_at: until })
      .catch(undefinedIfNotFound);
  }

  async postpone({ id, bucket_id, attempts }: Task, until: number): Promise<void> {
    await this.store.write('postpone_task', hashOfBucket(bucket_id), { id, attempts, due_at: until });
  }

  async finish({ id, bucket_id }: Task): Promise<void> {
    await this.store.write('finish_task', hashOfBucket(bucket_id), { id });
  }
}
