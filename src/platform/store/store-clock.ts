import { describeDuration } from '../common/clock.js';
import type { TimeReading } from './reports.js';

/** Between this machine and the storages, which judge receipts and sweep sessions by their own clocks. */
export const MAX_CLOCK_DIFFERENCE_MS = 30_000;
const READ_EVERY_MS = 1000;

function describeFault({ storage_clocks }: TimeReading, askedAt: number): string | undefined {
  if (storage_clocks.length === 0) return undefined;
  const aheadMs = askedAt - Math.max(...storage_clocks);
  const behindMs = Math.min(...storage_clocks) - Date.now();
  if (Math.max(aheadMs, behindMs) <= MAX_CLOCK_DIFFERENCE_MS) return undefined;
  const side = aheadMs > 0 ? 'ahead of' : 'behind';
  return `The service's clock is ${describeDuration(Math.max(aheadMs, behindMs))} ${side} the store's`;
}

/** The time by which the store judges the deadlines of writes, and whether this machine's clock is fit to serve. */
export class StoreClock {
  /** Why no call can be trusted: sessions would end at the wrong time, and writes would be refused. */
  fault: string | undefined;
  private offsetMs = Date.now() - performance.now();
  private readAt = -Infinity;

  constructor(private readonly read: (timeoutMs?: number) => Promise<TimeReading>) {}

  now(): number {
    return this.offsetMs + performance.now();
  }

  /** Corrects the estimate only as far as the reading disproves it, so a slow answer does no harm. */
  async adjust(timeoutMs?: number): Promise<void> {
    const askedAt = performance.now();
    const askedAtDate = Date.now();
    this.readAt = Infinity;
    const reading = await this.read(timeoutMs).finally(() => (this.readAt = performance.now()));
    this.offsetMs = Math.min(Math.max(this.offsetMs, reading.now - performance.now()), reading.now - askedAt);
    this.fault = describeFault(reading, askedAtDate);
  }

  /** For every call to the store: it starts a reading in the background when one is due. */
  keepCurrent(monotonicNow: number): void {
    if (monotonicNow > this.readAt + READ_EVERY_MS) this.adjust().catch(() => undefined);
  }
}
