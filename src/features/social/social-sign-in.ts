import { withoutForm } from '../../platform/common/origin.js';
import { randomBytes, randomUUID } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { Events } from '../../platform/events/events.js';
import { Claims } from '../../platform/claims/claims.repository.js';
import { Clock } from '../../platform/common/clock.js';
import { isProblem, Problem } from '../../platform/common/problem.js';
import { Languages } from '../../platform/languages/languages.js';
import { AddressLimits } from '../../platform/limits/address-limits.js';
import { VerificationService } from '../recovery/verification.service.js';
import type { SignInResult } from '../sessions/sign-in-result.js';
import { type SignInRequest, SignInService } from '../sessions/sign-in.service.js';
import { TaskWorker } from '../../platform/tasks/task-worker.js';
import { anonymousActor } from '../users/actors.js';
import { RegistrationPolicy } from '../users/registration-policy.js';
import { foldEmail } from '../users/email.js';
import { ProfileSchema } from '../users/profile-schema.js';
import { UsersRepository } from '../users/users.repository.js';
import { labelOf } from './identity.js';
import type { Identity } from './social.repository.js';

/** Finds the user by the identity alone. An address that matches another user's proves nothing. */
@Injectable()
export class SocialSignIn {
  constructor(
    private readonly claims: Claims,
    private readonly users: UsersRepository,
    private readonly registrationPolicy: RegistrationPolicy,
    private readonly schema: ProfileSchema,
    private readonly languages: Languages,
    private readonly signIns: SignInService,
    private readonly verification: VerificationService,
    private readonly limits: AddressLimits,
    private readonly worker: TaskWorker,
    private readonly events: Events,
    private readonly clock: Clock,
  ) {}

  async signIn(identity: Identity, signInRequest: SignInRequest): Promise<SignInResult> {
    let user = await this.users.findByClaim(identity.claim);
    if (user === undefined) {
      await this.register(identity, signInRequest);
      user = await this.users.findByClaim(identity.claim);
    }
    if (user === undefined) throw new Problem('unavailable', 'The account changed during the sign-in');
    return this.signIns.proceed({
      ...signInRequest,
      user,
      way: { kind: 'provider', provider: identity.provider },
    });
  }

  /** Does nothing if a parallel sign-in was first. */
  private async register(identity: Identity, { origin, returnTo }: SignInRequest): Promise<void> {
    const { provider, name, email, email_verified: isVouchedFor } = identity;
    const conditions = this.admit(email);
    await this.limits.countRegistration(origin);
    if (email !== undefined && !isVouchedFor) await this.limits.countMail(origin, foldEmail(email));

    const key = `${provider}-${randomBytes(6).toString('hex')}`;
    const user = { key, uuid: randomUUID(), email };
    const { holderKey } = await this.claims.acquire(identity.claim, key, (stamp) =>
      this.users.create(
        {
          ...user,
          ...conditions,
          language: this.languages.usedBy(origin),
          login: key,
          profile: this.profileWith(name),
          identity: { provider, stamp, label: labelOf(identity) },
          // Where a verified address is required, the sign-in sends the link.
          sends_no_mail: isVouchedFor || this.registrationPolicy.needsAddress,
          return_to: returnTo,
          now: this.clock.now(),
        },
        withoutForm(origin),
      ),
    );
    if (holderKey !== undefined) return;
    this.events.emit('user.created', anonymousActor(origin), { login: key, uuid: user.uuid, provider });
    if (email === undefined) return;
    if (isVouchedFor)
      await this.verification.claimAddress(user, { voucher: identity.claim }, withoutForm(origin));
    else this.worker.wake();
  }

  /** There is no form on the way, so what the schema requires beyond this is left for the account page. */
  private profileWith(name: string | undefined): string {
    const profile = JSON.stringify({ name });
    const isMisfit = this.schema.errorsIn(profile).some(({ field }) => field === 'profile.name');
    return isMisfit || this.schema.readOnlyErrorsIn(undefined, profile).length > 0 ? '{}' : profile;
  }

  /** The user has filled in no field that a refusal could point at. */
  private admit(email: string | undefined): { must_verify?: true } {
    try {
      return this.registrationPolicy.admit(email);
    } catch (error) {
      if (!isProblem(error, 'invalid_request')) throw error;
      throw new Problem('registration_closed', 'The provider gave no address that may register');
    }
  }
}
