import { Injectable } from '@nestjs/common';
import { Clock } from '../../platform/common/clock.js';
import { Problem } from '../../platform/common/problem.js';
import { Config } from '../../platform/config/config.js';
import type { FactorChangeName } from '../../platform/events/catalogue.js';
import { Events } from '../../platform/events/events.js';
import { TaskWorker } from '../../platform/tasks/task-worker.js';
import { userActor } from '../users/actors.js';
import type { SignedInUser, UserRequest } from '../users/caller.js';
import { FactorPolicy } from '../users/factor-policy.js';
import { mustGivePassword, Reauthentication, RECENT_SIGN_IN_MINUTES } from '../users/reauthentication.js';
import { type FactorChange, FactorsRepository, type FactorSummary } from './factors.repository.js';

/** What all kinds of factor share: the list of them, who may change them, and telling of a change. */
@Injectable()
export class FactorsService {
  constructor(
    private readonly repository: FactorsRepository,
    private readonly policy: FactorPolicy,
    private readonly reauthentication: Reauthentication,
    private readonly worker: TaskWorker,
    private readonly events: Events,
    private readonly clock: Clock,
    private readonly config: Config,
  ) {}

  list({ user: { key, uuid } }: SignedInUser): Promise<FactorSummary> {
    return this.repository.list({ key, expect: { uuid }, now: this.clock.now() });
  }

  /** Whether the session can change factors with no further proof. */
  isFreshEnough(caller: SignedInUser, factors: FactorSummary): boolean {
    return (
      this.hasPassedLately(caller) ||
      !(this.isGuarded(caller, factors) || this.reauthentication.isOld(caller))
    );
  }

  /** A factor that is turned on after this check ends the session, which the store then misses. */
  async authorize(
    { caller, origin, currentPassword }: UserRequest,
    { addsWayIn = false } = {},
  ): Promise<FactorChange> {
    const hasPassed = this.hasPassedLately(caller);
    if (!hasPassed && this.isGuarded(caller, await this.list(caller))) {
      throw new Problem(
        'reauthentication_required',
        `This needs a sign-in with the second factor in the last ${RECENT_SIGN_IN_MINUTES} minutes; sign in again`,
      );
    }
    const target = { login: caller.user.login, caller, origin };
    const needsProof =
      (addsWayIn && mustGivePassword(caller)) || (!hasPassed && this.reauthentication.isOld(caller));
    const proven = await this.reauthentication.confirm(target, currentPassword, needsProof);
    const change = this.changeBy(caller);
    return { ...change, expect: { ...proven, ...change.expect } };
  }

  /** For the second half of a change whose first half was authorized. */
  changeBy({ user, tokenHash }: SignedInUser): FactorChange {
    return {
      key: user.key,
      expect: { token_hash: tokenHash },
      needs_factor: this.policy.requiresFactorOf(user),
      mail_rate: this.config.get('userMailLimit'),
      now: this.clock.now(),
    };
  }

  emitChange({ caller: { user }, origin }: UserRequest, change: FactorChangeName): void {
    this.events.emit('factors.changed', userActor(user.login, origin), { login: user.login, change });
    if (user.email) this.worker.wake();
  }

  async forgetBrowser(request: UserRequest, id: string): Promise<void> {
    const { key, expect } = this.changeBy(request.caller);
    await this.repository.forgetBrowser({ key, expect, id: id.toLowerCase() }, request.origin);
    this.emitChange(request, 'browser_forgotten');
  }

  private hasPassedLately({ session }: SignedInUser): boolean {
    return this.reauthentication.isRecent(session.factor_at ?? 0);
  }

  private isGuarded({ user }: SignedInUser, { totp, passkeys }: FactorSummary): boolean {
    return (
      totp !== undefined ||
      (this.policy.requiresFactorOf(user) && passkeys.some((each) => each.verifies_user))
    );
  }
}
