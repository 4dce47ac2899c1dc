import { Injectable } from '@nestjs/common';
import { Events } from '../../platform/events/events.js';
import { Clock } from '../../platform/common/clock.js';
import type { Origin } from '../../platform/common/origin.js';
import { Problem } from '../../platform/common/problem.js';
import { checkPasswordLength } from '../../platform/passwords/password-policy.js';
import { userActor } from '../users/actors.js';
import type { SignedInUser } from '../users/caller.js';
import type { Names } from '../users/known-names.js';
import { PasswordCheck } from '../users/password-check.js';
import { wrongCredentials } from '../users/problems.js';
import type { SessionRecord } from '../users/session-record.js';
import type { SignInResult } from './sign-in-result.js';
import { type SignInRequest, SignInService } from './sign-in.service.js';
import { SessionsRepository } from './sessions.repository.js';

@Injectable()
export class SessionsService {
  constructor(
    private readonly sessions: SessionsRepository,
    private readonly passwordCheck: PasswordCheck,
    private readonly signIns: SignInService,
    private readonly events: Events,
    private readonly clock: Clock,
  ) {}

  list({ user }: SignedInUser): Promise<SessionRecord[]> {
    return this.sessions.list({ key: user.key, now: this.clock.now() });
  }

  async end({ user }: SignedInUser, id: string, origin: Origin): Promise<void> {
    const existed = await this.sessions.delete({ key: user.key, id: id.toLowerCase() }, origin);
    if (!existed) throw new Problem('not_found', 'You have no session with this id');
    this.events.emit('session.ended', userActor(user.login, origin), { login: user.login });
  }

  async signIn(names: Names, password: string, signInRequest: SignInRequest): Promise<SignInResult> {
    checkPasswordLength(password, 'password');
    const { user, matches, upgrade, pendingGuess } = await this.passwordCheck.run(
      names,
      password,
      signInRequest.origin,
      undefined,
      true,
    );
    if (!matches || user === undefined) throw wrongCredentials();
    return this.signIns.proceed({
      ...signInRequest,
      user,
      way: { kind: 'password' },
      pendingGuess,
      upgradedHash: await upgrade?.(),
    });
  }
}
