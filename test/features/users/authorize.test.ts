import { type Permission, PERMISSIONS } from '../../../src/api/permissions.js';
import { isPermitted } from '../../../src/features/users/authorize.js';

const ALL = Object.keys(PERMISSIONS) as Permission[];
const OWN = ['account.read', 'account.edit', 'account.delete'];
const READING = [
  'account.read',
  'console.open',
  'users.read',
  'events.read',
  'clients.read',
  'webhooks.read',
  'cluster.read',
];
const SUPPORTING = [
  ...READING,
  ...['disable', 'invite', 'mail_link', 'unlock', 'end_sessions', 'remove_factors'].map(
    (each) => `users.${each}`,
  ),
];
const MANAGING = [
  ...SUPPORTING,
  'account.edit',
  'account.delete',
  ...['create', 'edit', 'delete', 'link', 'unlink', 'make_reset_link'].map((each) => `users.${each}`),
];
const user = (key: string, roles: string[] = []) => ({ kind: 'user', user: { key, roles } });

test.each([
  ['the admin token', { kind: 'admin_token' }, ALL],
  ['an admin in the console', { kind: 'operator', roles: ['burrow:admin'] }, ALL],
  [
    'a user in the console whose roles are named like scopes',
    { kind: 'operator', roles: ['admin:write', 'owner'] },
    [],
  ],
  ['a client that writes', { kind: 'client', scopes: ['admin:write'] }, ALL],
  ...Object.entries({
    'burrow:viewer admin:read': READING,
    'burrow:support admin:support': SUPPORTING,
    'burrow:manager admin:users': MANAGING,
  }).flatMap(([names, expected]) => {
    const [role, scope] = names.split(' ');
    return [
      [role, { kind: 'operator', roles: [role] }, expected],
      [scope, { kind: 'client', scopes: [scope] }, expected],
    ] as [string, object, string[]][];
  }),
  ['a client whose scope is named like a role', { kind: 'client', scopes: ['burrow:admin'] }, []],
  ['the metrics token', { kind: 'metrics_token' }, ['metrics.read']],
  ['the user', user('alice'), OWN],
  ['another user, even an admin', user('bob', ['burrow:admin']), []],
  ['anybody on an open route', { kind: 'anonymous' }, OWN],
])('what %s may do', (_, caller: any, expected) => {
  const allowed = ALL.filter((permission) => isPermitted(caller, permission, { login: 'Alice' }));
  expect(allowed.sort()).toEqual(expected.toSorted());
});
