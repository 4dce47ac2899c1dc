import { Injectable } from '@nestjs/common';
import { type Field, form } from '../../../ui/form.js';
import { markup } from '../../../ui/html.js';
import { links, newPasswordField } from '../../../ui/parts.js';
import { PageRouter } from '../../../ui/router.js';
import { type Outcome, type Page, Visit } from '../../../ui/visit.js';
import { signInRequestOf } from '../../sessions/pages/sign-in-flow.js';
import { SignInPages } from '../../sessions/pages/sign-in.pages.js';
import { SessionsService } from '../../sessions/sessions.service.js';
import { issuedTokenOf } from '../../sessions/sign-in-result.js';
import { RegistrationPolicy } from '../registration-policy.js';
import { RegistrationService } from '../registration.service.js';
import { registeredProfileOf, registrationFields } from './profile-form.js';
import { parseLogin } from '../login.js';

@Injectable()
export class RegistrationPages {
  constructor(
    private readonly registration: RegistrationService,
    private readonly registrationPolicy: RegistrationPolicy,
    private readonly sessions: SessionsService,
    private readonly signIn: SignInPages,
  ) {}

  addTo(router: PageRouter<undefined>): void {
    router.form(
      '/register',
      (visit) =>
        visit.site.config.get('registration') === 'open' ? this.registerPage(visit) : closedPage(visit),
      (visit) => {
        const user = {
          login: visit.text('login'),
          password: visit.text('password'),
          email: emailIn(visit),
          profile: registeredProfileOf(visit),
        };
        return this.registration.register(user, visit.origin, visit.returnTo());
      },
      (visit) => this.enter(visit),
    );
  }

  private async enter(visit: Visit): Promise<Outcome> {
    const return_to = visit.returnTo();
    if (this.registrationPolicy.needsAddress)
      return visit.redirectTo('/sign-in', { done: 'mailed', again: '1', return_to });
    // The account exists now, so a sign-in that fails must not look like a registration that did.
    try {
      const names = { login: parseLogin(visit.text('login')) };
      const result = await this.sessions.signIn(
        names,
        visit.text('password'),
        signInRequestOf(this.signIn, visit),
      );
      return await this.signIn.enter(
        visit,
        issuedTokenOf(result).authToken,
        emailIn(visit) ? 'mailed' : 'registered',
      );
    } catch {
      return visit.redirectTo('/sign-in', { done: 'registered', return_to });
    }
  }

  private registerPage(visit: Visit): Page {
    const hidden = { return_to: visit.returnTo() };
    const { needsAddress } = this.registrationPolicy;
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
${this.signIn.providerButtons(visit)}
${links([visit.href('/sign-in', hidden), visit.say('register.have_account')])}`,
    };
  }
}

const emailIn = (visit: Visit): string | undefined => visit.text('email').trim() || undefined;

function closedPage(visit: Visit): Page {
  if (visit.failure) visit.failure.isShown = true;
  return {
    title: visit.say('register.closed'),
    body: markup`<p>${visit.say('problem.registration_closed')}</p>
${links([visit.href('/sign-in', { return_to: visit.returnTo() }), visit.say('sign_in.back')])}`,
  };
}
