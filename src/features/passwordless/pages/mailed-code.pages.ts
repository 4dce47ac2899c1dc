import { Injectable } from '@nestjs/common';
import { MAILED_CODE_LIFETIME_MS, MailedCodes } from '../mailed-codes.js';
import { type Entrance, signInAt } from '../../sessions/pages/sign-in-flow.js';
import { markup } from '../../../ui/html.js';
import type { PageRouter } from '../../../ui/router.js';
import { type Field, form } from '../../../ui/form.js';
import { codeField, links } from '../../../ui/parts.js';
import type { Page, Visit } from '../../../ui/visit.js';

const MAILED_COOKIE = 'mailed';

@Injectable()
export class MailedCodePages {
  constructor(private readonly codes: MailedCodes) {}

  addTo(router: PageRouter<undefined>, entrance: Entrance): void {
    router.form(
      '/sign-in/email',
      (visit) => addressPage(visit, entrance),
      async (visit) => {
        const carried = entrance.carried(visit);
        visit.setCookie(
          MAILED_COOKIE,
          await this.codes.request(visit.text('email'), visit.origin),
          MAILED_CODE_LIFETIME_MS,
        );
        return visit.redirectTo('/sign-in/code', carried);
      },
    );
    router.form(
      '/sign-in/code',
      (visit) => (visit.cookie(MAILED_COOKIE) ? codePage : addressPage)(visit, entrance),
      async (visit) => {
        const challenge = visit.cookie(MAILED_COOKIE) ?? '';
        const outcome = await signInAt(entrance, visit, (arrival) =>
          this.codes.confirm(challenge, visit.text('code'), arrival),
        );
        visit.eraseCookie(MAILED_COOKIE);
        return outcome;
      },
    );
  }
}

function addressPage(visit: Visit, entrance: Entrance): Page {
  const hidden = entrance.carried(visit);
  const fields: Field[] = [
    { name: 'email', label: visit.say('label.email'), type: 'email', autocomplete: 'email' },
  ];
  return {
    title: visit.say('mailed_code.title'),
    body: markup`${form(visit, { action: '/sign-in/email', button: visit.say('mailed_code.send'), fields, hidden })}
${links([visit.href('/sign-in', hidden), visit.say('sign_in.back')])}`,
  };
}

function codePage(visit: Visit, entrance: Entrance): Page {
  const [hidden, fields] = [entrance.carried(visit), [{ ...codeField(visit), takesFocus: true }]];
  return {
    title: visit.say('forgot.sent_title'),
    body: markup`<p class="quiet">${visit.say('mailed_code.sent', { lifetime: visit.words.duration(MAILED_CODE_LIFETIME_MS) })}</p>
${form(visit, { action: '/sign-in/code', button: visit.say('sign_in.button'), fields, hidden })}
${links([visit.href('/sign-in/email', hidden), visit.say('mailed_code.again')], [visit.href('/sign-in', hidden), visit.say('sign_in.back')])}`,
  };
}
