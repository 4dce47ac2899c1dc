import { isISO8601 } from 'class-validator';
import { invalidField } from './problem.js';

// Without an offset, a time of day would mean whatever zone the service is in.
const DAY_OR_TIME = /^\d{4}-\d\d-\d\d(T\d\d:\d\d(:\d\d(\.\d{1,9})?)?(Z|[+-]\d\d:\d\d))?$/;

/** Milliseconds since 1970. A day stands for its start in UTC. */
export function parseTime(typed: string, field: string): number {
  // In a URL, a plus sign that was not escaped arrives as a space.
  const text = typed
    .trim()
    .toUpperCase()
    .replace(/(?<=^[\d-]{10}) /, 'T')
    .replace(/ (?=\d\d:\d\d$)(?<=T.*)/, '+');
  const time = DAY_OR_TIME.test(text) && isISO8601(text, { strict: true }) ? Date.parse(text) : NaN;
  if (!(time >= 0))
    throw invalidField(
      field,
      'must be a day or a time from 1970 on, such as 2026-01-31 or 2026-01-31T12:00:00Z',
    );
  return time;
}

/** From its first millisecond to the first that is beyond it. */
export interface TimeRange {
  from?: number;
  to?: number;
}

/** Neither end is in it. */
export function parseRange<Field extends string>(
  values: Partial<Record<Field, string>>,
  after: Field,
  before: Field,
): TimeRange | undefined {
  const [start, end] = [values[after], values[before]];
  if (start === undefined && end === undefined) return undefined;
  return {
    from: start === undefined ? undefined : parseTime(start, after) + 1,
    to: end === undefined ? undefined : parseTime(end, before),
  };
}

export function isWithin(time: number | null | undefined, range: TimeRange | undefined): boolean {
  if (range === undefined) return true;
  return typeof time === 'number' && time >= (range.from ?? time) && time < (range.to ?? Infinity);
}

export const dateOrNull = (time: number | null | undefined): Date | null =>
  typeof time === 'number' ? new Date(time) : null;
