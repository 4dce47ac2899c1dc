import { setTimeout as sleep } from 'node:timers/promises';
import { Inject, Injectable } from '@nestjs/common';
import { Counter, Registry } from 'prom-client';
import { Clock } from '../common/clock.js';
import { messageOf } from '../common/failures.js';
import { type Log, LOG } from '../common/log.js';
import type { HistoryNote } from '../store/history-note.js';
import { ShardLoops } from '../store/shard-loops.js';
import { type DueTask, type Task, type TaskKinds, TasksRepository } from './tasks.repository.js';

// Of each lane of each kind. They are shared out among the shards.
const TASKS_AT_ONCE = 8;
const MIN_TASKS_AT_ONCE = 2;
const PAGE_SIZE = 64;
const POLL_INTERVAL_MS = 1000;
const MIN_PAUSE_MS = 20;
const LEASE_MS = 15_000;
const FIRST_RETRY_MS = 1000;
const MAX_RETRY_MS = 5 * 60_000;

const MAX_FAILURE_LENGTH = 300;

/** What it gives goes into the history of the task's owner, as the task leaves the queue. */
type Handler<Given> = (task: Given) => Promise<HistoryNote | undefined> | Promise<void>;

export const failureOf = (error: unknown): string =>
  messageOf(error).slice(0, MAX_FAILURE_LENGTH).toWellFormed();

const queueNameOf = ({ kind, lane }: DueTask): string => `${kind} ${lane ?? ''}`;

/** The due tasks of one kind and lane on one shard. */
interface Queue {
  shard: string;
  waiting: DueTask[];
  underWay: number;
  /** The shard may have more than it listed. */
  hasMore: boolean;
}

/**
 * Carries out the tasks that writes have queued, at least once each. A task that fails is tried again later.
 * Each lane of each kind on each shard has a queue of its own. So a shard or a mail server that is down holds up
 * nothing else, and neither does a bulk load.
 */
@Injectable()
export class TaskWorker {
  private readonly handlers = new Map<string, Handler<Task>>();
  private readonly running = new Map<string, Promise<void>>();
  private readonly failures: Counter<'kind'>;
  private readonly wakeUps = new Map<string, AbortController>();
  private readonly loops = new ShardLoops(
    () => this.tasks.listShards(),
    (shard, signal) => this.serve(shard, signal),
  );
  private isStopped = false;

  constructor(
    private readonly tasks: TasksRepository,
    private readonly clock: Clock,
    @Inject(LOG) private readonly log: Log,
    registry: Registry,
  ) {
    this.failures = new Counter({
      name: 'burrow_task_failures_total',
      help: 'Attempts at a queued task, such as a mail, that failed and will be repeated',
      labelNames: ['kind'],
      registers: [registry],
    });
  }

  handle<Kind extends keyof TaskKinds>(kind: Kind, handler: Handler<Task<Kind>>): void {
    this.handlers.set(kind, (task) => handler(task as Task<Kind>));
    this.failures.inc({ kind }, 0);
  }

  /** Says that a task has just been queued, so that it need not wait for the next poll. */
  wake(): void {
    for (const wakeUp of this.wakeUps.values()) wakeUp.abort(null);
  }

  run(): Promise<void> {
    return this.loops.start();
  }

  /** Waits for the tasks under way. One that outlasts the patience is done again when its lease has ended. */
  async stop(patienceMs: number): Promise<void> {
    this.isStopped = true;
    void this.loops.stop();
    this.wake();
    await Promise.race([Promise.all(this.running.values()), sleep(patienceMs, undefined, { ref: false })]);
  }

  private async serve(shard: string, signal: AbortSignal): Promise<void> {
    const queues = new Map<string, Queue>();
    while (!signal.aborted) {
      const wakeUp = new AbortController();
      this.wakeUps.set(shard, wakeUp);
      const due = await this.tasks.listDue(shard, this.clock.now(), PAGE_SIZE);
      for (const name of new Set(due.map(queueNameOf))) {
        const waiting = due.filter((task) => queueNameOf(task) === name);
        const queue = queues.get(name) ?? { shard, waiting, underWay: 0, hasMore: false };
        queues.set(name, Object.assign(queue, { waiting, hasMore: waiting.length >= PAGE_SIZE }));
        this.startNext(queue);
      }
      await sleep(MIN_PAUSE_MS);
      await sleep(POLL_INTERVAL_MS, undefined, { signal: wakeUp.signal }).catch(() => undefined);
    }
    this.wakeUps.delete(shard);
  }

  private startNext(queue: Queue): void {
    const atOnce = Math.max(Math.ceil(TASKS_AT_ONCE / this.loops.size), MIN_TASKS_AT_ONCE);
    while (!this.isStopped && queue.underWay < atOnce) {
      const due = queue.waiting.shift();
      if (due === undefined) break;
      if (this.running.has(due.id)) continue;
      queue.underWay++;
      const attempt = this.attempt(due)
        .catch((error: unknown) =>
          this.log.warn({ task: due.id, cause: messageOf(error) }, 'A task is delayed'),
        )
        .finally(() => {
          this.running.delete(due.id);
          queue.underWay--;
          this.startNext(queue);
        });
      this.running.set(due.id, attempt);
    }
    if (queue.hasMore && queue.waiting.length === 0) this.wakeUps.get(queue.shard)?.abort(null);
  }

  private async attempt(due: DueTask): Promise<void> {
    const task = await this.tasks.lease(due, this.clock.now(), this.clock.now() + LEASE_MS);
    if (task === undefined) return;
    const { id, kind, attempts } = task;
    let outcome: HistoryNote | undefined;
    try {
      outcome = await this.runUnderLease(task);
    } catch (error) {
      const retryMs = Math.min(FIRST_RETRY_MS * 2 ** (attempts - 1), MAX_RETRY_MS);
      this.failures.inc({ kind });
      this.log.warn({ task: id, kind, attempts, retryMs, cause: messageOf(error) }, 'A task failed');
      return this.tasks.postpone(task, this.clock.now() + retryMs, failureOf(error));
    }
    await this.tasks.finish(task, outcome);
  }

  private async runUnderLease(task: Task): Promise<HistoryNote | undefined> {
    const handler = this.handlers.get(task.kind);
    if (handler === undefined) throw new Error('The task is of a kind that only a later Burrow knows');
    const renewal = setInterval(() => {
      this.tasks.postpone(task, this.clock.now() + LEASE_MS).catch(() => undefined);
    }, LEASE_MS / 3);
    return (await handler(task).finally(() => clearInterval(renewal))) ?? undefined;
  }
}
