import type { Tally } from './arrivals.js';

export interface Thresholds {
  /** Milliseconds, by scenario. The empty name stands for all the others. */
  maxP95: Map<string, number>;
  maxErrorPercent: number;
}

export function formatTable(tallies: Map<string, Tally>): string {
  const row = (name: string, cells: (string | number)[]): string =>
    name.padEnd(16) + cells.map((cell) => String(cell).padStart(10)).join('');
  const rows = Array.from(tallies, ([name, tally]) => [
    row(name, [
      tally.count,
      tally.failed,
      ...[50, 95, 99].map((percent) => tally.percentile(percent).toFixed(1)),
    ]),
    ...Array.from(tally.errors, ([reason, count]) => `  ${count} × ${reason}`),
  ]);
  return [row('scenario', ['requests', 'failed', 'p50 ms', 'p95 ms', 'p99 ms']), ...rows.flat()].join('\n');
}

/** Each scenario is judged by itself, so that many quick reads cannot hide slow or failing writes. */
export function findBreaches(tallies: Map<string, Tally>, { maxP95, maxErrorPercent }: Thresholds): string[] {
  return [...tallies].flatMap(([name, tally]) => {
    const p95 = tally.percentile(95);
    const limit = maxP95.get(name) ?? maxP95.get('') ?? Infinity;
    const errorPercent = (100 * tally.failed) / tally.count;
    return [
      tally.count === 0 && `${name} never ran; raise --rate or --duration`,
      p95 > limit && `${name} has a p95 of ${p95.toFixed(1)} ms, over ${limit} ms`,
      errorPercent > maxErrorPercent &&
        `${errorPercent.toFixed(2)}% of ${name} failed, over ${maxErrorPercent}%`,
    ].filter((breach) => breach !== false);
  });
}
