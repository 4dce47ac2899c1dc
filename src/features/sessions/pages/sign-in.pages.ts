import { Injectable } from '@nestjs/common';
import type { IssuedToken } from '../../../api/generated/replies.js';
import { SessionsService } from '../sessions.service.js';
import { ProviderDirectory } from '../../social/provider-directory.js';
import { Admission } from '../../users/admission.js';
import { FactorPolicy } from '../../users/factor-policy.js';
import { Registrar } from '../../users/registrar.js';
import { type Entrance, signInAt } from './sign-in-flow.js';
import { type Content, markup } from '../../../ui/html.js';
import type { PageRouter } from '../../../ui/router.js';
import { passkeyButton } from '../../factors/pages/second-step.pages.js';
import { UserGate } from './user-gate.js';
import { type Field, form } from '../../../ui/form.js';
import {
  buttonLink,
  links,
  loginOrAddressField,
  newPasswordField,
  passwordField,
} from '../../../ui/parts.js';
import { registeredProfileOf, registrationFields } from '../../users/pages/profile-form.js';
import type { Outcome, Page, Visit } from '../../../ui/visit.js';

/** Signing in and registering. Both lead on to `return_to`, or else to the application or the account. */
@Injectable()
export class EntrancePages implements Entrance {
  readonly path = '/sign-in';
  readonly wantsConsole = false;

  constructor(
    private readonly registrar: Registrar,
    private readonly admission: Admission,
    private readonly sessions: SessionsService,
    private readonly providers: ProviderDirectory,
    private readonly policy: FactorPolicy,
    private readonly gate: UserGate,
  ) {}

  addTo(router: PageRouter<undefined>): void {
    router.form(
      '/sign-in',
      async (visit) => {
        const wantsForm = visit.failure !== undefined || visit.query.has('again') || visit.query.has('error');
        const caller = wantsForm ? undefined : await this.gate.find(visit);
        return caller ? onwardFrom(visit, this.policy.isConfined(caller)) : this.page(visit);
      },
      (visit) =>
        signInAt(this, visit, (arrival) =>
          this.sessions.signInByEither(visit.text('login'), visit.text('password'), arrival),
        ),
    );
    router.form(
      '/register',
      (visit) => (isOpen(visit) ? this.registerPage(visit) : closedPage(visit)),
      (visit) => this.register(visit),
    );
  }

  carried(visit: Visit): Record<string, string | undefined> {
    return { return_to: visit.returnTo(), again: visit.optional('again') && '1' };
  }

  enter(visit: Visit, { authToken, mustEnrol = false }: IssuedToken, done?: string): Outcome {
    visit.newCookies.push(visit.site.cookies.writeSession(authToken));
    return onwardFrom(visit, mustEnrol, done);
  }

  private async register(visit: Visit): Promise<Outcome> {
    const [return_to, email] = [visit.returnTo(), visit.text('email').trim() || undefined];
    const registration = {
      login: visit.text('login'),
      password: visit.text('password'),
      email,
      profile: registeredProfileOf(visit),
    };
    await this.registrar.register(registration, visit.origin, return_to);
    if (this.admission.needsAddress)
      return visit.redirectTo('/sign-in', { done: 'mailed', again: '1', return_to });
    // The account exists now, so a sign-in that fails must not look like a registration that did.
    try {
      const { login, password } = registration;
      const formerSessions = visit.site.cookies.readSessions(visit.request);
      const issued = await this.sessions.signIn(
        { login, password },
        { origin: visit.origin, formerSessions },
      );
      return this.enter(visit, issued, email ? 'mailed' : 'registered');
    } catch {
      return visit.redirectTo('/sign-in', { done: 'registered', return_to });
    }
  }

  private providerButtons(visit: Visit): Content {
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
${links([visit.href('/forgot', onward), visit.say('forgot.title')], isOpen(visit) && [visit.href('/register', onward), visit.say('register.title')])}`,
    };
  }

  private registerPage(visit: Visit): Page {
    const hidden = { return_to: visit.returnTo() };
    const { needsAddress } = this.admission;
    const fields: Field[] = [
      { name: 'login', label: visit.say('label.login'), autocomplete: 'username' },
      {
        name: 'email',
        label: visit.say('label.email'),
        type: 'email',
        autocomplete: 'email',
        isOptional: !needsAddress,
        hint: visit.say(needsAddress ? 'register.email_required' : 'register.email_optional'),
      },
      newPasswordField(visit, visit.say('label.password')),
      ...registrationFields(visit),
    ];
    return {
      title: visit.say('register.title'),
      body: markup`${form(visit, { action: '/register', button: visit.say('register.button'), fields, hidden })}
${this.providerButtons(visit)}
${links([visit.href('/sign-in', hidden), visit.say('register.have_account')])}`,
    };
  }
}

const isOpen = ({ site }: Visit): boolean => site.config.get('registration') === 'open';

function onwardFrom(visit: Visit, mustEnrol: boolean, done?: string): Outcome {
  const return_to = visit.returnTo();
  if (mustEnrol) return visit.redirectTo('/account/security', { return_to });
  return { redirect: return_to ?? visit.site.config.get('appUrl') ?? visit.href('/account', { done }) };
}

function closedPage(visit: Visit): Page {
  if (visit.failure) visit.failure.isShown = true;
  return {
    title: visit.say('register.closed'),
    body: markup`<p>${visit.say('problem.registration_closed')}</p>
${links([visit.href('/sign-in', { return_to: visit.returnTo() }), visit.say('sign_in.back')])}`,
  };
}
