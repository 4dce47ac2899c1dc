import { createHistogram } from 'node:perf_hooks';
import { setTimeout as sleep } from 'node:timers/promises';
import { messageOf } from '../../platform/common/failures.js';

const MAX_IN_FLIGHT = 2000;
const MAX_KINDS_OF_ERROR = 20;

export class Tally {
  count = 0;
  failed = 0;
  readonly errors = new Map<string, number>();
  private readonly microseconds = createHistogram();

  /** In milliseconds, of the requests that succeeded. */
  percentile(percent: number): number {
    return this.count > this.failed ? this.microseconds.percentile(percent) / 1000 : NaN;
  }

  addSuccess(ms: number): void {
    this.count++;
    this.microseconds.record(Math.max(1, Math.round(ms * 1000)));
  }

  addFailure(reason: string): void {
    this.count++;
    this.failed++;
    const kind = this.errors.has(reason) || this.errors.size < MAX_KINDS_OF_ERROR ? reason : 'other';
    this.errors.set(kind, (this.errors.get(kind) ?? 0) + 1);
  }
}

export interface Stream {
  weight: number;
  tally: Tally;
  /** Fails unless the reply is right. */
  request(): Promise<unknown>;
}

/**
 * Starts requests at a constant rate, however slow the answers are. A request's time runs from when it was due, so a
 * stall counts against every request that it held up.
 */
export async function runArrivals(
  streams: Stream[],
  perSecond: number,
  durationMs: number,
  stop?: AbortSignal,
): Promise<void> {
  const totalWeight = streams.reduce((sum, { weight }) => sum + weight, 0);
  const turns = streams.map((stream) => ({ stream, credit: 0 }));
  // Smooth weighted turns, so that even a short run has the mix that was asked for.
  const pick = (): Stream => {
    for (const turn of turns) turn.credit += turn.stream.weight;
    const richest = turns.reduce((best, turn) => (turn.credit > best.credit ? turn : best));
    richest.credit -= totalWeight;
    return richest.stream;
  };

  const inFlight = new Set<Promise<unknown>>();
  const launch = (stream: Stream, dueAt: number): void => {
    if (inFlight.size >= MAX_IN_FLIGHT) {
      stream.tally.addFailure(`not sent: ${MAX_IN_FLIGHT} are unanswered`);
      return;
    }
    const request = stream
      .request()
      .then(
        () => stream.tally.addSuccess(performance.now() - dueAt),
        (error: unknown) => stream.tally.addFailure(messageOf(error)),
      )
      .finally(() => inFlight.delete(request));
    inFlight.add(request);
  };

  const startedAt = performance.now();
  const total = Math.round((perSecond * durationMs) / 1000);
  for (let sent = 0; sent < total && !stop?.aborted; sent++) {
    const dueAt = startedAt + (sent * 1000) / perSecond;
    while (performance.now() < dueAt) await sleep(dueAt - performance.now());
    launch(pick(), dueAt);
  }
  await Promise.all(inFlight);
}
