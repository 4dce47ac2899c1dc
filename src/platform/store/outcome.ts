import { describeDuration } from '../common/clock.js';
import { Problem } from '../common/problem.js';
import { ErrorCode, ServerError, TarantoolError } from '../../tarantool/index.js';

const STARTING_ROUTER_ERRORS: number[] = [ErrorCode.noSuchProcedure, ErrorCode.loading];
export const OUTAGES = [
  'unavailable',
  'overloaded',
  'store_full',
  'request_expired',
  'deadline_passed',
  'restoring',
];

export interface RefusalReply {
  code: string;
  message: string;
  maybe_applied?: boolean;
  wait_ms?: number;
}

export type Outcome<Result> =
  { result: Result; refusal?: undefined } | { refusal: RefusalReply; maybeApplied?: boolean };

/** A procedure's "no". The repository that called it knows what the code means. */
export class Refusal extends Error {
  constructor(
    readonly code: string,
    message: string,
    readonly waitMs = 0,
  ) {
    super(message);
  }
}

export function isRefusal(error: unknown, ...codes: string[]): boolean {
  return error instanceof Refusal && codes.includes(error.code);
}

export function resultOf<Result>(outcome: Outcome<Result>): Result {
  if (outcome.refusal) throw errorOfRefusal(outcome.refusal);
  return outcome.result;
}

export function refusalOfFailure(error: unknown): RefusalReply {
  if (!(error instanceof TarantoolError) || ['unsendable_value', 'invalid_usage'].includes(error.code))
    throw error;
  if (error instanceof ServerError && !STARTING_ROUTER_ERRORS.includes(error.errorCode)) throw error;
  return {
    code: error.code === 'queue_full' ? 'overloaded' : 'unavailable',
    message: error.message,
    maybe_applied: error.outcome === 'unknown',
  };
}

/** The store's own words name hosts and instances, so they go to the log as the cause. */
export function errorOfRefusal({ code, message, wait_ms = 0 }: RefusalReply): Error {
  if (code === 'throttled') {
    return new Problem(code, `Too many attempts; try again in ${describeDuration(wait_ms)}`, {
      retryAfterSeconds: Math.ceil(wait_ms / 1000),
    });
  }
  const cause = new Refusal(code, message, wait_ms);
  if (!OUTAGES.includes(code)) return cause;
  if (code === 'store_full') return new Problem(code, message, { cause, retryAfterSeconds: 60 });
  if (code === 'overloaded')
    return new Problem(code, 'Too many requests are waiting for the store', { cause });
  return new Problem('unavailable', code === 'unavailable' ? 'The store cannot be reached' : message, {
    cause,
  });
}
