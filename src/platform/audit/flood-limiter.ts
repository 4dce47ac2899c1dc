import { LocalRates } from '../common/local-rates.js';
import { networkOf } from '../common/origin.js';
import type { AuditType } from '../config/audit-settings.js';
import type { Actor } from '../events/catalogue.js';

const RATE = { count: 10_000, period: 3_600_000 };
const MAX_FLOODS = 1000;
// The other events that need no sign-in have limits of their own.
const REFUSALS: AuditType[] = ['access_denied', 'auth_fail'];

function sourceOf(type: AuditType, { kind, name, address }: Actor): string | undefined {
  if (kind === 'user') return `${type} by ${name}`;
  return kind === 'anonymous' && REFUSALS.includes(type) ? `${type} from ${networkOf(address)}` : undefined;
}

/** The log has a bound, so a stranger who could write to it freely could push out what admins have done. */
export class FloodLimiter {
  private readonly rates = new LocalRates();
  private readonly leftOut = new Map<string, number>();

  /** Nothing for an event that is left out. For any other, how many like it were since the last. */
  admit(type: AuditType, actor: Actor): number | undefined {
    const source = sourceOf(type, actor);
    if (source === undefined) return 0;
    const count = this.leftOut.get(source) ?? 0;
    if (this.rates.wait(source, RATE) > 0) {
      if (count > 0 || this.leftOut.size < MAX_FLOODS) this.leftOut.set(source, count + 1);
      return undefined;
    }
    this.rates.spend(source, RATE);
    this.leftOut.delete(source);
    return count;
  }
}
