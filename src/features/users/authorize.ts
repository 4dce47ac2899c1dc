import { type Holders, type Permission, PERMISSIONS } from '../../api/permissions.js';
import { Problem } from '../../platform/common/problem.js';
import type { Caller, Staff } from './caller.js';
import { loginKeyOf, parseLogin } from './login.js';
import type { UserRecord } from './user-record.js';

/** What a request is about. */
export interface Resource {
  login?: string;
}

export function isPermitted(caller: Caller, permission: Permission, { login }: Resource = {}): boolean {
  const { owner, metricsToken, scopes, roles }: Holders = PERMISSIONS[permission];
  switch (caller.kind) {
    case 'user':
      return owner === true && login !== undefined && parseLogin(login).key === loginKeyOf(caller.user);
    case 'anonymous':
      return owner === true;
    case 'metrics_token':
      return metricsToken === true;
    case 'client':
      return caller.scopes.some((scope) => scopes.includes(scope));
    case 'operator':
      return caller.roles.some((role) => roles.includes(role));
    case 'admin_token':
      return true;
  }
}

function describeLack({ kind }: Caller, { owner, scopes, roles }: Holders): string {
  if (kind === 'client')
    return `The token lacks the scope ${scopes[0]}, which the client must have and ask for`;
  if (kind === 'operator') return `This needs the role ${roles[0]}`;
  return owner ? "The token is another user's" : 'This route needs the admin token';
}

/** The one question about rights, for the API and the console alike. Throws `forbidden`. */
export function authorize(caller: Caller, permission: Permission, resource?: Resource): void {
  if (!isPermitted(caller, permission, resource))
    throw new Problem('forbidden', describeLack(caller, PERMISSIONS[permission]));
}

export function operatorOf({ uuid, login, roles }: UserRecord): Staff {
  return { kind: 'operator', uuid, login, roles: roles ?? [] };
}
