import { type Rank, RANKS } from '../platform/common/staff-roles.js';

/** Who has a permission, beside the admin token, which has all. */
export interface Holders {
  /** The user whom the request is about. */
  owner?: true;
  metricsToken?: true;
  /** Of a client's own token, the least first. */
  scopes: string[];
  /** Of a user who has signed in to the console, the least first. */
  roles: string[];
}

function from(least: Rank): Holders {
  const ranks = Object.values(RANKS).slice(Object.keys(RANKS).indexOf(least));
  return { scopes: ranks.map(({ scope }) => scope), roles: ranks.map(({ role }) => role) };
}

/** What `x-permission` in openapi.yaml, and a page of the console, may name. */
export const PERMISSIONS = {
  'account.read': { ...from('viewer'), owner: true },
  'account.edit': { ...from('manager'), owner: true },
  'account.delete': { ...from('manager'), owner: true },

  'console.open': from('viewer'),
  'users.read': from('viewer'),
  'events.read': from('viewer'),
  'clients.read': from('viewer'),
  'webhooks.read': from('viewer'),
  'cluster.read': from('viewer'),

  'users.disable': from('support'),
  'users.invite': from('support'),
  'users.mail_link': from('support'),
  'users.unlock': from('support'),
  'users.end_sessions': from('support'),
  'users.remove_factors': from('support'),

  'users.create': from('manager'),
  'users.edit': from('manager'),
  'users.delete': from('manager'),
  'users.link': from('manager'),
  'users.unlink': from('manager'),
  'users.make_reset_link': from('manager'),

  /** Any change of a user who is staff, or becomes staff by it. */
  'staff.change': from('admin'),
  'procedures.call': from('admin'),
  'clients.write': from('admin'),
  'webhooks.write': from('admin'),
  'metrics.read': { ...from('admin'), metricsToken: true },
} satisfies Record<string, Holders>;

export type Permission = keyof typeof PERMISSIONS;
