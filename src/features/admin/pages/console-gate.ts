import { Injectable } from '@nestjs/common';
import type { Permission } from '../../../api/permissions.js';
import { messageOf } from '../../../platform/common/failures.js';
import { Problem } from '../../../platform/common/problem.js';
import { RANKS } from '../../../platform/common/staff-roles.js';
import type { Actor } from '../../../platform/events/catalogue.js';
import { CLUSTER_PAGE } from '../../../ui/console-frame.js';
import { type Gate, RedirectError } from '../../../ui/router.js';
import { type Outcome, Visit } from '../../../ui/visit.js';
import { type Authentication, Authenticator } from '../../sessions/authenticator.js';
import { CONSOLE_COOKIE } from '../../sessions/cookies.js';
import { CONSOLE_TOKEN, parseToken } from '../../sessions/token.js';
import { actorOf } from '../../users/actors.js';
import { authorize, isPermitted, operatorOf } from '../../users/authorize.js';
import type { Staff } from '../../users/caller.js';
import { invalidToken } from '../../users/problems.js';
import { TokenSessions, type TokenSession } from '../token-sessions.js';

export const CONSOLE_PAGE = /^\/admin[/?](?!sign-)[!-~]*$/;

/** A member of staff in the console. */
export interface ConsoleUser {
  caller: Staff;
  /** For the audit log. It also carries the form that is being acted on. */
  readonly actor: Actor;
}

@Injectable()
export class ConsoleGate {
  constructor(
    private readonly tokenSessions: TokenSessions,
    private readonly authenticator: Authenticator,
  ) {}

  requiring(permission: Permission): Gate<ConsoleUser> {
    return { permission, admit: (visit) => this.admit(visit, permission), whenSignedOut };
  }

  /** The cookie of an admin who is a user is a session of its own kind, so it ends with their role or password. */
  async findSession(cookie: string): Promise<Authentication> {
    const lookup = parseToken(cookie, CONSOLE_TOKEN);
    return lookup && this.authenticator.byToken(lookup);
  }

  private async admit(visit: Visit, permission: Permission): Promise<ConsoleUser> {
    const cookie = visit.cookie(CONSOLE_COOKIE) ?? '';
    const { caller, id } = await this.identify(visit, cookie);
    visit.viewer = { id, session: cookie };
    visit.staff = { ...describe(caller), may: (each) => isPermitted(caller, each) };
    const actorNow = (): Actor => actorOf({ caller, origin: visit.origin });
    try {
      authorize(caller, permission, visit.request.params);
    } catch (error) {
      const denial = { method: visit.request.method, route: `/ui${visit.route}`, cause: messageOf(error) };
      visit.site.events.emit('access.denied', actorNow(), denial);
      throw error;
    }
    return {
      caller,
      get actor() {
        return actorNow();
      },
    };
  }

  private async identify(visit: Visit, cookie: string): Promise<{ caller: Staff; id: string }> {
    const session = await this.findSession(cookie);
    if (session?.kind === 'user') return { caller: operatorOf(session.user), id: session.user.uuid };
    const tokenSession = this.tokenSessions.read(cookie);
    if (tokenSession === undefined || !(await this.isLive(tokenSession, visit))) throw invalidToken();
    return { caller: { kind: 'admin_token', id: tokenSession.adminTokenId }, id: 'admin-token' };
  }

  /** While its shard is down, a token's session shows what is down. For more, a new sign-in gets one on another shard. */
  private async isLive({ id }: TokenSession, visit: Visit): Promise<boolean> {
    const { isPost, draft, route } = visit;
    try {
      return await this.tokenSessions.isListed(id);
    } catch (error) {
      const isSaving = isPost || draft !== undefined;
      if (!(error instanceof Problem && error.status === 503) || isSaving) throw error;
      if (route !== CLUSTER_PAGE)
        throw new RedirectError(() => visit.redirectTo(CLUSTER_PAGE, { done: 'session_down' }));
      return true;
    }
  }
}

function describe(caller: Staff): { name: string; rank?: string } {
  if (caller.kind !== 'operator') return { name: 'Admin token' };
  const highest = Object.entries(RANKS).findLast(([, { role }]) => caller.roles.includes(role));
  return { name: caller.login, rank: highest?.[0] };
}

function whenSignedOut(visit: Visit): Outcome {
  if (visit.route === '/admin/sign-out' && visit.isPost)
    return visit.redirectTo('/admin/sign-in', { done: 'signed_out' });
  const page = visit.pageWithDraft;
  return visit.redirectTo('/admin/sign-in', {
    done: visit.isPost ? 'session_ended' : undefined,
    page: CONSOLE_PAGE.test(page) ? page : undefined,
  });
}
