import { Injectable } from '@nestjs/common';
import { SignInPages } from '../../sessions/pages/sign-in.pages.js';
import { MAILED_CODE_LIFETIME_MS, MailedCodes } from '../mailed-codes.js';
import { addSignInForm, type SignInFlow } from '../../sessions/pages/sign-in-flow.js';
import { markup } from '../../../ui/html.js';
import type { PageRouter } from '../../../ui/router.js';
import { type Field, form } from '../../../ui/form.js';
import { codeField, links } from '../../../ui/parts.js';
import type { Page, Visit } from '../../../ui/visit.js';

const MAILED_COOKIE = 'mailed';

@Injectable()
export class MailedCodePages {
  constructor(
    private readonly codes: MailedCodes,
    private readonly signIn: SignInPages,
  ) {}

  addTo(router: PageRouter<undefined>): void {
    if (!router.site.config.get('emailSignIn')) return;
    const flow = this.signIn;
    router.form(
      '/sign-in/email',
      (visit) => addressPage(visit, flow),
      (visit) => this.codes.request(visit.text('email'), visit.origin),
      (visit, challenge) => {
        const tab = challenge && visit.setTabCookie(MAILED_COOKIE, challenge, MAILED_CODE_LIFETIME_MS);
        return visit.redirectTo('/sign-in/code', { ...flow.carried(visit), tab });
      },
    );
    const show = (visit: Visit): Page =>
      visit.tabCookie(MAILED_COOKIE) ? codePage(visit, flow) : addressPage(visit, flow);
    addSignInForm(router, flow, '/sign-in/code', show, async (visit, request) => {
      const result = await this.codes.confirm(
        visit.tabCookie(MAILED_COOKIE) ?? '',
        visit.text('code'),
        request,
      );
      visit.eraseTabCookie(MAILED_COOKIE);
      return result;
    });
  }
}

function addressPage(visit: Visit, flow: SignInFlow): Page {
  const hidden = flow.carried(visit);
  const fields: Field[] = [
    { name: 'email', label: visit.say('label.email'), type: 'email', autocomplete: 'email' },
  ];
  return {
    title: visit.say('mailed_code.title'),
    body: markup`${form(visit, { action: '/sign-in/email', button: visit.say('mailed_code.send'), fields, hidden })}
${links([visit.href('/sign-in', hidden), visit.say('sign_in.back')])}`,
  };
}

function codePage(visit: Visit, flow: SignInFlow): Page {
  const [hidden, fields] = [flow.carried(visit), [{ ...codeField(visit), takesFocus: true }]];
  return {
    title: visit.say('forgot.sent_title'),
    body: markup`<p class="quiet">${visit.say('mailed_code.sent', { lifetime: visit.words.duration(MAILED_CODE_LIFETIME_MS) })}</p>
${form(visit, { action: '/sign-in/code', button: visit.say('sign_in.button'), fields, hidden: { ...hidden, tab: visit.optional('tab') } })}
${links([visit.href('/sign-in/email', hidden), visit.say('mailed_code.again')], [visit.href('/sign-in', hidden), visit.say('sign_in.back')])}`,
  };
}
