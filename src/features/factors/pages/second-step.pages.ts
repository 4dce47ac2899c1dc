import { Injectable } from '@nestjs/common';
import { serializeRequestOptions } from '../../../api/generated/replies.js';
import type { SignInResult } from '../../sessions/sign-in-result.js';
import type { SignInRequest } from '../../sessions/sign-in.service.js';
import { SecondStep } from '../second-step.js';
import { PasskeySignIn } from '../../passwordless/passkey-sign-in.js';
import { CHALLENGE_COOKIE } from '../../sessions/cookies.js';
import { isProblem } from '../../../platform/common/problem.js';
import { addSignInForm, type SignInFlow } from '../../sessions/pages/sign-in-flow.js';
import { type Content, markup } from '../../../ui/html.js';
import type { PageRouter } from '../../../ui/router.js';
import { type Field, form } from '../../../ui/form.js';
import { codeField, links } from '../../../ui/parts.js';
import { passkeyForm, postedCredential } from '../../passwordless/pages/passkey-form.js';
import type { Page, Visit } from '../../../ui/visit.js';

export function passkeyButton(visit: Visit, flow: SignInFlow): Content {
  const [action, hidden] = [`${flow.root}/sign-in/passkey`, flow.carried(visit)];
  return passkeyForm(visit, 'get', { action, button: visit.say('passkeys.sign_in'), tone: 'plain', hidden });
}

/** What every sign-in has beside its own page: a passkey, and the question for the second factor. */
@Injectable()
export class SecondStepPages {
  constructor(
    private readonly secondStep: SecondStep,
    private readonly passkeys: PasskeySignIn,
  ) {}

  addTo(router: PageRouter<undefined>, flow: SignInFlow): void {
    router.get(`${flow.root}/sign-in/passkey/options`, async () => ({
      json: serializeRequestOptions(await this.passkeys.options()),
    }));
    addSignInForm(
      router,
      flow,
      '/sign-in/passkey',
      (visit) => flow.page(visit),
      (visit, request) => this.passkeys.signIn(postedCredential(visit), request),
    );
    for (const step of ['factor', 'recovery'] as const)
      addSignInForm(
        router,
        flow,
        `/sign-in/${step}`,
        (visit) => this.show(visit, flow, step),
        (visit, request) => this.answer(visit, request),
      );
  }

  private async answer(visit: Visit, request: SignInRequest): Promise<SignInResult> {
    const challenge = visit.tabCookie(CHALLENGE_COOKIE) ?? '';
    const answer = { challenge, code: visit.text('code'), trustBrowser: visit.form.has('trust') };
    const result = await this.secondStep.answer(answer, request);
    visit.eraseTabCookie(CHALLENGE_COOKIE);
    return result;
  }

  private async show(visit: Visit, flow: SignInFlow, step: 'factor' | 'recovery'): Promise<Page> {
    try {
      const { methods } = await this.secondStep.inspect(
        visit.tabCookie(CHALLENGE_COOKIE) ?? '',
        flow.wantsConsole,
      );
      return secondStepPage(visit, flow, step, methods);
    } catch (problem) {
      if (!isProblem(problem, 'invalid_token')) throw problem;
      visit.failure = { problem, path: '' };
      return flow.page(visit);
    }
  }
}

function secondStepPage(
  visit: Visit,
  flow: SignInFlow,
  step: 'factor' | 'recovery',
  methods: string[],
): Page {
  const path = `${flow.root}/sign-in`;
  const hidden = { ...flow.carried(visit), tab: visit.optional('tab') };
  const linkTo = (page: string, message: string): [string, string] => [
    visit.href(path + page, hidden),
    visit.say(message),
  ];
  const code: Field = { ...codeField(visit), takesFocus: true };
  const fields: Field[] = [
    step === 'factor' ? code : { ...code, label: visit.say('label.recovery_code'), type: undefined },
  ];
  if (!flow.wantsConsole) fields.push({ name: 'trust', label: visit.say('factor.trust'), type: 'checkbox' });
  const [hasApp, hasPasskey] = [methods.includes('totp'), methods.includes('passkey')];
  const byCode = step === 'factor' ? 'factor.by_app' : 'factor.by_recovery';
  const otherCode =
    step === 'recovery'
      ? linkTo('/factor', 'factor.use_app')
      : methods.includes('recovery_code') && linkTo('/recovery', 'factor.use_recovery');
  return {
    title: visit.say('factor.title'),
    script: hasPasskey ? 'passkeys' : undefined,
    body: markup`<p class="quiet">${visit.say(hasApp ? byCode : 'factor.by_passkey')}</p>
${hasApp && form(visit, { action: `${path}/${step}`, button: visit.say('factor.button'), fields, hidden })}
${hasPasskey && passkeyButton(visit, flow)}
${!hasApp && markup`<p data-without-passkeys>${visit.say('passkeys.unsupported')}</p>`}
${links(otherCode, linkTo('', 'sign_in.back'))}`,
  };
}
