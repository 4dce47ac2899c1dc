import { TarantoolError, UsageError } from '../errors.js';
import type { Operation } from '../operation.js';
import type { OutgoingFrame } from '../protocol/frame-writer.js';
import type { CallOptions } from '../retry.js';
import type { Channel, Session, Step } from './channel.js';
import type { Connection } from './connection.js';
import type { Dispatcher } from './dispatcher.js';

const POOL_OPTIONS = ['idempotent', 'retry', 'mode'] as const;

/** One stream of one connection. An operation starts when the one before has ended, since it may need a schema first. */
export class StreamChannel implements Channel {
  /** The first operation that got no answer. The server may still carry it out. */
  unanswered: TarantoolError | undefined;
  isTransaction = false;
  private readonly id: number;
  private readonly unfinished = new Set<Promise<unknown>>();
  private last: Promise<unknown> = Promise.resolve();
  private endedBecause: string | undefined;

  constructor(
    private readonly dispatcher: Dispatcher,
    readonly connection: Connection,
    private readonly step: Step = (start) => start(),
  ) {
    connection.require('streams', 'A stream');
    this.id = connection.nextStreamId();
  }

  async request(
    operation: Operation,
    build: () => OutgoingFrame,
    options: CallOptions | undefined,
  ): Promise<unknown[]> {
    const frame = build();
    return (await this.withSession(operation, options, (session) => session.send(frame))).data;
  }

  async withSession<Result>(
    operation: Operation,
    options: CallOptions | undefined,
    work: (session: Session) => Promise<Result>,
  ): Promise<Result> {
    const misplaced = POOL_OPTIONS.find((name) => options?.[name] !== undefined);
    if (misplaced)
      throw new UsageError(`A stream keeps to its node and repeats nothing, so it takes no ${misplaced}`);
    this.requireOpen();
    const earlier = this.last;
    const own = this.step(() =>
      this.dispatcher.withSessionOn(this.connection, operation, options, async (session) => {
        await session.waitFor(earlier, "the stream's earlier requests");
        return work({
          ...session,
          send: (frame) => {
            // Past the end of a transaction, it would be committed by itself.
            this.requireOpen();
            return session.send(this.stamp(frame));
          },
        });
      }),
    );
    this.last = own.then(
      () => undefined,
      () => earlier,
    );
    this.unfinished.add(own);
    try {
      return await own;
    } catch (error) {
      if (error instanceof TarantoolError && error.outcome === 'unknown') this.unanswered ??= error;
      throw error;
    } finally {
      this.unfinished.delete(own);
    }
  }

  asOneOperation<Result>(work: (step: Step) => Promise<Result>): Promise<Result> {
    const whole = this.step(() => this.dispatcher.asOneOperation(work));
    this.unfinished.add(whole);
    return whole.finally(() => this.unfinished.delete(whole));
  }

  /** Waits for the operations that are under way, and fails if one of them does. */
  async settle(): Promise<void> {
    while (this.unfinished.size > 0) await Promise.all(this.unfinished);
  }

  /** From now on it sends nothing, not even what is waiting for its turn. */
  end(reason: string): void {
    this.endedBecause ??= reason;
  }

  stamp(frame: OutgoingFrame): OutgoingFrame {
    return { ...frame, streamId: this.id };
  }

  private requireOpen(): void {
    if (this.endedBecause !== undefined) throw new UsageError(this.endedBecause);
  }
}
