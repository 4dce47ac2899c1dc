import { Injectable } from '@nestjs/common';
import { serializeRequestOptions } from '../../../api/generated/replies.js';
import { SecondStep } from '../second-step.js';
import { PasskeySignIn } from '../../passwordless/passkey-sign-in.js';
import { CHALLENGE_COOKIE } from '../../sessions/cookies.js';
import { Problem } from '../../../platform/common/problem.js';
import { type Entrance, signInAt } from '../../sessions/pages/sign-in-flow.js';
import { type Content, markup } from '../../../ui/html.js';
import type { PageRouter } from '../../../ui/router.js';
import { type Field, form } from '../../../ui/form.js';
import { codeField, links } from '../../../ui/parts.js';
import { passkeyForm, postedCredential } from '../../passwordless/pages/passkey-form.js';
import type { Outcome, Page, Visit } from '../../../ui/visit.js';

export function passkeyButton(visit: Visit, entrance: Entrance): Content {
  const [action, hidden] = [`${entrance.path}/passkey`, entrance.carried(visit)];
  return passkeyForm(visit, 'get', { action, button: visit.say('passkeys.sign_in'), tone: 'plain', hidden });
}

/** What every entrance has beside its own page: a passkey, and the question for the second factor. */
@Injectable()
export class SecondStepPages {
  constructor(
    private readonly secondStep: SecondStep,
    private readonly passkeys: PasskeySignIn,
  ) {}

  addTo(router: PageRouter<undefined>, entrance: Entrance): void {
    const { path } = entrance;
    router.get(`${path}/passkey/options`, async () => ({
      json: serializeRequestOptions(await this.passkeys.options()),
    }));
    router.form(
      `${path}/passkey`,
      (visit) => entrance.page(visit),
      (visit) =>
        signInAt(entrance, visit, (arrival) => this.passkeys.signIn(postedCredential(visit), arrival)),
    );
    for (const step of ['factor', 'recovery'] as const)
      router.form(
        `${path}/${step}`,
        (visit) => this.show(visit, entrance, step),
        (visit) => this.answer(visit, entrance),
      );
  }

  private async answer(visit: Visit, entrance: Entrance): Promise<Outcome> {
    const challenge = visit.cookie(CHALLENGE_COOKIE) ?? '';
    const answer = { challenge, code: visit.text('code'), trustBrowser: visit.form.has('trust') };
    const outcome = await signInAt(entrance, visit, (arrival) => this.secondStep.answer(answer, arrival));
    visit.eraseCookie(CHALLENGE_COOKIE);
    return outcome;
  }

  private async show(visit: Visit, entrance: Entrance, step: 'factor' | 'recovery'): Promise<Page> {
    try {
      const { methods } = await this.secondStep.inspect(
        visit.cookie(CHALLENGE_COOKIE) ?? '',
        entrance.wantsConsole,
      );
      return secondStepPage(visit, entrance, step, methods);
    } catch (problem) {
      if (!(problem instanceof Problem && problem.code === 'invalid_token')) throw problem;
      visit.failure = { problem, path: '' };
      return entrance.page(visit);
    }
  }
}

function secondStepPage(
  visit: Visit,
  entrance: Entrance,
  step: 'factor' | 'recovery',
  methods: string[],
): Page {
  const hidden = entrance.carried(visit);
  const linkTo = (page: string, message: string): [string, string] => [
    visit.href(entrance.path + page, hidden),
    visit.say(message),
  ];
  const code: Field = { ...codeField(visit), takesFocus: true };
  const fields: Field[] = [
    step === 'factor' ? code : { ...code, label: visit.say('label.recovery_code'), type: undefined },
  ];
  if (!entrance.wantsConsole)
    fields.push({ name: 'trust', label: visit.say('factor.trust'), type: 'checkbox' });
  const [hasApp, hasPasskey] = [methods.includes('totp'), methods.includes('passkey')];
  const otherCode =
    step === 'recovery'
      ? linkTo('/factor', 'factor.use_app')
      : methods.includes('recovery_code') && linkTo('/recovery', 'factor.use_recovery');
  return {
    title: visit.say('factor.title'),
    script: hasPasskey ? 'passkeys' : undefined,
    body: markup`<p class="quiet">${visit.say(!hasApp ? 'factor.by_passkey' : step === 'factor' ? 'factor.by_app' : 'factor.by_recovery')}</p>
${hasApp && form(visit, { action: `${entrance.path}/${step}`, button: visit.say('factor.button'), fields, hidden })}
${hasPasskey && passkeyButton(visit, entrance)}
${!hasApp && markup`<p data-without-passkeys>${visit.say('passkeys.unsupported')}</p>`}
${links(otherCode, linkTo('', 'sign_in.back'))}`,
  };
}
