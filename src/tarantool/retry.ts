import { setTimeout as sleep } from 'node:timers/promises';
import { AbortedError, ServerError, TarantoolError, UsageError } from './errors.js';
import { overlay } from './overlay.js';
import { ErrorCode } from './protocol/constants.js';

export interface RetryPolicy {
  /** The first one included. They all share the request's time limit. */
  attempts: number;
  /** Before the second attempt. It doubles after each, and is jittered. */
  delayMs: number;
  /** For an idempotent request: after this long with no answer, try again. */
  attemptTimeoutMs: number;
  /** Which failures are worth another attempt. It cannot allow one that might apply a request twice. */
  when: (error: TarantoolError) => boolean;
}

export interface RequestOptions {
  timeoutMs?: number;
  signal?: AbortSignal;
  /** Carrying the request out twice does no harm, so it may be repeated whatever became of it. */
  idempotent?: boolean;
  retry?: Partial<RetryPolicy>;
}

const PASSING_SERVER_ERRORS: number[] = [ErrorCode.readOnly, ErrorCode.loading];

export const DEFAULT_RETRY_POLICY: RetryPolicy = {
  attempts: 3,
  delayMs: 20,
  attemptTimeoutMs: Infinity,
  when: (error) =>
    error instanceof ServerError
      ? PASSING_SERVER_ERRORS.includes(error.errorCode)
      : ['connection_failed', 'protocol_violation', 'timed_out'].includes(error.code),
};

export function checkedSignal(signal: AbortSignal | undefined): AbortSignal | undefined {
  if (signal && typeof signal.addEventListener !== 'function')
    throw new UsageError("signal must be an AbortSignal, such as a controller's .signal");
  return signal;
}

/** The time and the attempts that one request has left. */
export class Budget {
  readonly timeoutMs: number;
  readonly signal: AbortSignal | undefined;
  private readonly deadline: number;
  private readonly isIdempotent: boolean;
  private readonly policy: RetryPolicy;
  private attempts = 1;
  private mayHaveRun = false;

  constructor(
    defaults: { requestTimeoutMs: number; retry: RetryPolicy },
    options: RequestOptions | undefined,
  ) {
    this.timeoutMs = options?.timeoutMs ?? defaults.requestTimeoutMs;
    if (!(this.timeoutMs > 0)) throw new UsageError(`timeoutMs must be above 0, not ${this.timeoutMs}`);
    this.deadline = performance.now() + this.timeoutMs;
    this.signal = checkedSignal(options?.signal);
    this.isIdempotent = options?.idempotent === true;
    this.policy = options?.retry ? overlay(defaults.retry, options.retry) : defaults.retry;
  }

  /** When an attempt that starts now is given up. */
  attemptDeadline(): number {
    return this.isIdempotent
      ? Math.min(this.deadline, performance.now() + this.policy.attemptTimeoutMs)
      : this.deadline;
  }

  /** The limit that an attempt with this deadline ran into. */
  limitOf(attemptDeadline: number): number {
    return attemptDeadline < this.deadline ? this.policy.attemptTimeoutMs : this.timeoutMs;
  }

  aborted(outcome: 'not_sent' | 'unknown'): AbortedError {
    return new AbortedError('The request was aborted', outcome, { cause: this.signal?.reason });
  }

  /** Waits until the next attempt is due, or throws if there is to be none. */
  async pauseAfter(error: unknown): Promise<void> {
    if (!(error instanceof TarantoolError)) throw error;
    this.mayHaveRun ||= error.outcome === 'unknown';
    const delayMs = this.policy.delayMs * 2 ** Math.min(this.attempts - 1, 6) * (0.5 + Math.random() / 2);
    const isSafe = error.outcome === 'not_sent' || this.isIdempotent;
    const isAffordable =
      this.attempts++ < this.policy.attempts && performance.now() + delayMs < this.deadline;
    const isEnded = error.code === 'aborted' || error.code === 'client_closed';
    if (!isSafe || !isAffordable || isEnded || !this.policy.when(error)) throw this.final(error);
    await sleep(delayMs, undefined, { signal: this.signal }).catch(() => {
      throw this.final(this.aborted('not_sent'));
    });
  }

  /** However the last attempt ended, an earlier one may have been carried out. */
  private final(error: TarantoolError): TarantoolError {
    return this.mayHaveRun && error.outcome !== 'unknown' ? error.withOutcome('unknown') : error;
  }
}
