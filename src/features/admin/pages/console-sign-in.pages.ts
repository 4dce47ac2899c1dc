import { Injectable } from '@nestjs/common';
import { Problem } from '../../../platform/common/problem.js';
import { Events } from '../../../platform/events/events.js';
import { CLUSTER_PAGE } from '../../../ui/console-frame.js';
import { type Field, form } from '../../../ui/form.js';
import { markup } from '../../../ui/html.js';
import { loginOrAddressField, passwordField } from '../../../ui/parts.js';
import { PageRouter } from '../../../ui/router.js';
import { type Outcome, type Page, Visit } from '../../../ui/visit.js';
import { passkeyButton, SecondStepPages } from '../../factors/pages/second-step.pages.js';
import { CONSOLE_COOKIE } from '../../sessions/cookies.js';
import { addSignInForm, type SignInFlow } from '../../sessions/pages/sign-in-flow.js';
import { SessionsService } from '../../sessions/sessions.service.js';
import { CONSOLE_LIFETIME_MS } from '../../sessions/sign-in.service.js';
import { SignOuts } from '../../sessions/sign-outs.js';
import { CONSOLE_TOKEN, parseToken } from '../../sessions/token.js';
import { actorOf, anonymousActor } from '../../users/actors.js';
import { AdminToken } from '../admin-token.js';
import { TokenSessions } from '../token-sessions.js';
import { CONSOLE_PAGE, ConsoleGate } from './console-gate.js';
import { parseLoginOrEmail } from '../../users/known-names.js';

@Injectable()
export class ConsoleSignInPages implements SignInFlow {
  readonly root = '/admin';
  readonly wantsConsole = true;

  constructor(
    private readonly adminToken: AdminToken,
    private readonly tokenSessions: TokenSessions,
    private readonly sessions: SessionsService,
    private readonly signOuts: SignOuts,
    private readonly secondStep: SecondStepPages,
    private readonly gate: ConsoleGate,
    private readonly events: Events,
  ) {}

  addTo(router: PageRouter<undefined>): void {
    const page = (visit: Visit): Page => this.page(visit);
    router.formOverShards(
      '/admin/sign-in',
      page,
      (visit) => this.signInByToken(visit),
      (visit, issued) =>
        issued
          ? this.replaceCookie(visit, issued.cookie, issued.isListed ? visit.optional('page') : CLUSTER_PAGE)
          : visit.redirectTo('/admin/sign-in', this.carried(visit)),
    );
    addSignInForm(router, this, '/sign-in/user', page, (visit, request) =>
      this.sessions.signIn(parseLoginOrEmail(visit.text('login')), visit.text('password'), request),
    );
    this.secondStep.addTo(router, this);
    router.behind(this.gate.requiring('console.open')).repeatableForm(
      '/admin/sign-out',
      (visit) => (visit.failure ? Promise.reject(visit.failure.problem) : visit.redirectTo('/admin')),
      async (visit, { actor }) => {
        await this.endCookie(visit);
        visit.eraseCookie(CONSOLE_COOKIE);
        this.events.emit('console.signed_out', actor, {});
        return visit.redirectTo('/admin/sign-in', { done: 'signed_out' });
      },
    );
  }

  page(visit: Visit): Page {
    const token: Field = {
      name: 'token',
      label: 'Admin token',
      type: 'password',
      autocomplete: 'current-password',
      answersFor: ['invalid_credentials'],
    };
    const hidden = this.carried(visit);
    const asUser = [loginOrAddressField(visit, 'username webauthn'), passwordField(visit)];
    return {
      title: 'Operator console',
      script: 'passkeys',
      body: markup`${form(visit, { action: '/admin/sign-in/user', button: 'Sign in', fields: asUser, hidden })}
${passkeyButton(visit, this)}
<p class="or">or</p>
${form(visit, { action: '/admin/sign-in', button: 'Open the console', tone: 'plain', fields: [token], hidden, username: 'Admin token' })}`,
    };
  }

  carried(visit: Visit): Record<string, string | undefined> {
    return { page: visit.optional('page') };
  }

  /** The steps' pages are the user's own, which a session of the console does not open. */
  async enter(visit: Visit, authToken: string): Promise<Outcome> {
    const session = await this.gate.findSession(authToken);
    if (session?.kind === 'pending') throw session.problem;
    return this.replaceCookie(visit, authToken, visit.optional('page'));
  }

  private async endCookie(visit: Visit): Promise<void> {
    const cookie = visit.cookie(CONSOLE_COOKIE) ?? '';
    const tokenSession = this.tokenSessions.read(cookie);
    if (tokenSession) await this.tokenSessions.end(tokenSession.id);
    const lookup = parseToken(cookie, CONSOLE_TOKEN);
    if (lookup) await this.signOuts.ofTokens([lookup], visit.origin);
  }

  /** No sign-out could reach the former cookie afterwards. But its shard's outage must not stop a sign-in. */
  private async replaceCookie(visit: Visit, cookie: string, page = ''): Promise<Outcome> {
    if (cookie !== visit.cookie(CONSOLE_COOKIE)) await this.endCookie(visit).catch(() => undefined);
    visit.setCookie(CONSOLE_COOKIE, cookie, CONSOLE_LIFETIME_MS);
    return visit.redirectTo(CONSOLE_PAGE.test(page) ? page : '/admin');
  }

  private async signInByToken(visit: Visit): ReturnType<TokenSessions['issue']> {
    const token = visit.text('token').trim();
    const adminTokenId = this.adminToken.identify(token);
    if (adminTokenId === undefined) {
      this.events.emit('console.sign_in_failed', anonymousActor(visit.origin), {});
      throw new Problem('invalid_credentials', 'This is not the admin token');
    }
    const issued = await this.tokenSessions.issue(token);
    const actor = actorOf({ caller: { kind: 'admin_token', id: adminTokenId }, origin: visit.origin });
    this.events.emit('console.signed_in', actor, {});
    return issued;
  }
}
