import type { Problem } from '../platform/common/problem.js';
import { CLUSTER_PAGE, consolePage } from './console-frame.js';
import { hiddenInputs } from './controls.js';
import { typedFieldsOf } from './drafts.js';
import { constantsOfForm, FORM_ID, FORM_OWNER, FORM_RETURN } from './form-token.js';
import { type Content, type Html, markup } from './html.js';
import { wordsFor } from './messages.js';
import { continueLink, links, startLink } from './parts.js';
import type { Page, Visit } from './visit.js';

const TITLES: Record<number, string> = {
  404: 'error.not_found',
  429: 'error.throttled',
  503: 'error.unavailable',
};

const mayPass = ({ status }: Problem): boolean => status === 429 || status >= 500;

function pageOf(visit: Visit, problem: Problem, wayOn: Content, words = wordsFor(visit, problem)): Page {
  visit.failure = { problem, path: '', isShown: true };
  // There, the start would be the account, and the application would be lost.
  const isPartway = mayPass(problem) && /^\/(authorize|device|end-session)/.test(visit.path);
  const id = markup`<code>${visit.request.id}</code>`;
  return {
    title: visit.say(TITLES[problem.status] ?? 'error.other'),
    body: markup`<p data-error>${words}</p>
${problem.status === 500 && markup`<p class="quiet">${visit.sayWith('error.reference', { id })}</p>`}
${wayOn}
${!isPartway && links(startLink(visit))}`,
  };
}

export function errorPage(visit: Visit, problem: Problem): Page {
  const asked = visit.request.url.slice('/ui'.length);
  const again = visit.isPost
    ? problem.status !== 404 && continueLink(visit, visit.href(visit.page), 'error.to_form')
    : mayPass(problem) && continueLink(visit, visit.href(asked), 'error.again');
  const page = pageOf(visit, problem, again);
  return visit.isInConsole && (visit.staff || problem.status === 503)
    ? inConsole(visit, problem, page)
    : page;
}

/** With the navigation, since the picture of the cluster is what an outage calls for. */
function inConsole(visit: Visit, { status }: Problem, { title, body }: Page): Page {
  const advice = visit.staff
    ? markup`<a href="${visit.href(CLUSTER_PAGE)}">See what is down</a>.`
    : markup`Your own session cannot be checked. <a href="${visit.href('/admin/sign-in', { page: CLUSTER_PAGE })}">Sign in with the admin token</a> to see what is down.`;
  return consolePage(
    visit,
    undefined,
    title,
    markup`<div class="card notice">${status === 503 && markup`<p>${advice}</p>`}${body}</div>`,
  );
}

function resendingForm(visit: Visit, fields: [name: string, text: string][]): Html {
  return markup`<form method="post" action="${visit.href(visit.path)}">${hiddenInputs(fields)}
<div class="actions"><button>${visit.say('error.again')}</button></div>
</form>`;
}

/** For another site's post, which has no page here to go back to. */
export function relayErrorPage(visit: Visit, problem: Problem): Page {
  return pageOf(visit, problem, mayPass(problem) && resendingForm(visit, [...visit.form]));
}

/** For a draft that can be kept nowhere else. Its button brings the form back, with what was typed. */
export function holdingPage(visit: Visit, problem: Problem): Page {
  const fields = new URLSearchParams(typedFieldsOf(visit, problem));
  const constants = constantsOfForm(visit, fields.get(FORM_ID) ?? undefined);
  fields.delete(FORM_ID);
  const own = { ...constants, [FORM_OWNER]: visit.text(FORM_OWNER), [FORM_RETURN]: '1' };
  const again = resendingForm(visit, [...fields, ...Object.entries(own)]);
  if (problem.code !== 'unauthenticated') return pageOf(visit, problem, again);
  const signIn = visit.href(visit.isInConsole ? '/admin/sign-in' : '/sign-in');
  const inNewTab = markup`<a class="button plain" href="${signIn}" target="_blank">${visit.say('sign_in.button')}</a>`;
  return pageOf(visit, problem, [inNewTab, again], visit.say('error.sign_in_aside'));
}
