import { Injectable } from '@nestjs/common';
import { form } from '../../../ui/form.js';
import { type Content, markup } from '../../../ui/html.js';
import { buttonLink, links, loginOrAddressField, passwordField } from '../../../ui/parts.js';
import { PageRouter } from '../../../ui/router.js';
import { type Outcome, type Page, Visit } from '../../../ui/visit.js';
import { passkeyButton, SecondStepPages } from '../../factors/pages/second-step.pages.js';
import { ProviderDirectory } from '../../social/provider-directory.js';
import { type Authentication, Authenticator } from '../authenticator.js';
import { SessionsService } from '../sessions.service.js';
import { parseToken, type TokenLookup } from '../token.js';
import { addSignInForm, type SignInFlow } from './sign-in-flow.js';
import { toStep, UserGate } from './user-gate.js';
import { parseLoginOrEmail } from '../../users/known-names.js';

/** `/sign-in` knows what comes next for any browser: the form, a step that is due, or the way on. */
@Injectable()
export class SignInPages implements SignInFlow {
  readonly root = '';
  readonly wantsConsole = false;

  constructor(
    private readonly sessions: SessionsService,
    private readonly authenticator: Authenticator,
    private readonly providers: ProviderDirectory,
    private readonly secondStep: SecondStepPages,
    private readonly gate: UserGate,
  ) {}

  addTo(router: PageRouter<undefined>): void {
    const show = async (visit: Visit): Promise<Outcome> => {
      const wantsForm = visit.failure !== undefined || visit.query.has('again') || visit.query.has('error');
      return this.next(visit, wantsForm ? undefined : await this.gate.find(visit));
    };
    addSignInForm(router, this, '/sign-in', show, (visit, request) =>
      this.sessions.signIn(parseLoginOrEmail(visit.text('login')), visit.text('password'), request),
    );
    this.secondStep.addTo(router, this);
    router.get('/', async (visit) =>
      visit.redirectTo((await this.gate.find(visit)) ? '/account' : '/sign-in'),
    );
  }

  carried(visit: Visit): Record<string, string | undefined> {
    return { return_to: visit.returnTo(), again: visit.optional('again') && '1' };
  }

  async enter(visit: Visit, authToken: string, done?: string): Promise<Outcome> {
    const found = await this.authenticator.byToken(parseToken(authToken) as TokenLookup);
    if (found === undefined) return visit.redirectTo('/sign-in', this.carried(visit));
    visit.newCookies.push(visit.site.cookies.writeSession(authToken));
    return this.next(visit, found, done);
  }

  private next(visit: Visit, found: Authentication, done?: string): Outcome {
    if (found === undefined) return this.page(visit);
    const return_to = visit.returnTo();
    if (found.kind === 'pending') return toStep(visit, found, return_to);
    return { redirect: return_to ?? visit.site.config.get('appUrl') ?? visit.href('/account', { done }) };
  }

  providerButtons(visit: Visit): Content {
    const { publicUrl } = visit.site;
    // Back through the sign-in page, which shows a failure and passes a success on.
    const back = new URL(publicUrl.of('/ui/sign-in'));
    const onward = visit.returnTo();
    if (onward !== undefined) back.searchParams.set('return_to', onward);
    const query = new URLSearchParams({ return_to: back.href });
    const buttons = this.providers
      .list()
      .map(({ name, label }) =>
        buttonLink(
          publicUrl.of(`/v1/oauth/${name}/start?${query.toString()}`),
          visit.say('sign_in.with', { provider: label }),
        ),
      );
    return (
      buttons.length > 0 &&
      markup`<p class="or">${visit.say('sign_in.or')}</p><div class="stack">${buttons}</div>`
    );
  }

  page(visit: Visit): Page {
    const [hidden, onward] = [this.carried(visit), { return_to: visit.returnTo() }];
    const fields = [
      { ...loginOrAddressField(visit, 'username webauthn'), value: visit.optional('login_hint') },
      passwordField(visit),
    ];
    return {
      title: visit.say('sign_in.title'),
      script: 'passkeys',
      body: markup`${form(visit, { action: '/sign-in', button: visit.say('sign_in.button'), fields, hidden })}
${passkeyButton(visit, this)}
${visit.site.config.get('emailSignIn') && buttonLink(visit.href('/sign-in/email', hidden), visit.say('mailed_code.title'))}
${this.providerButtons(visit)}
${links([visit.href('/forgot', onward), visit.say('forgot.title')], visit.site.config.get('registration') === 'open' && [visit.href('/register', onward), visit.say('register.title')])}`,
    };
  }
}
