import { Injectable } from '@nestjs/common';
import type { PasswordChange, UserPatch } from '../../api/generated/requests.js';
import { Config } from '../../platform/config/config.js';
import { Events } from '../../platform/events/events.js';
import { Clock } from '../../platform/common/clock.js';
import { Languages } from '../../platform/languages/languages.js';
import { AddressLimits } from '../../platform/limits/address-limits.js';
import { PasswordHasher } from '../../platform/passwords/password-hasher.js';
import { checkNewPassword } from '../../platform/passwords/password-policy.js';
import { TaskWorker } from '../../platform/tasks/task-worker.js';
import { actorOf } from './actors.js';
import { RegistrationPolicy } from './registration-policy.js';
import { isPermitted } from './authorize.js';
import type { Caller } from './caller.js';
import { emailClaimOf, foldEmail, parseEmail } from './email.js';
import { parseLogin, parseNewLogin } from './login.js';
import { noSuchUser } from './problems.js';
import { patchTextOf } from './profile.js';
import { Reauthentication, type Target } from './reauthentication.js';
import type { UserRecord } from './user-record.js';
import { UserUpdates } from './user-updates.js';
import { type UserChange, UsersRepository } from './users.repository.js';
import { StaffGuard } from './staff-guard.js';

@Injectable()
export class UsersService {
  constructor(
    private readonly users: UsersRepository,
    private readonly updates: UserUpdates,
    private readonly hasher: PasswordHasher,
    private readonly reauthentication: Reauthentication,
    private readonly registrationPolicy: RegistrationPolicy,
    private readonly guard: StaffGuard,
    private readonly limits: AddressLimits,
    private readonly languages: Languages,
    private readonly worker: TaskWorker,
    private readonly events: Events,
    private readonly clock: Clock,
    private readonly config: Config,
  ) {}

  async get(login: string): Promise<UserRecord> {
    const user = await this.users.findByLogin(parseLogin(login).key);
    if (user === undefined) throw noSuchUser();
    return user;
  }

  async changePassword(target: Target, { password, currentPassword }: PasswordChange): Promise<void> {
    await checkNewPassword(password, parseLogin(target.login).key, this.config);
    const expect = await this.reauthentication.confirm(target, currentPassword);
    const { key, uuid } = await this.subjectOf(target);
    const change = {
      ...this.contextOf(target),
      expect: { uuid, ...expect },
      password_hash: await this.hasher.hash(password, target.origin.network),
      keep_token_hash: 'tokenHash' in target.caller ? target.caller.tokenHash : undefined,
    };
    const user = await this.updates.apply(key, change, false, actorOf(target));
    this.events.emit('password.changed', actorOf(target), { login: user.login });
    if (user.email) this.worker.wake();
  }

  async patch(target: Target, patch: UserPatch): Promise<UserRecord> {
    const { caller, origin } = target;
    const profile_patch = patchTextOf(patch.profile, 'profile');
    const email = changedEmail(patch.email, caller);
    const login = changedLogin(patch.login, caller);
    if (email === false && caller.kind === 'user' && this.config.get('requireVerifiedEmail'))
      this.registrationPolicy.checkAddress(undefined);
    // Without a token, anyone could put an outside address in place of the one that was let in.
    if (email && caller.kind === 'anonymous') this.registrationPolicy.checkAddress(email);
    const isSensitive = email !== undefined || login !== undefined;
    const expect = await this.reauthentication.confirm(target, patch.currentPassword, isSensitive);
    if (email && caller.kind === 'user') await this.limits.countMail(origin, foldEmail(email));

    const before = await this.subjectOf(target);
    const change = {
      ...this.contextOf(target),
      expect: { uuid: before.uuid, ...expect },
      login,
      email,
      email_claim: email ? emailClaimOf(email) : undefined,
      profile_patch,
    };
    const isByStaff = isPermitted(caller, 'users.edit');
    const user = await this.updates.apply(before.key, change, isByStaff, actorOf(target));
    const [actor, named] = [actorOf(target), { login: user.login }];
    if (user.login !== before.login)
      this.events.emit('login.changed', actor, { ...named, former: before.login });
    if (patch.profile !== undefined) this.events.emit('profile.changed', actor, named);
    if (email !== undefined) this.events.emit('email.changed', actor, named);
    if (isSensitive) this.worker.wake();
    return user;
  }

  async delete(target: Target, currentPassword: string | null | undefined): Promise<void> {
    const expect = await this.reauthentication.confirm(target, currentPassword);
    const { key, uuid } = await this.subjectOf(target);
    const is_by_user = target.caller.kind === 'user';
    await this.users.delete(
      { key, expect: { uuid, ...expect }, is_by_user, now: this.clock.now() },
      actorOf(target),
    );
    this.events.emit('user.deleted', actorOf(target), { login: parseLogin(target.login).text, uuid });
    if (is_by_user) this.worker.wake();
  }

  private async subjectOf(target: Target): Promise<UserRecord> {
    if (target.caller.kind === 'user') return target.caller.user;
    const user = await this.get(target.login);
    if (target.uuid !== undefined && target.uuid !== user.uuid) throw noSuchUser();
    this.guard.check(actorOf(target), user);
    return user;
  }

  private contextOf({ caller, origin }: Target): Pick<UserChange, 'now' | 'mail_rate' | 'language'> {
    const now = this.clock.now();
    if (caller.kind !== 'user') return { now };
    return { now, mail_rate: this.config.get('userMailLimit'), language: this.languages.usedBy(origin) };
  }
}

/** A form that sends the user's own address back unchanged is not changing it. */
function changedEmail(typed: string | null | undefined, caller: Caller): string | false | undefined {
  if (typed === undefined) return undefined;
  const email = typed === null ? false : parseEmail(typed);
  return caller.kind === 'user' && email === (caller.user.email ?? false) ? undefined : email;
}

function changedLogin(typed: string | undefined, caller: Caller): UserChange['login'] {
  if (typed === undefined) return undefined;
  const login = parseNewLogin(typed);
  return caller.kind === 'user' && login.text === caller.user.login ? undefined : login;
}
