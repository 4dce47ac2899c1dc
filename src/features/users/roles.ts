import { invalidField } from '../../platform/common/problem.js';
import type { UserRecord } from './user-record.js';
import { STAFF_PREFIX, STAFF_ROLES } from '../../platform/common/staff-roles.js';
import leven from 'leven';

// All of them go in one header, and a proxy's buffer is often 4 KB.
const MAX_ROLES = 50;
const NAME = /^[\w.:-]{1,64}$/;
const NAME_RULE = '1 to 64 of the ASCII letters, digits and signs _ . : -';

export const isRoleName = (name: string): boolean => NAME.test(name);

export function parseRole(name: string, field = 'role'): string {
  if (!NAME.test(name)) throw invalidField(field, `must have ${NAME_RULE}`);
  return name;
}

/** In their order, each once. */
export function parseRoles(names: string[]): string[] {
  const roles = [...new Set(names)];
  if (roles.length > MAX_ROLES) throw invalidField('roles', `must be at most ${MAX_ROLES}`);
  if (!roles.every((name) => NAME.test(name))) throw invalidField('roles', `must each have ${NAME_RULE}`);
  return roles;
}

export function hasRole({ roles }: UserRecord, role: string): boolean {
  return roles?.includes(role) ?? false;
}

/**
 * A misspelt role of Burrow's would give no rights, and nobody would be told.
 * @param kept Those that the user has already.
 */
export function checkNewRoles(roles: string[], kept: string[] = []): void {
  for (const role of roles.filter((each) => !kept.includes(each) && !STAFF_ROLES.includes(each))) {
    const folded = role.toLowerCase();
    if (folded.startsWith(STAFF_PREFIX) || STAFF_ROLES.some((each) => leven(folded, each) <= 1))
      throw invalidField('roles', `must not have ${role}: Burrow's own are ${STAFF_ROLES.join(', ')}`);
  }
}
