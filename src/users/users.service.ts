import { randomUUID } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import type { PasswordChange, Registration, UserPatch } from '../api/generated/requests.js';
import { Clock } from '../common/clock.js';
import { Problem } from '../common/problem.js';
import { PasswordHasher } from '../passwords/password-hasher.js';
import { checkPasswordLength } from '../passwords/password-rules.js';
import type { Caller } from './caller.js';
import { parseEmail } from './email.js';
import { parseLogin, parseNewLogin } from './login.js';
import { noSuchUser, wrongCurrentPassword } from './problems.js';
import { checkProfile, checkProfilePatch } from './profile.js';
import type { UserRecord } from './records.js';
import { type Expectation, UsersRepository } from './users.repository.js';

const RECENT_SIGN_IN_MINUTES = 15;

/** Whom a change concerns, and who asks for it. The caller is already known to have the right. */
export interface Target {
  login: string;
  caller: Caller;
  /** The change is made only if the user is at one of these. */
  revisions?: string[];
}

@Injectable()
export class UsersService {
  constructor(
    private readonly users: UsersRepository,
    private readonly hasher: PasswordHasher,
    private readonly clock: Clock,
  ) {}

  async register({
    login,
    password,
    email,
    profile,
  }: Registration): Promise<{ login: string; uuid: string }> {
    const { text, key } = parseNewLogin(login);
    checkPasswordLength(password, 'password');
    if (profile) checkProfile(profile);
    const user = {
      key,
      uuid: randomUUID(),
      login: text,
      email: typeof email === 'string' ? parseEmail(email) : undefined,
      profile: profile?.text,
      password_hash: await this.hasher.hash(password),
      now: this.clock.now(),
    };
    await this.users.create(user);
    return { login: user.login, uuid: user.uuid };
  }

  async get(login: string): Promise<UserRecord> {
    const user = await this.users.find(parseLogin(login).key);
    if (user === undefined) throw noSuchUser();
    return user;
  }

  async changePassword(target: Target, { password, currentPassword }: PasswordChange): Promise<void> {
    const { key } = parseLogin(target.login);
    checkPasswordLength(password, 'password');
    await this.users.update(key, {
      expect: await this.confirm(key, target, currentPassword, true),
      password_hash: await this.hasher.hash(password),
      keep_token_hash: target.caller.tokenHash,
      now: this.clock.now(),
    });
  }

  async patch(target: Target, patch: UserPatch): Promise<UserRecord> {
    const { key } = parseLogin(target.login);
    if (patch.profile) checkProfilePatch(patch.profile);
    const email = changedEmail(patch.email, target.caller);
    return this.users.update(key, {
      expect: await this.confirm(key, target, patch.currentPassword, email !== undefined),
      email,
      profile_patch: patch.profile === null ? 'null' : patch.profile?.text,
      now: this.clock.now(),
    });
  }

  async delete(target: Target, currentPassword: string | null | undefined): Promise<void> {
    const { key } = parseLogin(target.login);
    await this.users.delete(key, await this.confirm(key, target, currentPassword, true));
  }

  /** Checks `currentPassword` if it is given, and demands it for a sensitive change by an old session. */
  private async confirm(
    key: string,
    { caller, revisions }: Target,
    currentPassword: string | null | undefined,
    isSensitive: boolean,
  ): Promise<Expectation> {
    const expectation = { revisions, token_hash: caller.kind === 'user' ? caller.tokenHash : undefined };
    if (typeof currentPassword === 'string') {
      checkPasswordLength(currentPassword, 'currentPassword');
      const user = await this.users.findWithPassword(key);
      if (user === undefined) throw noSuchUser();
      if (!(await this.hasher.verify(currentPassword, user.password_hash)).matches)
        throw wrongCurrentPassword();
      return { ...expectation, uuid: user.uuid, password_version: user.password_version };
    }
    const sessionAgeMs = caller.kind === 'user' ? this.clock.now() - caller.session.created_at : 0;
    if (isSensitive && sessionAgeMs > RECENT_SIGN_IN_MINUTES * 60_000) {
      throw new Problem(
        'reauthentication_required',
        `The sign-in is over ${RECENT_SIGN_IN_MINUTES} minutes old: give currentPassword, or sign in again`,
      );
    }
    return expectation;
  }
}

/** A form that sends the user's own address back unchanged is not changing it. */
function changedEmail(typed: string | null | undefined, caller: Caller): string | false | undefined {
  if (typed === undefined) return undefined;
  const email = typed === null ? false : parseEmail(typed);
  return caller.kind === 'user' && email === (caller.user.email ?? false) ? undefined : email;
}
