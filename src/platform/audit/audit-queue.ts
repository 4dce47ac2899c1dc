import { setTimeout as sleep } from 'node:timers/promises';
import { Counter, Gauge, type Registry } from 'prom-client';
import { messageOf } from '../common/failures.js';
import type { Log } from '../common/log.js';
import type { Sink } from './sinks.js';

const MAX_WAITING_BYTES = 8 * 1024 * 1024;
const MAX_BATCH_LINES = 256;
// Well below a part of a rotated file, which takes a batch whole.
const MAX_BATCH_LENGTH = 32 * 1024;
const STALL_MS = 3000;
const RETRY_MS = 500;
const CLOSING_MS = 3000;
const WARNING_INTERVAL_MS = 10_000;

/** Stands between requests and a sink, so that a slow or broken one delays nobody and takes bounded memory. */
export class AuditQueue {
  private readonly lines: string[] = [];
  private waitingBytes = 0;
  private draining: Promise<void> | undefined;
  private isReopenDue = false;
  private isAbandoned = false;
  private readonly warnedAt = new Map<string, number>();
  private readonly failures: Counter;
  private readonly dropped: Counter;
  private readonly sink: Sink;

  constructor(
    createSink: (onLoss: (cause: Error) => void) => Sink,
    private readonly log: Log,
    registry: Registry | undefined,
  ) {
    const registers = registry ? [registry] : [];
    const describe = (name: string, help: string): { name: string; help: string; registers: Registry[] } => ({
      name: `burrow_audit_${name}`,
      help,
      registers,
    });
    this.failures = new Counter(describe('failures_total', 'Writes to the audit log that failed or stalled'));
    this.dropped = new Counter(describe('dropped_total', 'Audit events lost because too many were waiting'));
    const waiting: Gauge = new Gauge({
      ...describe('waiting_bytes', 'Audit events that are not written yet'),
      collect: () => waiting.set(this.waitingBytes),
    });
    this.sink = createSink((cause) => this.noteFailure(cause));
  }

  push(line: string): void {
    const bytes = Buffer.byteLength(line);
    if (this.waitingBytes + bytes > MAX_WAITING_BYTES) {
      this.dropped.inc();
      this.warn('Audit events are being dropped', 'too many are waiting');
      return;
    }
    this.waitingBytes += bytes;
    this.lines.push(line);
    this.draining ??= this.drain();
  }

  /** Takes effect between two batches, so that no line is split over two files. */
  reopen(): void {
    this.isReopenDue = true;
  }

  async close(): Promise<void> {
    await Promise.race([this.draining, sleep(CLOSING_MS, undefined, { ref: false })]);
    this.isAbandoned = true;
    if (this.waitingBytes > 0)
      this.log.error({}, `${this.waitingBytes} bytes of audit events could not be written`);
    await this.sink.close().catch((error: unknown) => this.noteFailure(error));
  }

  private async drain(): Promise<void> {
    do {
      if (this.isReopenDue) await this.closeForNow();
      const batch = this.takeBatch();
      const stall = setInterval(
        () => this.noteFailure(`it has taken nothing for ${STALL_MS / 1000} s`),
        STALL_MS,
      ).unref();
      for (let written = 0; written < batch.length && !this.isAbandoned;) {
        const taken = await this.attempt(batch.subarray(written));
        if (taken > 0) stall.refresh();
        written += taken;
        this.waitingBytes -= taken;
      }
      clearInterval(stall);
    } while (this.lines.length > 0 && !this.isAbandoned);
    this.draining = undefined;
  }

  private takeBatch(): Buffer {
    let [count, length] = [0, 0];
    for (const line of this.lines) {
      length += line.length;
      if (++count === MAX_BATCH_LINES || length >= MAX_BATCH_LENGTH) break;
    }
    return Buffer.from(this.lines.splice(0, count).join(''));
  }

  private async attempt(bytes: Buffer): Promise<number> {
    try {
      return await this.sink.write(bytes);
    } catch (error) {
      this.noteFailure(error);
      await this.closeForNow();
      return sleep(RETRY_MS, 0);
    }
  }

  private async closeForNow(): Promise<void> {
    this.isReopenDue = false;
    await this.sink.close().catch(() => undefined);
  }

  private noteFailure(cause: unknown): void {
    this.failures.inc();
    this.warn('The audit log is failing', messageOf(cause));
  }

  private warn(message: string, cause: string): void {
    if (performance.now() - (this.warnedAt.get(message) ?? -Infinity) < WARNING_INTERVAL_MS) return;
    this.warnedAt.set(message, performance.now());
    this.log.error({}, `${message}: ${cause}`);
  }
}
