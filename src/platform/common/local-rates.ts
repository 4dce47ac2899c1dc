const MAX_KEYS = 10_000;

/** `count` events at once, and then one each time a `count`th of the period has passed. */
export interface Rate {
  count: number;
  /** Milliseconds. */
  period: number;
}

/** Rates as the store counts them, for this process alone. Past the bound, the key that was idle longest gives way. */
export class LocalRates {
  private readonly earnedBackAt = new Map<string, number>();

  /** Milliseconds until the rate allows one more event. */
  wait(key: string, { count, period }: Rate): number {
    const debt = (this.earnedBackAt.get(key) ?? 0) - performance.now();
    return Math.max(0, debt - (period / count) * (count - 1));
  }

  spend(key: string, { count, period }: Rate): void {
    const from = Math.max(this.earnedBackAt.get(key) ?? 0, performance.now());
    this.earnedBackAt.delete(key);
    this.earnedBackAt.set(key, from + period / count);
    const [idlest = ''] = this.earnedBackAt.keys();
    if (this.earnedBackAt.size > MAX_KEYS) this.earnedBackAt.delete(idlest);
  }
}
