import type { Duplex } from 'node:stream';
import { ConnectionError, messageOf, ProtocolError, type TarantoolError } from '../errors.js';
import { ReplyStatus } from '../protocol/constants.js';
import { FrameReader } from '../protocol/frame-reader.js';
import { FrameWriter, type OutgoingFrame } from '../protocol/frame-writer.js';
import { errorOfReply, parseReply, type Reply } from '../protocol/reply.js';
import { SlotTable } from './slot-table.js';

// A long tick is sent in parts, so that the server works on the first while this process makes the next.
const FRAMES_PER_WRITE = 16;
const MAX_UNSENT_BYTES = 1024 * 1024;

/** A request on its way, and whoever waits for the answer. */
export interface Exchange {
  readonly frame: OutgoingFrame;
  succeed(reply: Reply): void;
  fail(error: TarantoolError): void;
}

export interface ConnectionLimits {
  maxReplyBytes: number;
  maxInFlight: number;
}

/** One socket, past its greeting. Requests are pipelined and matched to replies by number. */
export class Connection {
  /** Called when there may be room for more requests. */
  onRoom: () => void = () => undefined;
  /** Resolves, with the reason, once the connection is gone. */
  readonly closed: Promise<TarantoolError>;
  private receivedFrames = 0;
  private receivedBytes = 0;

  private readonly inFlight = new SlotTable<Exchange>();
  private readonly writer: FrameWriter;
  /** The numbers of the requests that are still in the writer. */
  private unflushed: number[] = [];
  private flushScheduled = false;
  private failure: TarantoolError | undefined;
  private announceClosed!: (reason: TarantoolError) => void;

  constructor(
    private readonly socket: Duplex,
    readonly name: string,
    readonly serverVersion: string,
    private readonly limits: ConnectionLimits,
  ) {
    this.closed = new Promise((resolve) => (this.announceClosed = resolve));
    this.writer = new FrameWriter((bytes) => {
      this.unflushed = [];
      socket.write(bytes);
    });
    const reader = new FrameReader(limits.maxReplyBytes, (buffer, start, end) => {
      this.receivedFrames++;
      this.deliver(parseReply(buffer, start, end));
    });
    socket
      .on('data', (chunk: Buffer) => this.receive(reader, chunk))
      .on('drain', () => this.onRoom())
      .on('error', (cause) => this.lose(cause.message, cause))
      .on('end', () => this.lose('the peer closed it'))
      .on('close', () => this.lose('it was closed'))
      .resume();
  }

  get isOpen(): boolean {
    return this.failure === undefined;
  }

  /** Rises with each frame, and with each kilobyte of a long one. A trickle into a frame that never ends is no life. */
  get signsOfLife(): number {
    return this.receivedFrames + Math.floor(this.receivedBytes / 1024);
  }

  get pendingCount(): number {
    return this.inFlight.size;
  }

  get hasRoom(): boolean {
    return (
      this.failure === undefined &&
      this.inFlight.size < this.limits.maxInFlight &&
      this.socket.writableLength + this.writer.bufferedBytes < MAX_UNSENT_BYTES
    );
  }

  /** Returns the request's number, by which it can be forgotten. */
  send(exchange: Exchange): number {
    const sync = this.inFlight.add(exchange);
    this.writer.append(exchange.frame, sync);
    if (this.unflushed.push(sync) >= FRAMES_PER_WRITE) {
      this.writer.flush();
    } else if (!this.flushScheduled) {
      this.flushScheduled = true;
      setImmediate(this.flush);
    }
    return sync;
  }

  /** Sends with no time limit of its own: it ends with an answer or with the connection. */
  request(frame: OutgoingFrame): Promise<Reply> {
    return new Promise((succeed, fail) => {
      if (this.failure) fail(this.failure);
      else this.send({ frame, succeed, fail });
    });
  }

  /** Stops waiting for an answer. If it comes after all, it is dropped. */
  forget(sync: number): void {
    this.inFlight.take(sync);
  }

  lose(reason: string, cause?: unknown): void {
    this.destroy(new ConnectionError(`Lost the connection to ${this.name}: ${reason}`, 'unknown', { cause }));
  }

  destroy(reason: TarantoolError): void {
    if (this.failure) return;
    this.failure = reason;
    this.socket.destroy();
    for (const sync of this.unflushed) this.inFlight.take(sync)?.fail(reason.withOutcome('not_sent'));
    for (const exchange of this.inFlight.takeAll()) exchange.fail(reason);
    this.announceClosed(reason);
  }

  private readonly flush = (): void => {
    this.flushScheduled = false;
    if (this.failure) return;
    this.writer.flush();
    this.onRoom();
  };

  private receive(reader: FrameReader, chunk: Buffer): void {
    this.receivedBytes += chunk.length;
    try {
      reader.push(chunk);
    } catch (cause) {
      this.destroy(
        new ProtocolError(`Bad reply from ${this.name}: ${messageOf(cause)}`, 'unknown', { cause }),
      );
    }
    this.onRoom();
  }

  private deliver(reply: Reply): void {
    if (reply.status === ReplyStatus.push) return;
    const exchange = this.inFlight.take(reply.sync);
    if (reply.flaw !== undefined)
      exchange?.fail(new ProtocolError(`Bad reply from ${this.name}: ${reply.flaw}`, 'unknown'));
    else if (reply.status === ReplyStatus.ok) exchange?.succeed(reply);
    else exchange?.fail(errorOfReply(reply));
  }
}
