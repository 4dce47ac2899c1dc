import type { UserDetails } from '../../api/generated/replies.js';
import { jsonOfValue } from '../../platform/store/json-of-value.js';
import { factorsReply } from '../factors/factors-reply.js';
import { grantReply } from '../openid/replies.js';
import { sessionReply } from '../sessions/session-reply.js';
import { identitiesReply } from '../social/identities-reply.js';
import { listedUser } from '../users/user-reply.js';
import type { Diagnosis } from './user-inspector.js';

export function detailsReply(found: Diagnosis): UserDetails {
  const {
    user,
    sessions,
    identities,
    factors,
    grants,
    former_logins,
    networks,
    wrong_guesses,
    throttled_until,
    extension,
    blockers,
    mail,
    ...forgotten
  } = found;
  // What the store comes to disclose must reach the user's download, or this does not compile.
  forgotten satisfies Record<string, never>;
  const { items, hasPassword } = identitiesReply(identities);
  return {
    ...listedUser(user),
    blockers,
    mail,
    formerLogins: former_logins,
    language: user.language ?? null,
    hasPassword,
    identities: items,
    factors: factorsReply(factors),
    grants: grants.map(grantReply),
    sessions: sessions.map((session) => sessionReply(session)),
    knownAddresses: networks,
    wrongGuesses: wrong_guesses,
    throttledUntil: throttled_until ? new Date(throttled_until) : null,
    extension: extension === undefined ? undefined : jsonOfValue(extension),
  };
}
