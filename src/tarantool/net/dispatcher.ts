import { ClosedError, QueueFullError, type TarantoolError, TimeoutError } from '../errors.js';
import type { RequestOptions, ResolvedOptions } from '../options.js';
import type { OutgoingFrame } from '../protocol/frame-writer.js';
import type { Reply } from '../protocol/reply.js';
import type { Connection, Exchange } from './connection.js';
import { type Linked, LinkedList } from './linked-list.js';
import type { Pool } from './pool.js';

// Stands for the objects that a waiting request holds besides its bytes.
const REQUEST_OVERHEAD_BYTES = 256;
const TIMER_RESOLUTION_MS = 5;

class Request implements Exchange, Linked<Request> {
  previous: Request | undefined = undefined;
  next: Request | undefined = undefined;
  /** Where it was sent. Until then, it is in the queue. */
  connection: Connection | undefined = undefined;
  sync = 0;
  readonly deadline: number;

  constructor(
    readonly frame: OutgoingFrame,
    readonly timeoutMs: number,
    private readonly read: (reply: Reply) => unknown,
    private readonly resolve: (result: never) => void,
    private readonly reject: (error: unknown) => void,
    private readonly onEnd: (request: Request) => void,
  ) {
    this.deadline = performance.now() + timeoutMs;
  }

  succeed(reply: Reply): void {
    this.onEnd(this);
    this.resolve(this.read(reply) as never);
  }

  fail(error: TarantoolError): void {
    this.onEnd(this);
    this.reject(error);
  }
}

/** Sees each request to its end: onto a connection when one has room, or out when its time is up. */
export class Dispatcher {
  private readonly sent = new LinkedList<Request>();
  private readonly waiting = new LinkedList<Request>();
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
      if (request.deadline < this.timerDeadline) this.armTimer(request.deadline);
      this.route(request);
    });
  }

  /** Takes no more requests, and resolves when the ones it has have ended. */
  async drain(): Promise<void> {
    await new Promise<void>((resolve) => {
      this.onDrained = resolve;
      if (this.isIdle) resolve();
    });
    clearTimeout(this.timer);
  }

  private get isIdle(): boolean {
    return this.sent.first === undefined && this.waiting.first === undefined;
  }

  private route(request: Request): void {
    const connection = this.waiting.first === undefined ? this.pool.pick() : undefined;
    if (connection) {
      this.send(request, connection);
    } else if (this.waitingBytes < this.options.maxQueueBytes) {
      this.waiting.append(request);
      this.waitingBytes += request.frame.body.length + REQUEST_OVERHEAD_BYTES;
    } else {
      throw new QueueFullError(`Requests of ${this.waitingBytes} bytes are waiting already (maxQueueBytes)`);
    }
  }

  private send(request: Request, connection: Connection): void {
    this.sent.append(request);
    request.connection = connection;
    request.sync = connection.send(request);
  }

  private sendWaiting(): void {
    for (let request = this.waiting.first; request; request = this.waiting.first) {
      const connection = this.pool.pick();
      if (connection === undefined) return;
      this.stopWaiting(request);
      this.send(request, connection);
    }
  }

  private stopWaiting(request: Request): void {
    this.waiting.remove(request);
    this.waitingBytes -= request.frame.body.length + REQUEST_OVERHEAD_BYTES;
  }

  private readonly release = (request: Request): void => {
    if (request.connection) this.sent.remove(request);
    else this.stopWaiting(request);
    if (this.onDrained && this.isIdle) this.onDrained();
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
    for (const request of [...this.sent.toArray(), ...this.waiting.toArray()]) {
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

  private timeoutOf({ connection, timeoutMs }: Request): TimeoutError {
    if (connection)
      return new TimeoutError(`No answer from ${connection.name} within ${timeoutMs} ms`, 'unknown');
    const reasons = this.pool.failures.map((failure) => `. ${failure.message}`).join('');
    return new TimeoutError(`No node could take the request within ${timeoutMs} ms${reasons}`, 'not_sent');
  }
}
