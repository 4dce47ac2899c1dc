/** From the least to the most. Each rank may do all that those before it may. */
export const RANKS = {
  viewer: { role: 'burrow:viewer', scope: 'admin:read' },
  support: { role: 'burrow:support', scope: 'admin:support' },
  manager: { role: 'burrow:manager', scope: 'admin:users' },
  admin: { role: 'burrow:admin', scope: 'admin:write' },
} as const;

export type Rank = keyof typeof RANKS;

export const STAFF_ROLES: string[] = Object.values(RANKS).map(({ role }) => role);
export const ADMIN_ROLE = RANKS.admin.role;

/** Roles that start with it are Burrow's own, and a user who has one is staff. `staff.lua` has it too. */
export const STAFF_PREFIX = 'burrow:';

export function isStaff(roles: readonly string[] | null | undefined): boolean {
  return roles?.some((role) => role.startsWith(STAFF_PREFIX)) ?? false;
}
