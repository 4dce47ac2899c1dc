import { Injectable } from '@nestjs/common';
import { Counter, Registry } from 'prom-client';
import { Clock } from '../common/clock.js';
import { LocalRates } from '../common/local-rates.js';
import { isProblem, Problem } from '../common/problem.js';
import type { Rate } from '../config/parsers.js';
import { errorOfRefusal } from '../store/outcome.js';
import { RatesRepository } from './rates.repository.js';

const PATIENCE_MS = 500;
// So that one sign-in does not wait for the same shard three times.
const RETRY: Rate = { count: 1, period: 2000 };

/**
 * Rates that all copies of the service share. Their counters lie in buckets of their own, so while one's shard is down,
 * each process counts by itself: otherwise that outage would also stop the users of every other shard.
 */
@Injectable()
export class RateLimiter {
  private readonly waived: Counter;
  private readonly local = new LocalRates();
  private readonly outages = new LocalRates();

  constructor(
    private readonly rates: RatesRepository,
    private readonly clock: Clock,
    registry: Registry,
  ) {
    this.waived = new Counter({
      name: 'burrow_limits_waived_total',
      help: "Checks of an address's limit that this process made by itself, because its shard did not answer",
      registers: [registry],
    });
  }

  /** Throws `throttled` if the rate is used up. */
  async check(key: string, rate: Rate | undefined): Promise<void> {
    if (rate !== undefined && !(await this.askStore('check', key, rate))) this.checkLocally(key, rate);
  }

  /** The same, and counts one event. */
  async spend(key: string, rate: Rate | undefined): Promise<void> {
    if (rate === undefined || (await this.askStore('spend', key, rate))) return;
    this.checkLocally(key, rate);
    this.local.spend(key, rate);
  }

  /** In milliseconds, to the next second. 0 if the rate allows another event. */
  waitOf(key: string, rate: Rate | undefined): Promise<number> {
    return this.check(key, rate).then(
      () => 0,
      (error: unknown) => {
        if (!isProblem(error, 'throttled')) throw error;
        return (error.retryAfterSeconds ?? 0) * 1000;
      },
    );
  }

  async clear(key: string): Promise<void> {
    await this.rates.clear({ key });
  }

  /** False if the key's shard does not answer, or did not a moment ago. */
  private async askStore(action: 'check' | 'spend', key: string, rate: Rate): Promise<boolean> {
    if (this.outages.wait(key, RETRY) > 0) return false;
    try {
      await this.rates[action]({ key, rate, now: this.clock.now() }, { timeoutMs: PATIENCE_MS });
      return true;
    } catch (error) {
      if (!(error instanceof Problem && error.status === 503)) throw error;
      if (this.outages.wait(key, RETRY) === 0) this.outages.spend(key, RETRY);
      return false;
    }
  }

  private checkLocally(key: string, rate: Rate): void {
    this.waived.inc();
    const wait_ms = Math.ceil(this.local.wait(key, rate));
    if (wait_ms > 0) throw errorOfRefusal({ code: 'throttled', message: '', wait_ms });
  }
}
