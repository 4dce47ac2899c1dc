import type { Backlog, Hold, ShardReport } from './reports.js';

const later = (a?: Hold, b?: Hold): Hold | undefined => ((a?.set_at ?? 0) > (b?.set_at ?? 0) ? a : b);

export const pausedAt = ({ holds }: Backlog): number | undefined =>
  holds?.paused?.is_on ? holds.paused.set_at : undefined;

export function slowedUntil({ holds }: Backlog, now: number): number | undefined {
  const end = holds?.slowed?.ends_at ?? 0;
  return end > now ? end : undefined;
}

/** Each webhook's, over the shards that have answered. */
export function sumBacklogs(shards: ShardReport[]): Backlog[] {
  const sums = new Map<string, Backlog>();
  for (const part of shards.flatMap((shard) => (shard.failure === undefined ? shard.webhooks : []))) {
    const sum = sums.get(part.name);
    const times = [sum?.oldest_at, part.oldest_at].filter((time) => time !== undefined);
    sums.set(part.name, {
      ...part,
      backlog: part.backlog + (sum?.backlog ?? 0),
      failing: part.failing + (sum?.failing ?? 0),
      given_up: part.given_up + (sum?.given_up ?? 0),
      holds: {
        paused: later(sum?.holds?.paused, part.holds?.paused),
        slowed: later(sum?.holds?.slowed, part.holds?.slowed),
      },
      oldest_at: times.length > 0 ? Math.min(...times) : undefined,
    });
  }
  return [...sums.values()];
}
