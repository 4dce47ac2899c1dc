/** Who has a permission, beside the admin token, the role `burrow:admin` and the scope `admin:write`, which have all. */
export interface Holders {
  /** The user whom the request is about. */
  owner?: true;
  metricsToken?: true;
  /** Of a client's own token. */
  scopes?: string[];
  /** Of a user who has signed in to the console. */
  roles?: string[];
}

export const ADMIN_READ = 'admin:read';
export const ADMIN_WRITE = 'admin:write';

const ADMINS: Holders = {};
const READERS: Holders = { scopes: [ADMIN_READ] };
const OWNER: Holders = { owner: true };

/** What `x-permission` in openapi.yaml, and a page of the console, may name. */
export const PERMISSIONS = {
  'account.read': { ...OWNER, ...READERS },
  'account.edit': OWNER,
  'account.delete': OWNER,
  'console.open': ADMINS,
  'users.read': READERS,
  'users.create': ADMINS,
  'users.edit': ADMINS,
  'users.delete': ADMINS,
  'users.disable': ADMINS,
  'users.invite': ADMINS,
  'users.unlock': ADMINS,
  'users.unlink': ADMINS,
  'users.end_sessions': ADMINS,
  'users.remove_factors': ADMINS,
  'users.make_reset_link': ADMINS,
  'procedures.call': ADMINS,
  'clients.read': READERS,
  'clients.write': ADMINS,
  'webhooks.read': READERS,
  'webhooks.write': ADMINS,
  'cluster.read': READERS,
  'metrics.read': { metricsToken: true },
} satisfies Record<string, Holders>;

export type Permission = keyof typeof PERMISSIONS;
