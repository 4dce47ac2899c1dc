import { SESSION_COOKIE } from '../cookies.js';
import type { SignedInUser } from '../../users/caller.js';
import { markup } from '../../../ui/html.js';
import { type Form, form } from '../../../ui/form.js';
import { named } from '../../../ui/parts.js';
import type { Outcome, Page, Visit } from '../../../ui/visit.js';

/** @param done The notice on the sign-in page, if nothing leads elsewhere. */
export function leave(visit: Visit, done: string, onward?: string): Outcome {
  visit.eraseCookie(SESSION_COOKIE);
  return onward ? { redirect: onward } : visit.redirectTo('/sign-in', { done });
}

export function signOutPage(
  visit: Visit,
  { user }: SignedInUser,
  action: string,
  hidden: Form['hidden'],
): Page {
  return {
    title: visit.say('sign_out.title'),
    body: markup`<p>${visit.sayWith('sign_out.text', { login: named(user.login) })}</p>
${form(visit, { action, button: visit.say('sign_out.button'), hidden })}`,
  };
}
