import { Injectable } from '@nestjs/common';
import type { PasswordReset } from '../../api/generated/requests.js';
import { withResult } from '../../platform/common/form-post.js';
import { Config } from '../../platform/config/config.js';
import { Events } from '../../platform/events/events.js';
import { Claims } from '../../platform/claims/claims.repository.js';
import { Clock } from '../../platform/common/clock.js';
import { type Origin, withoutForm } from '../../platform/common/origin.js';
import { Languages } from '../../platform/languages/languages.js';
import { AddressLimits } from '../../platform/limits/address-limits.js';
import { PasswordHasher } from '../../platform/passwords/password-hasher.js';
import { checkNewPassword } from '../../platform/passwords/password-policy.js';
import { isRefusal } from '../../platform/store/store.js';
import { TaskWorker } from '../../platform/tasks/task-worker.js';
import { anonymousActor } from '../users/actors.js';
import { emailClaimOf } from '../users/email.js';
import { beginEvenPause } from '../users/even-pause.js';
import { FactorPolicy } from '../users/factor-policy.js';
import { KnownNames, type Names } from '../users/known-names.js';
import { type Login, loginKeyOf } from '../users/login.js';
import { LoginFollower } from '../users/login-follower.js';
import { emailTaken } from '../users/problems.js';
import { explainRefusal } from '../users/refusals.js';
import { UsersRepository } from '../users/users.repository.js';
import { invalidLink, Links } from './links.js';
import { type LinkDetails, LinksRepository } from './links.repository.js';
import { JsonText, mergeJson } from '../../platform/common/json-text.js';
import { ProfileSchema } from '../users/profile-schema.js';
import { checkProfile } from '../users/profile.js';
import { UnconfirmedAddresses } from '../users/unconfirmed-addresses.js';

@Injectable()
export class RecoveryService {
  constructor(
    private readonly links: Links,
    private readonly repository: LinksRepository,
    private readonly users: UsersRepository,
    private readonly knownNames: KnownNames,
    private readonly unconfirmed: UnconfirmedAddresses,
    private readonly schema: ProfileSchema,
    private readonly policy: FactorPolicy,
    private readonly languages: Languages,
    private readonly claims: Claims,
    private readonly follower: LoginFollower,
    private readonly hasher: PasswordHasher,
    private readonly limits: AddressLimits,
    private readonly worker: TaskWorker,
    private readonly events: Events,
    private readonly clock: Clock,
    private readonly config: Config,
  ) {}

  /**
   * A link that was mailed also proves the address, unless another user has it.
   * @param profilePatch What an invited user adds to their profile.
   */
  async reset(
    { token, password }: PasswordReset,
    origin: Origin,
    profilePatch?: JsonText,
  ): Promise<LinkDetails | undefined> {
    const { user, tokenHash } = await this.links.inspect(token, 'reset_password');
    await checkNewPassword(password, loginKeyOf(user), this.config);
    if (profilePatch) {
      const merged = mergeJson(user.profile, profilePatch.text);
      checkProfile(new JsonText(merged));
      this.schema.checkReadOnly(user.profile, merged);
      this.schema.check(merged);
    }
    const change = {
      token_hash: tokenHash,
      profile_patch: profilePatch?.text,
      password_hash: await this.hasher.hash(password, origin.network),
      network: origin.network,
      needs_factor: this.policy.requiresFactorOf(user),
      language: this.languages.usedBy(origin),
      mail_rate: this.config.get('userMailLimit'),
      now: this.clock.now(),
    };
    const [actor, named] = [anonymousActor(origin), { login: user.login }];
    const write = async (stamp?: string): Promise<void> => {
      const isDone = await this.repository.resetPassword(
        user.key,
        { ...change, stamp },
        withResult(origin, user.link),
      );
      if (!isDone) throw invalidLink();
      if (stamp !== undefined) this.events.emit('email.verified', actor, named);
    };
    await (user.link && user.email && !user.email_verified
      ? this.claims.acquireOrKeep(emailClaimOf(user.email), user.key, write, write)
      : write());
    this.events.emit('password.reset', actor, named);
    await this.follower.catchUp(user);
    this.worker.wake();
    return user.link;
  }

  async revertEmail(token: string, origin: Origin): Promise<void> {
    const { user, tokenHash } = await this.links.inspect(token, 'revert_email');
    const email_claim = emailClaimOf(user.link?.undo?.email ?? '');
    const write = (stamp?: string): Promise<unknown> =>
      this.repository.revertEmail(
        user.key,
        { token_hash: tokenHash, email_claim, stamp, now: this.clock.now() },
        origin,
      );
    await this.claims
      .acquireOrKeep(email_claim, user.key, write, () => Promise.reject(emailTaken()))
      .catch((error: unknown) => {
        if (isRefusal(error, 'not_found')) throw invalidLink();
        explainRefusal(error);
      });
    this.events.emit('email.reverted', anonymousActor(origin), { login: user.login });
    const login = user.recent?.former_login ?? user.login;
    if (login !== user.login)
      this.events.emit('login.changed', anonymousActor(origin), { login, former: user.login });
    this.worker.wake();
  }

  /** Mails a link to the account's stored address, if there is such an account. */
  async requestReset({ login, email }: Names, origin: Origin, returnTo?: string): Promise<void> {
    const pause = beginEvenPause();
    await this.limits.countMail(origin);
    const request = {
      mail_rate: this.config.get('userMailLimit'),
      return_to: returnTo,
      language: this.languages.usedBy(origin),
      now: this.clock.now(),
    };
    const home = login && ((await this.claims.find(login.key))?.user_key ?? login.key);
    if (home !== undefined)
      await this.repository.requestReset({ ...request, key: home, login_key: login?.key }, origin);
    if (email !== undefined) {
      const claim = await this.claims.find(emailClaimOf(email));
      // With nobody to mail, the same write is made under a stamp that nobody holds.
      const isMailed =
        claim !== undefined && claim.user_key === home && (await this.isCurrentLogin(home, login));
      await this.repository.requestReset(
        {
          ...request,
          key: claim?.user_key ?? emailClaimOf(email),
          stamp: claim === undefined || isMailed ? '' : claim.stamp,
        },
        withoutForm(origin),
      );
      // An invited user may know only their address. Where it is also a login, they were found by that.
      await this.unconfirmed.remind(email, origin, { returnTo, isInvitationOnly: true, exceptKey: home });
    }
    const known = await this.knownNames.filter({ login, email });
    this.events.emit('reset.requested', anonymousActor(origin), { login: known });
    await pause;
    this.worker.wake();
  }

  private async isCurrentLogin(home: string, login: Login | undefined): Promise<boolean> {
    const user = await this.users.get({ key: home });
    return user !== undefined && loginKeyOf(user) === login?.key;
  }
}
