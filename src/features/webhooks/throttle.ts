import type { Holds } from '../../platform/store/reports.js';

const AT_ONCE = 32;
const FIRST_HOLD_MS = 1000;
const MAX_OWN_HOLD_MS = 60_000;
export const MAX_PAUSE_MS = 3_600_000;

/** How fast a receiver may be sent to, by what it has answered to this copy and to the others. */
export class Throttle {
  readonly holds: Holds = {};
  /** After an overload it starts again from one, and rises with each success. */
  atOnce = AT_ONCE;
  private overloads = 0;

  adopt({ paused, slowed }: Holds): void {
    if (paused && paused.set_at > (this.holds.paused?.set_at ?? 0)) this.holds.paused = paused;
    if (slowed && slowed.set_at > (this.holds.slowed?.set_at ?? 0)) {
      this.holds.slowed = slowed;
      if (slowed.is_on) this.atOnce = 1;
    }
  }

  onSuccess(sentAt: number): void {
    if (this.isBeforeSlowdown(sentAt)) return;
    this.overloads = 0;
    this.atOnce = Math.min(this.atOnce + 1, AT_ONCE);
  }

  /** True if this pauses it. The answer to an attempt from before a resume does not. */
  onGone(sentAt: number): boolean {
    const { paused } = this.holds;
    if (paused && (paused.is_on || paused.set_at >= sentAt)) return false;
    this.holds.paused = { set_at: sentAt, is_on: true };
    return true;
  }

  /** @param askedMs The receiver's Retry-After. */
  onOverload(sentAt: number, now: number, askedMs = 0): void {
    // Attempts that were under way together count as one.
    if (!this.isBeforeSlowdown(sentAt)) this.overloads++;
    const ownMs = Math.min(FIRST_HOLD_MS * 2 ** Math.max(this.overloads - 1, 0), MAX_OWN_HOLD_MS);
    const { set_at = 0, ends_at = 0 } = this.holds.slowed ?? {};
    const end = Math.max(ends_at, now + Math.min(Math.max(ownMs, askedMs), MAX_PAUSE_MS));
    this.adopt({ slowed: { set_at: Math.max(now, set_at + 1), is_on: true, ends_at: end } });
  }

  private isBeforeSlowdown(sentAt: number): boolean {
    return this.holds.slowed?.is_on === true && sentAt <= this.holds.slowed.set_at;
  }
}
