import { type Handler, PageRouter } from '../../../ui/router.js';
import { type Outcome, type Page, Visit } from '../../../ui/visit.js';
import { CHALLENGE_COOKIE } from '../cookies.js';
import type { SignInResult, SignInSecrets } from '../sign-in-result.js';
import { CHALLENGE_LIFETIME_MS, type SignInRequest } from '../sign-in.service.js';
import { SECOND_FACTOR_PAGE } from '../steps.js';

/** Where people sign in: to their account, or to the console. */
export interface SignInFlow {
  /** What comes before the paths of its pages. */
  root: '' | '/admin';
  wantsConsole: boolean;
  page(visit: Visit): Page;
  /** What each page hands on to the next, to know where to lead in the end. */
  carried(visit: Visit): Record<string, string | undefined>;
  enter(visit: Visit, authToken: string): Promise<Outcome>;
}

export function signInRequestOf(flow: SignInFlow, visit: Visit): SignInRequest {
  const { cookies } = visit.site;
  const { wantsConsole } = flow;
  const { again, return_to } = flow.carried(visit);
  return {
    origin: visit.origin,
    wantsConsole,
    returnTo: return_to,
    // Whoever signs in again wants to pass the second factor, not to be spared it.
    browserTokens: again ? [] : cookies.readBrowserTokens(visit.request),
    formerSessions: wantsConsole ? [] : cookies.readSessions(visit.request),
  };
}

/** A form that proves something, and leads in or on to the next step. */
export function addSignInForm(
  router: PageRouter<undefined>,
  flow: SignInFlow,
  path: string,
  show: Handler<undefined>,
  prove: (visit: Visit, request: SignInRequest) => Promise<SignInResult>,
): void {
  const act = async (visit: Visit): Promise<SignInSecrets> => {
    const { token, due } = await prove(visit, signInRequestOf(flow, visit));
    if (due?.challenge !== undefined) return { challenge: due.challenge };
    if (token === undefined) throw due.problem;
    return token;
  };
  router.form(flow.root + path, show, act, (visit, secrets) => {
    const { authToken, browserToken, challenge } = secrets ?? {};
    const carried = flow.carried(visit);
    if (challenge !== undefined) {
      const tab = visit.setTabCookie(CHALLENGE_COOKIE, challenge, CHALLENGE_LIFETIME_MS);
      return visit.redirectTo(flow.root + SECOND_FACTOR_PAGE, { ...carried, tab });
    }
    if (authToken === undefined) return visit.redirectTo(`${flow.root}/sign-in`, carried);
    if (browserToken) visit.newCookies.push(visit.site.cookies.addBrowserToken(visit.request, browserToken));
    return flow.enter(visit, authToken);
  });
}
