import type { IssuedToken } from '../../../api/generated/replies.js';
import type { Arrival } from '../door.js';
import { SecondFactorRequired } from '../../../platform/common/problem.js';
import type { Outcome, Page, Visit } from '../../../ui/visit.js';

/** Where people sign in: to their account, or to the console. */
export interface Entrance {
  /** Of its page. The further steps are under it. */
  path: string;
  wantsConsole: boolean;
  page(visit: Visit): Page;
  /** What each step hands on to the next, to know where to lead in the end. */
  carried(visit: Visit): Record<string, string | undefined>;
  enter(visit: Visit, issued: IssuedToken): Outcome | Promise<Outcome>;
}

/** Leads in, or on to the second factor. */
export async function signInAt(
  entrance: Entrance,
  visit: Visit,
  attempt: (arrival: Arrival) => Promise<IssuedToken>,
): Promise<Outcome> {
  const { cookies } = visit.site;
  const carried = entrance.carried(visit);
  // Whoever signs in again wants to pass the second factor, not to be spared it.
  const browserTokens = carried.again ? [] : cookies.readBrowserTokens(visit.request);
  try {
    const { wantsConsole } = entrance;
    const issued = await attempt({
      origin: visit.origin,
      wantsConsole,
      returnTo: carried.return_to,
      browserTokens,
      formerSessions: wantsConsole ? [] : cookies.readSessions(visit.request),
    });
    if (issued.browserToken)
      visit.newCookies.push(cookies.addBrowserToken(visit.request, issued.browserToken));
    return await entrance.enter(visit, issued);
  } catch (error) {
    if (!(error instanceof SecondFactorRequired)) throw error;
    visit.newCookies.push(cookies.writeChallenge(error.challenge));
    return visit.redirectTo(`${entrance.path}/factor`, carried);
  }
}
