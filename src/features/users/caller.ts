import type { ApiRequest } from '../../api/access.js';
import type { SessionRecord } from './session-record.js';
import type { UserRecord } from './user-record.js';

export interface SignedInUser {
  kind: 'user';
  tokenHash: string;
  user: UserRecord;
  session: SessionRecord;
}

/** The holder of the admin token, an admin in the console, a back end, or anyone at all on an open route. */
export interface TrustedCaller {
  kind: 'trusted';
  /** Missing on an open route that came without it. */
  adminTokenId?: string;
  /** The login of an admin who has signed in to the console as themselves. */
  operator?: string;
  /** The client whose own token it is, with that token's scopes. */
  client?: { id: string; name: string; scopes: string[] };
  /** A session token that came with the request, unchecked. A password change spares it. */
  tokenHash?: string;
}

export type Caller = SignedInUser | TrustedCaller;

declare module 'fastify' {
  interface FastifyRequest {
    /** Set by the access gate on every route that is not public. */
    caller: Caller | null;
  }
}

export function isAnonymous(caller: Caller): boolean {
  return caller.kind === 'trusted' && (caller.adminTokenId ?? caller.operator ?? caller.client) === undefined;
}

export function callerOf({ caller }: ApiRequest): Caller {
  if (caller === null) throw new Error('A public route has no caller');
  return caller;
}

export function signedInUserOf(request: ApiRequest): SignedInUser {
  const caller = callerOf(request);
  if (caller.kind !== 'user') throw new Error('Only a session route is sure to have a signed-in user');
  return caller;
}
