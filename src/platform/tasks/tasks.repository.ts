import type { HistoryNote } from '../store/history-note.js';
import { Repository, shardKeyOfBucket } from '../store/repository.js';
import { undefinedIfNotFound } from '../store/store.js';

const LISTING = { timeoutMs: 1500 };

/** The details of each kind of task. A feature adds its own kinds, with `declare module`. */
export interface TaskKinds {
  release_claim: { claim: string };
}

export interface DueTask {
  id: string;
  bucket_id: number;
  kind: string;
  lane?: string | null;
}

export interface Task<Kind extends keyof TaskKinds = keyof TaskKinds> extends DueTask {
  /** The key of a user, or of another kind of owner. */
  owner: string;
  details: TaskKinds[Kind];
  /** This one included. */
  attempts: number;
}

type TaskRow = Omit<Task, 'owner'> & { user_key: string };

export class TasksRepository extends Repository {
  private readonly listDueTasks = this.onShards<{ now: number; limit: number; shard?: string }, DueTask[]>(
    'list_due_tasks',
  );
  private readonly leaseTask = this.writeAt<{ id: string; now: number; due_at: number }, TaskRow | undefined>(
    'lease_task',
    undefinedIfNotFound,
  );
  private readonly postponeTask = this.writeAt<{
    id: string;
    attempts: number;
    due_at: number;
    failure?: string;
  }>('postpone_task');
  private readonly finishTask = this.writeAt<{ id: string }>('finish_task');

  /** None in an outage, which is logged where it is noticed first. */
  async listShards(): Promise<{ name: string }[]> {
    if (!this.isConnected) return [];
    return this.listDueTasks({ now: 0, limit: 0 }, LISTING).catch(() => []);
  }

  /** Up to `limit` of each lane of each kind, and none in an outage. */
  async listDue(shard: string, now: number, limit: number): Promise<DueTask[]> {
    if (!this.isConnected) return [];
    const answers = await this.listDueTasks({ shard, now, limit }, LISTING).catch(() => []);
    return answers.flatMap(({ result }) => result ?? []);
  }

  /** Nothing, if another copy of the service was first. */
  async lease({ id, bucket_id }: DueTask, now: number, until: number): Promise<Task | undefined> {
    const row = await this.leaseTask(shardKeyOfBucket(bucket_id), { id, now, due_at: until });
    return row && { ...row, owner: row.user_key };
  }

  async postpone({ id, bucket_id, attempts }: Task, until: number, failure?: string): Promise<void> {
    await this.postponeTask(shardKeyOfBucket(bucket_id), { id, attempts, due_at: until, failure });
  }

  async finish({ id, bucket_id }: Task, event?: HistoryNote): Promise<void> {
    await this.finishTask(shardKeyOfBucket(bucket_id), { id }, { event });
  }
}
