// `?done=NAME` tells what a post has just done. A cookie from the same redirect vouches for it, once, so that
// no link, bookmark or old page can claim it.

import { type Content, markup } from './html.js';
import type { Visit } from './visit.js';

const COOKIE = 'done';
// Long enough to try again after a short outage.
const LIFETIME_MS = 2 * 60_000;
const BAD_NEWS = ['session_ended', 'shown_already', 'session_down', 'nothing_to_send'];

const CONSOLE_NOTICES = new Map(
  Object.entries({
    disable: 'The user is disabled, and their sessions have ended.',
    enable: 'The ban is lifted.',
    'lift-expiry': 'The account no longer expires.',
    unlock: 'The wrong guesses are forgotten.',
    'end-sessions': 'The user is signed out everywhere.',
    created: 'The user is created.',
    saved: 'The user is saved.',
    'remove-factors': 'The second factors and passkeys are removed.',
    'remove-factor': 'The factor is removed, and the sessions have ended.',
    invite: 'The invitation is queued. Mail, below, shows what becomes of it.',
    'reset-mail': 'The reset link is queued. Mail, below, shows what becomes of it.',
    'verification-mail': 'The verification link is queued. Mail, below, shows what becomes of it.',
    link: 'The provider is linked.',
    session_down:
      'Your session is kept on a shard that does not answer. To go on with the others, sign in again.',
    nothing_to_send: 'Nothing was sent: it had been delivered or given up meanwhile.',
    webhook_resumed: 'The webhook is resumed, and its events are being sent.',
    retried: 'It is being sent again.',
    webhook_removed: 'The webhook is removed.',
    client_saved: 'The client is saved.',
    client_deleted: 'The client is deleted, and its tokens have ended.',
  }),
);

export function vouchForNotice(visit: Visit, location: string): void {
  const name = location.startsWith(visit.site.root) && /[?&]done=([\w-]+)/.exec(location)?.[1];
  if (name) visit.setCookie(COOKIE, name, LIFETIME_MS);
}

export function takeNotice(visit: Visit): Content {
  const name = visit.query.get('done');
  if (name !== visit.cookie(COOKIE)) return undefined;
  visit.eraseCookie(COOKIE);
  const words = visit.words.has(`notice.${name}`) ? visit.say(`notice.${name}`) : CONSOLE_NOTICES.get(name);
  const tone = BAD_NEWS.includes(name) ? 'warn' : 'good';
  return words && markup`<p class="message ${tone}" role="status">${words}</p>`;
}
