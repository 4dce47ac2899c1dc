import { Injectable } from '@nestjs/common';
import type { Ban } from '../../api/generated/requests.js';
import { Clock } from '../../platform/common/clock.js';
import { parseNetwork } from '../../platform/common/origin.js';
import { invalidField } from '../../platform/common/problem.js';
import { hasMoreCodePointsThan } from '../../platform/common/text.js';
import { parseTime } from '../../platform/common/times.js';
import type { Actor } from '../../platform/events/catalogue.js';
import { Events } from '../../platform/events/events.js';
import { AddressLimits } from '../../platform/limits/address-limits.js';
import { TaskWorker } from '../../platform/tasks/task-worker.js';
import { type Link, Links } from '../recovery/links.js';
import { explainRefusal } from '../users/refusals.js';
import { StaffGuard } from '../users/staff-guard.js';
import type { UserRecord } from '../users/user-record.js';
import { UsersRepository } from '../users/users.repository.js';
import { AdminRepository } from './admin.repository.js';

export const MAX_REASON_LENGTH = 500;

const EVENTS = {
  endSessions: 'sessions.ended',
  invite: 'user.invited',
  mailReset: 'reset.requested',
  mailVerification: 'verification.requested',
} as const;

export type AdminAction = keyof typeof EVENTS;

/** What staff do to one user. Each write is made only if the login is still that user's. */
@Injectable()
export class AdminService {
  constructor(
    private readonly admin: AdminRepository,
    private readonly users: UsersRepository,
    private readonly guard: StaffGuard,
    private readonly limits: AddressLimits,
    private readonly worker: TaskWorker,
    private readonly links: Links,
    private readonly events: Events,
    private readonly clock: Clock,
  ) {}

  async act(action: AdminAction, user: UserRecord, actor: Actor): Promise<void> {
    const { key, login, email } = user;
    const args = this.argsFor(user, actor);
    const provesAddress = action === 'invite' || action === 'mailVerification';
    if (provesAddress && email) await this.users.refuseAddressOfAnother(email, key);
    await this.admin[action](args, actor);
    this.events.emit(EVENTS[action], actor, { login });
    this.worker.wake();
  }

  /** @param keepsExpiry Otherwise one that has passed is lifted with the ban. */
  async enable(user: UserRecord, actor: Actor, keepsExpiry: boolean): Promise<void> {
    const { login, uuid, expires_at } = user;
    const args = this.argsFor(user, actor);
    await this.admin.enable({ ...args, keeps_expiry: keepsExpiry }, actor);
    if (!keepsExpiry && (expires_at ?? Infinity) <= args.now)
      this.events.emit('expiry.changed', actor, { login });
    this.events.emit('user.enabled', actor, { login, uuid });
  }

  async disable(user: UserRecord, ban: Ban, actor: Actor): Promise<void> {
    const args = this.argsFor(user, actor);
    const reason = ban.reason?.trim() || undefined;
    if (hasMoreCodePointsThan(reason ?? '', MAX_REASON_LENGTH))
      throw invalidField('reason', `must have at most ${MAX_REASON_LENGTH} characters`);
    const until = typeof ban.until === 'string' ? parseTime(ban.until, 'until') : undefined;
    if (until !== undefined && until <= args.now) throw invalidField('until', 'must be in the future');
    await this.admin.disable({ ...args, reason, ends_at: until }, actor);
    this.events.emit('user.disabled', actor, { login: user.login, uuid: user.uuid, until });
  }

  /**
   * Also lifts the limit of each address that the user has signed in from. Another may be a guesser's.
   * @param address One more, which staff know to be the user's.
   */
  async unlock(user: UserRecord, address: string | undefined, actor: Actor): Promise<void> {
    const args = this.argsFor(user, actor);
    const network = address === undefined ? undefined : parseNetwork(address);
    const { networks } = await this.admin.inspect(args);
    const throttled = await this.limits.findThrottled(networks);
    for (const each of [...throttled.keys(), ...(network ? [network] : [])])
      await this.limits.forgetGuesses(each);
    await this.admin.unlock({ ...args, network }, actor);
    this.events.emit('user.unlocked', actor, { login: user.login, network });
  }

  /** The second factors and the passkeys, even if one was the last way in. */
  async removeFactors(user: UserRecord, actor: Actor): Promise<void> {
    await this.admin.removeFactors(this.argsFor(user, actor), actor);
    this.events.emit('factors.changed', actor, { login: user.login, change: 'removed_by_operator' });
    this.worker.wake();
  }

  /** @param id Of a passkey, or `totp`. */
  async removeFactor(user: UserRecord, id: string, actor: Actor): Promise<void> {
    await this.admin.removeFactor({ ...this.argsFor(user, actor), id }, actor);
    const change = id === 'totp' ? 'totp_off' : 'passkey_removed';
    this.events.emit('factors.changed', actor, { login: user.login, change });
    this.worker.wake();
  }

  /** For the operator to pass on. The user needs no address. */
  async makeResetLink(user: UserRecord, actor: Actor): Promise<Link> {
    const { key, expect } = this.argsFor(user, actor);
    const link = await this.links.issue(key, 'reset_password', expect, actor).catch(explainRefusal);
    this.events.emit('reset_link.made', actor, { login: user.login });
    return link;
  }

  private argsFor(user: UserRecord, actor: Actor): { key: string; expect: { uuid: string }; now: number } {
    this.guard.check(actor, user);
    return { key: user.key, expect: { uuid: user.uuid }, now: this.clock.now() };
  }
}
