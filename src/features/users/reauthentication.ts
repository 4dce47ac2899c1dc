import { Injectable } from '@nestjs/common';
import { isStaff, STAFF_PREFIX } from '../../platform/common/staff-roles.js';
import { Clock } from '../../platform/common/clock.js';
import type { Origin } from '../../platform/common/origin.js';
import { Problem } from '../../platform/common/problem.js';
import { checkPasswordLength } from '../../platform/passwords/password-policy.js';
import { actorOf } from './actors.js';
import type { Caller } from './caller.js';
import { parseLogin } from './login.js';
import { PasswordCheck } from './password-check.js';
import { noSuchUser, wrongCurrentPassword } from './problems.js';
import type { Expectation } from './user-record.js';

export const RECENT_SIGN_IN_MINUTES = 15;

/** Whom a change concerns, and who asks for it. The caller is already known to have the right. */
export interface Target {
  login: string;
  caller: Caller;
  origin: Origin;
  /** The change is made only if the user is at one of these. */
  revisions?: string[];
  /** And only if the login is still this user's. */
  uuid?: string;
}

/** Applications see a session, and must not make a way into the console of it. */
export function mustGivePassword(caller: Caller): boolean {
  return caller.kind === 'user' && isStaff(caller.user.roles);
}

@Injectable()
export class Reauthentication {
  constructor(
    private readonly passwordCheck: PasswordCheck,
    private readonly clock: Clock,
  ) {}

  isNeededBy(caller: Caller): boolean {
    return mustGivePassword(caller) || this.isOld(caller);
  }

  isOld(caller: Caller): boolean {
    return caller.kind === 'user' && !this.isRecent(caller.session.created_at);
  }

  /** A time far ahead is from a clock that has since been set back, and would stay recent for as long. */
  isRecent(time: number): boolean {
    return Math.abs(this.clock.now() - time) <= RECENT_SIGN_IN_MINUTES * 60_000;
  }

  /** Checks `currentPassword` if it is given, and demands it for a sensitive change by an old session or an admin's. */
  async confirm(
    { login, caller, origin, revisions }: Target,
    currentPassword: string | null | undefined,
    isSensitive = true,
  ): Promise<Expectation> {
    const expectation = {
      revisions,
      token_hash: caller.kind === 'user' ? caller.tokenHash : undefined,
      without_role: isSensitive && caller.kind === 'anonymous' ? STAFF_PREFIX : undefined,
    };
    if (typeof currentPassword === 'string') {
      checkPasswordLength(currentPassword, 'currentPassword');
      const { user, matches } = await this.passwordCheck.run(
        { login: parseLogin(login) },
        currentPassword,
        origin,
        actorOf({ caller, origin }),
      );
      if (user === undefined) throw noSuchUser();
      if (!matches) throw wrongCurrentPassword();
      return { ...expectation, uuid: user.uuid, password_version: user.password_version };
    }
    if (isSensitive && this.isNeededBy(caller)) {
      throw new Problem(
        'reauthentication_required',
        mustGivePassword(caller)
          ? 'A member of staff must give currentPassword; one who has none needs a reset link first'
          : `The sign-in is over ${RECENT_SIGN_IN_MINUTES} minutes old: give currentPassword, or sign in again`,
      );
    }
    return expectation;
  }
}
