import { Injectable } from '@nestjs/common';
import type { Blocker, Mail } from '../../api/generated/replies.js';
import { Clock } from '../../platform/common/clock.js';
import { networkOf } from '../../platform/common/origin.js';
import { Config } from '../../platform/config/config.js';
import type { Actor } from '../../platform/events/catalogue.js';
import { Events } from '../../platform/events/events.js';
import { AddressLimits } from '../../platform/limits/address-limits.js';
import { HistoryService } from '../history/history.service.js';
import { SignInSteps } from '../sessions/steps.js';
import { FactorPolicy } from '../users/factor-policy.js';
import type { UserRecord } from '../users/user-record.js';
import { AdminRepository, type Inspection, type Symptoms } from './admin.repository.js';
import { findBounce, mailOf } from './mail-fates.js';

export interface Diagnosis extends Inspection {
  blockers: Blocker[];
  mail: Mail[];
}

/** A ban or an expiry, whether or not the store has applied its date yet. */
export function standingOf(user: UserRecord, now: number): Blocker[] {
  const { disabled, disabled_by_expiry, disabled_until, expires_at } = user;
  const blockers: Blocker[] = [];
  if (disabled && !disabled_by_expiry)
    blockers.push({ code: 'disabled', until: disabled_until ? new Date(disabled_until) : undefined });
  if (disabled_by_expiry || (expires_at ?? Infinity) <= now) blockers.push({ code: 'expired' });
  return blockers;
}

function locksOf({ factors }: Inspection, { locks }: Symptoms): Blocker[] {
  const codesFreeAt = factors.totp?.throttled_until;
  return [...locks, ...(codesFreeAt ? [{ free_at: codesFreeAt, network: undefined }] : [])].map(
    ({ free_at, network }) => ({ code: 'locked_out', until: new Date(free_at), address: network }),
  );
}

/** Reads a user, and says what would stop their sign-in. */
@Injectable()
export class UserInspector {
  constructor(
    private readonly admin: AdminRepository,
    private readonly history: HistoryService,
    private readonly steps: SignInSteps,
    private readonly policy: FactorPolicy,
    private readonly limits: AddressLimits,
    private readonly events: Events,
    private readonly clock: Clock,
    private readonly config: Config,
  ) {}

  async inspect({ key, uuid, login }: UserRecord, actor: Actor): Promise<Diagnosis> {
    const args = { key, expect: { uuid }, now: this.clock.now() };
    const limits = {
      free_guesses: this.config.get('guessLimit'),
      login_rate: this.config.get('loginGuessLimit'),
    };
    const from = await this.history.beginReading();
    const [inspection, symptoms] = await Promise.all([
      this.admin.inspect(args),
      this.admin.diagnose({ ...args, ...limits, from }),
    ]);
    const { user } = inspection;
    const mail = mailOf(symptoms);
    const blockers: Blocker[] = [
      ...standingOf(user, args.now),
      ...locksOf(inspection, symptoms),
      ...(await this.throttledAddresses(inspection, symptoms)),
      ...this.missingSteps(inspection, symptoms).map((code) => ({ code })),
      ...(findBounce(mail, user.email) ? [{ code: 'mail_bounced' as const }] : []),
    ];
    this.events.emit('user.read', actor, { login });
    return { ...inspection, blockers, mail };
  }

  /** Among those that the user has signed in from, or that have lately failed to. */
  private async throttledAddresses({ networks }: Inspection, { failures }: Symptoms): Promise<Blocker[]> {
    const tried = failures.flatMap(({ address }) => (address ? networkOf(address) : []));
    const waits = await this.limits.findThrottled([...networks, ...tried]);
    return Array.from(waits, ([address, waitMs]) => ({
      code: 'address_throttled',
      address,
      until: new Date(this.clock.now() + waitMs),
    }));
  }

  private missingSteps(inspection: Inspection, { was_invited }: Symptoms): Blocker['code'][] {
    const { user, factors } = inspection;
    const codes: Blocker['code'][] = [];
    if (!this.hasWayIn(inspection)) codes.push(was_invited ? 'invited' : 'no_way_in');
    // Accepting an invitation verifies the address.
    if (this.steps.next({ user })?.name === 'verify_email' && !codes.includes('invited'))
      codes.push('email_not_verified');
    const hasFactor = factors.totp !== undefined || factors.passkeys.some((each) => each.verifies_user);
    if (!hasFactor && this.policy.requiresFactorOf(user)) codes.push('factor_missing');
    return codes;
  }

  hasWayIn({ user, identities, factors }: Inspection): boolean {
    const { configured, passkey_domain } = this.policy.waysIn;
    return (
      identities.has_password ||
      identities.items.some(({ provider }) => Object.hasOwn(configured, provider)) ||
      factors.passkeys.some(({ domain }) => domain === passkey_domain) ||
      (user.email_verified && this.config.get('emailSignIn'))
    );
  }
}
