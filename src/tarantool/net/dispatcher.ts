import { ClosedError, ConnectionError, TarantoolError } from '../errors.js';
import type { ResolvedOptions } from '../options.js';
import type { OutgoingFrame } from '../protocol/frame-writer.js';
import type { Reply } from '../protocol/reply.js';
import { PING_FRAME } from '../protocol/requests.js';
import { Budget, type RequestOptions } from '../retry.js';
import type { Connection } from './connection.js';
import type { Pool } from './pool.js';
import { RequestQueue } from './request-queue.js';

/** One connection, for an operation that needs something which holds only there: a schema, or a statement. */
export interface Session {
  readonly connection: Connection;
  send(frame: OutgoingFrame): Promise<Reply>;
  /** For a step before the request proper. If it gets no answer, that request was never sent. */
  sendPreliminary(frame: OutgoingFrame): Promise<Reply>;
}

/** For `.catch` on a step that comes before the request proper. */
export function asNotSent(error: unknown): never {
  throw error instanceof TarantoolError && error.outcome === 'unknown'
    ? error.withOutcome('not_sent')
    : error;
}

/** Runs operations through their retries, and knows when the last one has ended. */
export class Dispatcher {
  private readonly queue: RequestQueue;
  private running = 0;
  private isContinuing = false;
  private onDrained: (() => void) | undefined;

  constructor(
    pool: Pool,
    private readonly options: ResolvedOptions,
  ) {
    this.queue = new RequestQueue(pool, options.maxQueueBytes);
  }

  /** One request that any node can take. It uses callbacks, not `async`, because it is the hot path. */
  request(build: () => OutgoingFrame, options: RequestOptions | undefined): Promise<unknown[]> {
    return new Promise((resolve, reject) => {
      const frame = build();
      const budget = this.begin(options);
      const onReply = (reply: Reply): void => {
        this.end();
        resolve(reply.data);
      };
      const onFailure = (error: TarantoolError): void => {
        const again = (): void =>
          this.queue.send(frame, budget, this.queue.freeConnection(), onReply, onFailure);
        budget.pauseAfter(error).then(again, (final: unknown) => {
          this.end();
          reject(final instanceof Error ? final : error);
        });
      };
      this.queue.send(frame, budget, this.queue.freeConnection(), onReply, onFailure);
    });
  }

  /** Several requests on one connection. A retry starts over, perhaps on another. */
  async withSession<Result>(
    options: RequestOptions | undefined,
    work: (session: Session) => Promise<Result>,
  ): Promise<Result> {
    const budget = this.begin(options);
    try {
      for (;;) {
        try {
          return await work(
            this.sessionOn(this.queue.freeConnection() ?? (await this.waitForTurn(budget)), budget),
          );
        } catch (error) {
          await budget.pauseAfter(error);
        }
      }
    } finally {
      this.end();
    }
  }

  /** One request on this very connection, with the default time limit and no retry. */
  sendOn(connection: Connection, frame: OutgoingFrame): Promise<Reply> {
    return this.asOneOperation(() =>
      this.sessionOn(connection, new Budget(this.options, undefined)).send(frame),
    );
  }

  /** Several operations in turn, which `drain` lets run to their end. `work` must start each through `step`. */
  async asOneOperation<Result>(
    work: (step: <Value>(start: () => Value) => Value) => Promise<Result>,
  ): Promise<Result> {
    this.begin(undefined);
    try {
      return await work((start) => {
        this.isContinuing = true;
        try {
          return start();
        } finally {
          this.isContinuing = false;
        }
      });
    } finally {
      this.end();
    }
  }

  /** Takes no more operations, and resolves when the ones it has have ended. */
  async drain(): Promise<void> {
    await new Promise<void>((resolve) => {
      this.onDrained = resolve;
      if (this.running === 0) resolve();
    });
    this.queue.stop();
  }

  private begin(options: RequestOptions | undefined): Budget {
    if (this.onDrained && !this.isContinuing) throw new ClosedError('The client is closed', 'not_sent');
    const budget = new Budget(this.options, options);
    this.running++;
    return budget;
  }

  private end(): void {
    if (--this.running === 0) this.onDrained?.();
  }

  /** A ping holds the operation's place in the queue. */
  private waitForTurn(budget: Budget): Promise<Connection> {
    return new Promise<Connection>((resolve, reject) => {
      this.queue.send(PING_FRAME, budget, undefined, (_, connection) => resolve(connection), reject);
    }).catch(asNotSent);
  }

  private sessionOn(connection: Connection, budget: Budget): Session {
    const send = (frame: OutgoingFrame): Promise<Reply> =>
      new Promise((resolve, reject) => {
        if (connection.isOpen) this.queue.send(frame, budget, connection, resolve, reject);
        else reject(new ConnectionError(`Lost the connection to ${connection.name}`, 'not_sent'));
      });
    return { connection, send, sendPreliminary: (frame) => send(frame).catch(asNotSent) };
  }
}
