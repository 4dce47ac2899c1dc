import { Inject, Injectable } from '@nestjs/common';
import type { IdentityProof } from '../../api/generated/requests.js';
import { Events } from '../../platform/events/events.js';
import { Claims } from '../../platform/claims/claims.js';
import { Clock } from '../../platform/common/clock.js';
import type { Origin } from '../../platform/common/origin.js';
import { Problem } from '../../platform/common/problem.js';
import { SETTINGS, type Settings } from '../../platform/config/settings.js';
import type { Expectation } from '../../platform/store/procedures.js';
import { userActor } from '../users/actors.js';
import type { SignedInUser } from '../users/caller.js';
import { FactorPolicy } from '../users/factor-policy.js';
import { Reauthentication } from '../users/reauthentication.js';
import { labelOf } from './identity.js';
import { Proofs } from './proofs.js';
import { SocialRepository } from './social.repository.js';
import type { Identity, LinkedIdentities } from '../../platform/store/records.js';

/** Linking and unlinking change the ways into an account, so they need a recent sign-in or the password. */
@Injectable()
export class IdentitiesService {
  constructor(
    private readonly repository: SocialRepository,
    private readonly claims: Claims,
    private readonly proofs: Proofs,
    private readonly policy: FactorPolicy,
    private readonly reauthentication: Reauthentication,
    private readonly events: Events,
    private readonly clock: Clock,
    @Inject(SETTINGS) private readonly settings: Settings,
  ) {}

  list(key: string): Promise<LinkedIdentities> {
    return this.repository.list(key);
  }

  async link(caller: SignedInUser, form: IdentityProof, origin: Origin): Promise<void> {
    const { key, login } = caller.user;
    const expect = await this.reauthentication.confirm({ login, caller, origin }, form.currentPassword);
    const provider = await this.proofs.redeem(form.code, form.codeVerifier, (identity) =>
      this.claim(key, identity, expect),
    );
    this.events.emit('identity.linked', userActor(login, origin), { login, provider });
  }

  /** Gives the provider's name. */
  private async claim(key: string, identity: Identity, expect: Expectation): Promise<string> {
    const { provider } = identity;
    const { holderKey = key } = await this.claims.acquire(identity.claim, key, (stamp) =>
      this.repository.link({
        key,
        expect,
        provider,
        stamp,
        label: labelOf(identity),
        mail_rate: this.settings.userMailLimit,
        now: this.clock.now(),
      }),
    );
    if (holderKey !== key) throw new Problem('identity_taken', 'That account is linked to another user');
    return provider;
  }

  async unlink(
    caller: SignedInUser,
    provider: string,
    currentPassword: string | null | undefined,
    origin: Origin,
  ): Promise<void> {
    const { key, login } = caller.user;
    await this.repository.unlink({
      key,
      provider,
      expect: await this.reauthentication.confirm({ login, caller, origin }, currentPassword),
      ...this.policy.waysIn,
    });
    this.events.emit('identity.unlinked', userActor(login, origin), { login, provider });
  }
}
