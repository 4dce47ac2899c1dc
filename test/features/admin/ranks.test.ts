import { join } from 'node:path';
import { ROUTES } from '../../../src/api/generated/routes.js';
import { adminOf } from '../../support/admin.js';
import { expectInvalid, expectProblem, PASSWORD, uniqueLogin } from '../../support/api.js';
import { callByKey, connectAsService, newRequest, onTheFullestStore } from '../../support/backends.js';
import { CHEAP_HASHES, type Service, startService } from '../../support/burrow.js';
import { runLua } from '../../support/lua.js';
import { uniqueEmail } from '../../support/mailbox.js';
import { Providers } from '../../support/providers.js';
import { backEndWith, staffWith } from '../../support/staff.js';
import { formIn, wordsOn } from '../../support/surfer.js';

const SCOPES = ['admin:read', 'admin:support', 'admin:users', 'admin:write'];
const ROLES = ['burrow:viewer', 'burrow:support', 'burrow:manager', 'burrow:admin'];

// What each rank adds to those before it.
const OPERATIONS = [
  'getUser listUsers inspectUser lookUpUsers listEvents listClients getClient listWebhooks getStats',
  'inviteUser removeUserFactors removeUserFactor disableUser enableUser unlockUser unlockUserAddress endUserSessions mailReset mailVerification',
  'changePassword patchUser deleteUser createUser editUser eraseUser linkUserIdentity unlinkUserIdentity makeResetLink',
].map((names) => names.split(' '));
const PAGES = [
  'history clients webhooks cluster users/:login',
  [
    'enable',
    'disable',
    'unlock',
    'invite',
    'reset-mail',
    'verification-mail',
    'end-sessions',
    'remove-factor',
    'remove-factors',
  ]
    .map((name) => `users/:login/${name}`)
    .join(' '),
  `new ${['edit', 'delete', 'link', 'unlink', 'reset-link', 'reset-link/new'].map((name) => `users/:login/${name}`).join(' ')}`,
  'clients/new clients/x/secret clients/x/delete webhooks/retry webhooks/resume webhooks/remove',
].map((paths) => paths.split(' '));

const FOR_STAFF = ROUTES.filter(({ access }) => ['admin', 'owner'].includes(access));
const BODIES: Record<string, object> = {
  changePassword: { password: 'taken over by staff' },
  patchUser: { email: 'mine@example.com' },
  editUser: { email: 'mine@example.com' },
  linkUserIdentity: { subject: '7' },
  unlockUserAddress: { address: '203.0.113.7' },
};

onTheFullestStore('ranks of staff', (start) => {
  let api: Service;
  let tokens: string[];
  beforeAll(async () => {
    api = await start({ ...CHEAP_HASHES, ...(await new Providers().start()).settings });
    tokens = await Promise.all(SCOPES.map(async (scope) => (await backEndWith(api, scope)).token));
  });

  const call = ({ id, method, url }: (typeof ROUTES)[number], token: string, login: string) =>
    api.send(method, url.replace(':login', login).replace(':provider', 'vk').replace(/:\w+/g, 'totp'), {
      token,
      json: BODIES[id],
    });

  test.each(SCOPES.map((scope, rank) => [scope, rank] as const))(
    '%s opens its routes, and no others',
    async (_, rank) => {
      const allowed: string[] = [];
      for (const route of FOR_STAFF)
        if ((await call(route, tokens[rank], 'nobody-at-all')).status !== 403) allowed.push(route.id);
      const expected = rank < 3 ? OPERATIONS.slice(0, rank + 1).flat() : FOR_STAFF.map(({ id }) => id);
      expect(allowed.sort()).toEqual(expected.sort());
    },
  );

  test.each(ROLES.map((role, rank) => [role, rank] as const))(
    '%s opens its pages, and no others',
    async (role, rank) => {
      const { surfer } = await staffWith(api, role);
      const { hidden } = formIn(await surfer.open('/ui/admin'), 'sign-out');
      for (const [least, paths] of PAGES.entries())
        for (const path of paths.map((each) => `/ui/admin/${each.replace(':login', 'nobody-at-all')}`)) {
          expect([path, (await surfer.open(path)).status === 403]).toEqual([path, least > rank]);
          if (least > rank && !path.endsWith('/new'))
            expect(wordsOn(await surfer.post(path, hidden))).toContain(`This needs the role ${ROLES[least]}`);
        }
    },
  );

  test.each(ROLES)('only an admin changes a user with %s, by any route', async (role) => {
    const login = uniqueLogin();
    const { uuid } = (
      await adminOf(api).create({ login, password: PASSWORD, email: uniqueEmail(), roles: [role] })
    ).body;
    const writes = FOR_STAFF.filter(({ method, url }) => method !== 'GET' && url.includes(':login'));
    for (const route of writes) expectProblem(await call(route, tokens[2], login), 403, 'forbidden');
    const types = (await adminOf(api).events({ user: uuid })).map(({ type }) => type);
    expect(types).toEqual([...writes.map(() => 'access_denied'), 'role_change', 'user_create']);
  });

  test('a manager is offered no form that changes staff', async () => {
    const { login, surfer } = await staffWith(api, 'burrow:manager');
    for (const form of ['edit', 'disable', 'delete', 'link'])
      expect((await surfer.open(`/ui/admin/users/${login}/${form}`)).status).toBe(403);
  });

  test('a manager makes nobody staff, themselves included', async () => {
    const [{ login }, token] = [await api.newUser(), tokens[2]];
    for (const roles of [['burrow:viewer'], ['editor', 'burrow:admin'], ['burrow:later']]) {
      expectProblem(
        await api.send('PATCH', `/v1/admin/users/${login}`, { token, json: { roles } }),
        403,
        'forbidden',
      );
      expectProblem(
        await api.send('POST', '/v1/admin/users', { token, json: { login: uniqueLogin(), roles } }),
        403,
        'forbidden',
      );
    }
    const { surfer, login: own } = await staffWith(api, 'burrow:manager');
    const form = await surfer.open(`/ui/admin/users/${login}/edit`);
    const refused = await surfer.submit(form, { roles: 'burrow:admin' });
    expect(wordsOn(refused)).toContain('Only an admin may change a member of staff');
    const ownForm = await surfer.open(`/ui/admin/users/${own}/edit`);
    expect(wordsOn(ownForm)).toContain('Only an admin may change a member of staff');
    expect((await adminOf(api).inspect(own)).roles).toEqual(['burrow:manager']);
  });

  test('the store refuses by itself, for a user who has become staff since they were read', async () => {
    const { login } = await api.newUser();
    await adminOf(api).edit(login, { roles: ['burrow:viewer'] });
    const client = await connectAsService(api);
    const by = { kind: 'client', id: 'desk', is_limited: true };
    for (const [name, args] of Object.entries({
      disable_user: {},
      delete_user_by_login: {},
      update_user_by_login: { roles: [] },
    })) {
      const { refusal } = await callByKey(client, name, { key: login, now: Date.now(), ...args }, {
        ...newRequest(),
        by,
      } as any);
      expect([name, refusal]).toEqual([name, 'staff_only']);
    }
    expect(await adminOf(api).inspect(login)).toMatchObject({ disabled: false, roles: ['burrow:viewer'] });
  });

  test('a link that a manager has made ends when its user becomes staff', async () => {
    const { login } = await api.newUser();
    const { token } = (await api.send('POST', `/v1/admin/users/${login}/reset-link`, { token: tokens[2] }))
      .body;
    await adminOf(api).edit(login, { roles: ['burrow:admin'] });
    expectProblem(
      await api.post('/v1/password/reset', { token, password: 'a password of mine' }),
      400,
      'invalid_token',
    );
  });

  test('a lower rank holds from the next page on, and none ends the session', async () => {
    const { surfer, login } = await staffWith(api, 'burrow:manager');
    await adminOf(api).edit(login, { roles: ['burrow:viewer'] });
    expect([(await surfer.open('/ui/admin/new')).status, (await surfer.open('/ui/admin')).status]).toEqual([
      403, 200,
    ]);
    await adminOf(api).edit(login, { roles: [] });
    expect((await surfer.open('/ui/admin')).path).toBe('/ui/admin/sign-in');
  });

  test('an ordinary session of staff cannot set a password without the present one', async () => {
    const { login, path, token } = await api.newUser();
    await adminOf(api).edit(login, { roles: ['burrow:support'] });
    expectProblem(
      await api.send('PUT', path, { token, json: { password: 'another password' } }),
      403,
      'reauthentication_required',
    );
  });

  test.each(['burrow:admn', 'Burrow:Admin', 'burow:support', 'burrow-admin', 'burrow:'])(
    'the role %s is refused',
    async (role) => {
      expectInvalid(
        await adminOf(api).create({ login: uniqueLogin(), roles: [role] }),
        'roles',
        /Burrow's own are burrow:viewer/,
      );
    },
  );

  test('a reader sees a client without its form, and support sees no button that makes a link', async () => {
    const [{ app }, { login }] = [await backEndWith(api, 'notes'), await api.newUser()];
    const { surfer } = await staffWith(api, 'burrow:support');
    const client = await surfer.open(`/ui/admin/clients/${app.id}`);
    expect([wordsOn(client), client.text.match(/<form/g)!.length]).toEqual([
      expect.stringContaining('Only an admin changes them'),
      1,
    ]);
    const page = wordsOn(await surfer.open(`/ui/admin/users/${login}`));
    expect(page).toContain('Unlock');
    expect(page).not.toMatch(/Make a reset link|Delete|Edit/);
  });
});

test("a scope that a client had before it was Burrow's opens nothing, until it is set again", async () => {
  const api = await startService(CHEAP_HASHES);
  const { app, token } = await backEndWith(api, 'admin:users');
  await api.stop();
  const migrate = `
    box.cfg({log = '/dev/null', feedback_enabled = require('app.feedback_option').off})
    box.space.applied_migrations:delete('0014_support.lua')
    return true`;
  runLua(migrate, join(api.environment.BURROW_DATA_DIR!, 'store'));
  const upgraded = await startService(api.environment);
  expectProblem(await upgraded.get('/v1/admin/users', token), 403, 'forbidden');
  await app.at(upgraded).manage('PATCH', { name: 'Renamed' });
  expectProblem(await upgraded.get('/v1/admin/users', token), 403, 'forbidden');
  await app.at(upgraded).manage('PATCH', { scopes: ['admin:users'] });
  expect((await upgraded.get('/v1/admin/users', token)).status).toBe(200);
});
