import { invalidField } from '../../platform/common/problem.js';
import type { UserRecord } from './user-record.js';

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
