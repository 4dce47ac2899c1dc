import { originOf, type ApiRequest } from '../../api/access.js';
import type { Deletion } from '../../api/generated/requests.js';
import type { Origin } from '../../platform/common/origin.js';
import type { SessionRecord } from './session-record.js';
import type { UserRecord } from './user-record.js';

export interface SignedInUser {
  kind: 'user';
  tokenHash: string;
  user: UserRecord;
  session: SessionRecord;
}

export type Staff =
  | { kind: 'admin_token'; id: string }
  /** A user who has signed in to the console. */
  | { kind: 'operator'; uuid: string; login: string; roles: string[] }
  /** A back end with a token of its own, and that token's scopes. */
  | { kind: 'client'; id: string; name: string; scopes: string[] };

/** With `BURROW_ACCESS=open`. */
export interface Anonymous {
  kind: 'anonymous';
  /** Of a session token that came with the request, unchecked. A password change spares it. */
  tokenHash?: string;
}

export type Caller = SignedInUser | Staff | Anonymous | { kind: 'metrics_token' };

declare module 'fastify' {
  interface FastifyRequest {
    /** Set by the access gate on every route that is not public. */
    caller: Caller | null;
  }
}

/** A user who wants to change their own ways in. */
export interface UserRequest {
  caller: SignedInUser;
  origin: Origin;
  currentPassword?: string | null;
}

export function userRequestOf(request: ApiRequest, { currentPassword }: Deletion = {}): UserRequest {
  return { caller: signedInUserOf(request), origin: originOf(request), currentPassword };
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
