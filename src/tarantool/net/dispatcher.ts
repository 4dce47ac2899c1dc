import { ClosedError, QueueFullError, type TarantoolError, TimeoutError } from '../errors.js';
import type { RequestOptions, ResolvedOptions } from '../options.js';
import type { OutgoingFrame } from '../protocol/frame-writer.js';
import type { Reply } from '../protocol/reply.js';
import type { Connection, Exchange } from './connection.js';
import type { Pool } from './pool.js';

// Stands for the objects that a waiting request holds besides its bytes.
const REQUEST_OVERHEAD_BYTES = 256;
const TIMER_RESOLUTION_MS = 5;

class Request<Result> implements Exchange {
  connection: Connection | undefined;
  sync = 0;
  readonly deadline: number;

  constructor(
    readonly frame: OutgoingFrame,
    readonly timeoutMs: number,
    private readonly read: (reply: Reply) => Result,
    private readonly resolve: (result: Result) => void,
    private readonly reject: (error: unknown) => void,
    private readonly onEnd: (request: Request<Result>) => void,
  ) {
    this.deadline = performance.now() + timeoutMs;
  }

  succeed(reply: Reply): void {
    this.onEnd(this);
    this.resolve(this.read(reply));
  }

  fail(error: TarantoolError): void {
    this.onEnd(this);
    this.reject(error);
  }
}

type AnyRequest = Pick<Request<unknown>, keyof Request<unknown>>;

/** Sees each request to its end: onto a connection when one has room, or out when its time is up. */
export class Dispatcher {
  private readonly active = new Set<AnyRequest>();
  private readonly waiting = new Set<AnyRequest>();
  private waitingBytes = 0;
  // One timer for all requests: a timer each would cost more than the request itself.
  private timer: NodeJS.Timeout | undefined;
  private timerDeadline = Infinity;
  private onDrained: (() => void) | undefined;

  constructor(
    private readonly pool: Pool,
    private readonly options: ResolvedOptions,
  ) {
    pool.onRoom = () => this.sendWaiting();
  }

  submit<Result>(
    build: () => OutgoingFrame,
    read: (reply: Reply) => Result,
    options: RequestOptions | undefined,
  ): Promise<Result> {
    return new Promise((resolve, reject) => {
      if (this.onDrained) throw new ClosedError('The client is closed', 'not_sent');
      const timeoutMs = options?.timeoutMs ?? this.options.requestTimeoutMs;
      const request = new Request(build(), timeoutMs, read, resolve, reject, this.release);
      this.active.add(request);
      if (request.deadline < this.timerDeadline) this.armTimer(request.deadline);
      this.route(request);
    });
  }

  /** Takes no more requests, and resolves when the ones it has have ended. */
  async drain(): Promise<void> {
    await new Promise<void>((resolve) => {
      this.onDrained = resolve;
      if (this.active.size === 0) resolve();
    });
    clearTimeout(this.timer);
  }

  private route(request: AnyRequest): void {
    const connection = this.waiting.size === 0 ? this.pool.pick() : undefined;
    if (connection) {
      this.send(request, connection);
    } else if (this.waitingBytes >= this.options.maxQueueBytes) {
      request.fail(
        new QueueFullError(`Requests of ${this.waitingBytes} bytes are waiting already (maxQueueBytes)`),
      );
    } else {
      this.waiting.add(request);
      this.waitingBytes += request.frame.body.length + REQUEST_OVERHEAD_BYTES;
    }
  }

  private send(request: AnyRequest, connection: Connection): void {
    request.connection = connection;
    request.sync = connection.send(request);
  }

  private sendWaiting(): void {
    if (this.waiting.size === 0) return;
    for (const request of this.waiting) {
      const connection = this.pool.pick();
      if (connection === undefined) return;
      this.stopWaiting(request);
      this.send(request, connection);
    }
  }

  private stopWaiting(request: AnyRequest): void {
    if (this.waiting.delete(request)) this.waitingBytes -= request.frame.body.length + REQUEST_OVERHEAD_BYTES;
  }

  private readonly release = (request: AnyRequest): void => {
    this.active.delete(request);
    if (request.connection === undefined) this.stopWaiting(request);
    if (this.active.size === 0) this.onDrained?.();
  };

  private armTimer(deadline: number): void {
    clearTimeout(this.timer);
    this.timerDeadline = deadline;
    if (deadline === Infinity) return;
    this.timer = setTimeout(() => this.expire(), Math.max(TIMER_RESOLUTION_MS, deadline - performance.now()));
  }

  private expire(): void {
    const now = performance.now();
    let nextDeadline = Infinity;
    for (const request of this.active) {
      if (request.deadline > now) {
        nextDeadline = Math.min(nextDeadline, request.deadline);
        continue;
      }
      request.connection?.forget(request.sync);
      request.fail(this.timeoutOf(request));
    }
    this.armTimer(nextDeadline);
    this.sendWaiting();
  }

  private timeoutOf({ connection, timeoutMs }: AnyRequest): TimeoutError {
    if (connection)
      return new TimeoutError(`No answer from ${connection.name} within ${timeoutMs} ms`, 'unknown');
    const reasons = this.pool.failures.map((failure) => `. ${failure.message}`).join('');
    return new TimeoutError(`No node could take the request within ${timeoutMs} ms${reasons}`, 'not_sent');
  }
}
