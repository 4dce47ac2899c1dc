import { Injectable } from '@nestjs/common';
import { type ApiRequest, originOf } from '../../api/access.js';
import type { IssuedToken, SessionList } from '../../api/generated/replies.js';
import type { Credentials } from '../../api/generated/requests.js';
import type { SessionsHandlers } from '../../api/generated/sessions.controller.js';
import { invalidField, Problem } from '../../platform/common/problem.js';
import { Events } from '../../platform/events/events.js';
import { actorOfRequest } from '../users/actors.js';
import { signedInUserOf } from '../users/caller.js';
import { hasRole, parseRole } from '../users/roles.js';
import { userReply } from '../users/user-reply.js';
import { sessionReply } from './session-reply.js';
import { SessionsService } from './sessions.service.js';
import { issuedTokenOf } from './sign-in-result.js';
import { SignOuts } from './sign-outs.js';
import { parseEmail } from '../users/email.js';
import { parseLogin } from '../users/login.js';

// All but visible ASCII, and the percent sign itself.
const UNSAFE_IN_HEADER = /[^!-$&-~]+/g;

const forHeader = (text: string): string => text.replace(UNSAFE_IN_HEADER, encodeURIComponent);

type SessionReply = Awaited<ReturnType<SessionsHandlers['getSession']>>;

@Injectable()
export class SessionRoutes implements SessionsHandlers {
  constructor(
    private readonly sessions: SessionsService,
    private readonly signOuts: SignOuts,
    private readonly events: Events,
  ) {}

  signIn({ login, email, password, browserToken }: Credentials, request: ApiRequest): Promise<IssuedToken> {
    if (login === undefined && email === undefined) throw invalidField('login', 'is required');
    if (login !== undefined && email !== undefined)
      throw invalidField('login', 'and email must not both be given');
    const names = login === undefined ? { email: parseEmail(email ?? '') } : { login: parseLogin(login) };
    const signInRequest = { origin: originOf(request), browserTokens: [browserToken] };
    return this.sessions.signIn(names, password, signInRequest).then(issuedTokenOf);
  }

  getSession({ role }: { role?: string }, request: ApiRequest): SessionReply {
    const { user, session } = signedInUserOf(request);
    if (role !== undefined && !hasRole(user, role)) {
      const cause = `The user does not have the role ${parseRole(role)}`;
      this.events.emit('access.denied', actorOfRequest(request), {
        method: 'GET',
        route: '/v1/session',
        cause,
      });
      throw new Problem('forbidden', cause);
    }
    return {
      body: { user: userReply(user), session: sessionReply(session, session.id) },
      xUserId: user.uuid,
      xUserLogin: forHeader(user.login),
      xUserRoles: user.roles?.join() ?? '',
      xUserEmail: user.email_verified ? forHeader(user.email ?? '') : undefined,
    };
  }

  signOut(request: ApiRequest): Promise<void> {
    return this.signOuts.ofCaller(signedInUserOf(request), originOf(request));
  }

  async listSessions(request: ApiRequest): Promise<SessionList> {
    const caller = signedInUserOf(request);
    const sessions = await this.sessions.list(caller);
    return { items: sessions.map((session) => sessionReply(session, caller.session.id)) };
  }

  endSession({ id }: { id: string }, request: ApiRequest): Promise<void> {
    return this.sessions.end(signedInUserOf(request), id, originOf(request));
  }
}
