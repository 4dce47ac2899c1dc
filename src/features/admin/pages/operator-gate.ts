import { Injectable } from '@nestjs/common';
import type { IssuedToken } from '../../../api/generated/replies.js';
import { AdminToken } from '../admin-token.js';
import { ConsolePasses, type Pass } from '../console-passes.js';
import { ADMIN_ROLE } from '../../../platform/common/admin-role.js';
import { Events } from '../../../platform/events/events.js';
import { Problem } from '../../../platform/common/problem.js';
import { CONSOLE_COOKIE } from '../../sessions/cookies.js';
import { CONSOLE_LIFETIME_MS } from '../../sessions/door.js';
import { SessionsService } from '../../sessions/sessions.service.js';
import { SignOuts } from '../../sessions/sign-outs.js';
import { CONSOLE_TOKEN, parseToken } from '../../sessions/token.js';
import { actorOf, anonymousActor } from '../../users/actors.js';
import type { SignedInUser, TrustedCaller } from '../../users/caller.js';
import { FactorPolicy } from '../../users/factor-policy.js';
import { invalidToken } from '../../users/problems.js';
import { hasRole } from '../../users/roles.js';
import { type Entrance, signInAt } from '../../sessions/pages/sign-in-flow.js';
import { markup } from '../../../ui/html.js';
import type { Gate, PageRouter } from '../../../ui/router.js';
import { passkeyButton } from '../../factors/pages/second-step.pages.js';
import { type Field, form } from '../../../ui/form.js';
import { loginOrAddressField, passwordField } from '../../../ui/parts.js';
import type { Outcome, Page, Visit } from '../../../ui/visit.js';

const CONSOLE_PAGE = /^\/admin[/?](?!sign-)[!-~]*$/;

const CLUSTER_PAGE = '/admin/cluster';

@Injectable()
export class OperatorGate implements Gate<TrustedCaller>, Entrance {
  readonly path = '/admin/sign-in';
  readonly wantsConsole = true;

  constructor(
    private readonly adminToken: AdminToken,
    private readonly passes: ConsolePasses,
    private readonly sessions: SessionsService,
    private readonly signOuts: SignOuts,
    private readonly policy: FactorPolicy,
    private readonly events: Events,
  ) {}

  addTo(router: PageRouter<undefined>): void {
    const page = (visit: Visit): Page => this.page(visit);
    router.form(this.path, page, (visit) => this.signInByToken(visit));
    router.form(`${this.path}/user`, page, (visit) =>
      signInAt(this, visit, (arrival) =>
        this.sessions.signInByEither(visit.text('login'), visit.text('password'), arrival),
      ),
    );
    router.behind(this).form(
      '/admin/sign-out',
      (visit) => (visit.failure ? Promise.reject(visit.failure.problem) : visit.redirectTo('/admin')),
      async (visit, caller) => {
        await this.endCookie(visit);
        visit.eraseCookie(CONSOLE_COOKIE);
        this.events.emit('console.signed_out', actorOf({ caller, origin: visit.origin }), {});
        return visit.redirectTo(this.path, { done: 'signed_out' });
      },
    );
  }

  async admit(visit: Visit): Promise<TrustedCaller> {
    visit.formScope = visit.cookie(CONSOLE_COOKIE) ?? '';
    const operator = await this.findOperator(visit);
    if (operator && hasRole(operator.user, ADMIN_ROLE) && !this.policy.isConfined(operator))
      return { kind: 'trusted', operator: operator.user.login };

    const pass = this.passes.read(visit.formScope);
    if (pass === undefined || !(await this.isLive(pass, visit))) throw invalidToken();
    return { kind: 'trusted', adminTokenId: pass.adminTokenId };
  }

  turnAway(visit: Visit): Outcome {
    const { method, url } = visit.request;
    const page = url.slice('/ui'.length);
    return visit.redirectTo(this.path, {
      page: method === 'GET' && CONSOLE_PAGE.test(page) ? page : undefined,
    });
  }

  page(visit: Visit): Page {
    return signInPage(visit, this);
  }

  carried(visit: Visit): Record<string, string | undefined> {
    return { page: visit.optional('page') };
  }

  enter(visit: Visit, { authToken }: IssuedToken): Promise<Outcome> {
    return this.replaceCookie(visit, authToken, visit.optional('page'));
  }

  /** While its shard is down, a pass shows what is down. For more, a new sign-in gets one on another shard. */
  private async isLive({ id }: Pass, { request }: Visit): Promise<boolean> {
    try {
      return await this.passes.isListed(id);
    } catch (error) {
      if (!(error instanceof Problem && error.status === 503) || request.method === 'POST') throw error;
      return request.routeOptions.url === `/ui${CLUSTER_PAGE}`;
    }
  }

  /** The cookie of an admin who is a user is a session of its own kind, so it ends with their role or password. */
  private findOperator(visit: Visit): Promise<SignedInUser | undefined> {
    const lookup = parseToken(visit.cookie(CONSOLE_COOKIE) ?? '', CONSOLE_TOKEN);
    return this.sessions.authenticateAny(lookup ? [lookup] : []);
  }

  private async endCookie(visit: Visit): Promise<void> {
    const pass = this.passes.read(visit.cookie(CONSOLE_COOKIE) ?? '');
    if (pass) await this.passes.end(pass.id);
    const operator = await this.findOperator(visit);
    if (operator) await this.signOuts.ofCaller(operator, visit.origin);
  }

  /** No sign-out could reach the former cookie afterwards. But its shard's outage must not stop a sign-in. */
  private async replaceCookie(visit: Visit, cookie: string, page = ''): Promise<Outcome> {
    await this.endCookie(visit).catch(() => undefined);
    visit.setCookie(CONSOLE_COOKIE, cookie, CONSOLE_LIFETIME_MS);
    return visit.redirectTo(CONSOLE_PAGE.test(page) ? page : '/admin');
  }

  private async signInByToken(visit: Visit): Promise<Outcome> {
    const token = visit.text('token').trim();
    const adminTokenId = this.adminToken.identify(token);
    if (adminTokenId === undefined) {
      this.events.emit('console.sign_in_failed', anonymousActor(visit.origin), {});
      throw new Problem('invalid_credentials', 'This is not the admin token');
    }
    const { cookie, isListed } = await this.passes.issue(token);
    const actor = actorOf({ caller: { kind: 'trusted', adminTokenId }, origin: visit.origin });
    this.events.emit('console.signed_in', actor, {});
    return this.replaceCookie(visit, cookie, isListed ? visit.optional('page') : CLUSTER_PAGE);
  }
}

function signInPage(visit: Visit, entrance: Entrance): Page {
  const token: Field = {
    name: 'token',
    label: 'Admin token',
    type: 'password',
    autocomplete: 'current-password',
    answersFor: ['invalid_credentials'],
  };
  const hidden = { page: visit.optional('page') };
  const asUser = [loginOrAddressField(visit, 'username webauthn'), passwordField(visit)];
  return {
    title: 'Operator console',
    script: 'passkeys',
    body: markup`${form(visit, { action: '/admin/sign-in/user', button: 'Sign in', fields: asUser, hidden })}
${passkeyButton(visit, entrance)}
<p class="or">or</p>
${form(visit, { action: '/admin/sign-in', button: 'Open the console', tone: 'plain', fields: [token], hidden, username: 'Admin token' })}`,
  };
}
