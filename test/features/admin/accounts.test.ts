import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { importUsers, MD5_OF_PASSWORD1 } from '../../support/transfer.js';
import { adminOf } from '../../support/admin.js';
import { expectInvalid, expectProblem, PASSWORD, uniqueLogin } from '../../support/api.js';
import { onBothStores } from '../../support/backends.js';
import { CHEAP_HASHES, ADMIN_TOKEN, type Service, startService } from '../../support/burrow.js';
import { enter, post, tokenIn } from '../../support/forms.js';
import { Mailbox, uniqueEmail } from '../../support/mailbox.js';
import { newPerson, Providers } from '../../support/providers.js';
import { eventually, times } from '../../support/scratch.js';

const DAY_MS = 86_400_000;

onBothStores('running accounts:', (start) => {
  let api: Service;
  let mailbox: Mailbox;
  let providers: Providers;
  let admin: ReturnType<typeof adminOf>;
  beforeAll(async () => {
    [mailbox, providers] = await Promise.all([new Mailbox().open(), new Providers().start()]);
    api = await start(
      { ...CHEAP_HASHES, ...mailbox.settings, ...providers.settings, BURROW_ACCESS: 'open' },
      { withClock: true },
    );
    admin = adminOf(api);
  });
  afterEach(() => api.shiftClock(0));
  afterAll(() => api.stop());

  const accept = (token: string) => api.post('/v1/password/reset', { token, password: PASSWORD });

  test('a role and metadata show in the very next request, and only an admin writes them', async () => {
    const { login, path, token, email } = await mailbox.verifiedUser(api);
    expect((await api.get('/v1/session', token)).headers).toMatchObject({
      'x-user-roles': '',
      'x-user-email': email,
    });
    expectProblem(await api.get('/v1/session?role=staff', token), 403, 'forbidden');

    await admin.edit(login, { roles: ['staff', 'a:b', 'staff'], metadata: { plan: 'pro', seats: 2 } });
    await admin.edit(login, { metadata: { seats: null } });
    expect(await api.get('/v1/session?role=staff', token)).toMatchObject({
      status: 200,
      headers: { 'x-user-roles': 'staff,a:b' },
      text: expect.stringContaining('"roles":["staff","a:b"],"metadata":{"plan":"pro"}'),
    });
    for (const role of ['Staff', 'a', 'staff,a:b', ''])
      expect((await api.get(`/v1/session?role=${role}`, token)).status).not.toBe(200);
    for (const field of ['roles', 'metadata']) {
      for (const bearer of [token, undefined])
        expectInvalid(await api.patch(path, bearer, { [field]: null }), field, /is not one of/);
      expectInvalid(await api.register(uniqueLogin(), { [field]: null }), field, /is not one of/);
    }
    await admin.edit(login, { roles: null, emailVerified: false });
    expect((await api.get('/v1/session?role=staff', token)).status).toBe(403);
    expect((await api.get('/v1/session', token)).headers).not.toHaveProperty('x-user-email');
  });

  test('patches of the metadata at one moment all survive', async () => {
    const { login } = await api.newUser();
    await times(10, (n) => admin.edit(login, { metadata: { [n]: n } }));
    expect(Object.keys((await admin.inspect(login)).metadata)).toHaveLength(10);
  });

  test.each([
    [{ roles: ['a,b'] }, 'roles', /letters, digits/],
    [{ roles: ['a\r\nX: y'] }, 'roles', /letters, digits/],
    [{ roles: 'a' }, 'roles', /list of strings/],
    [{ roles: [1] }, 'roles', /list of strings/],
    [{ roles: Array.from({ length: 51 }, (_, n) => `r${n}`) }, 'roles', /at most 50/],
    [{ metadata: { a: 'x'.repeat(17_000) } }, 'metadata', /the limit is 16384/],
    [{ emailVerified: true }, 'email', /is required/],
    [{ emailVerified: 'yes' }, 'emailVerified', /true or false/],
  ])('bad input %# is refused by both routes', async (json, field, reason) => {
    expectInvalid(await admin.create({ login: uniqueLogin(), ...json }), field, reason);
    expectInvalid(await admin.edit((await api.newUser()).login, json), field, reason);
  });

  test('a user is created whole, and once', async () => {
    const [login, email] = [uniqueLogin(), uniqueEmail()];
    const user = { login, email, emailVerified: true, profile: { a: 1 }, roles: ['r'], metadata: { b: 2 } };
    const replies = await times(4, () => admin.create({ ...user, passwordHash: MD5_OF_PASSWORD1 }));
    expect(replies.map(({ body }) => body.code).sort()).toEqual([
      'login_taken',
      'login_taken',
      'login_taken',
      undefined,
    ]);
    expect(replies.find(({ status }) => status === 201)!.body).toMatchObject(user);
    expect((await api.post('/login', { email, password: 'password1' })).status).toBe(200);

    const rival = uniqueLogin();
    expectProblem(await admin.create({ login: rival, email, emailVerified: true }), 409, 'email_taken');
    expect((await admin.inspect(rival)).code).toBe('not_found');
    expectInvalid(await admin.create({ login: rival, passwordHash: 'plain' }), 'passwordHash', /./);
    expectInvalid(
      await admin.create({ login: rival, email, invite: true, password: PASSWORD }),
      'password',
      /exclude/,
    );
  });

  test('an edit that cannot be made whole changes nothing', async () => {
    const [other, { login }, wanted] = [await mailbox.verifiedUser(api), await api.newUser(), uniqueLogin()];
    const edit = { login: wanted, email: other.email, emailVerified: true, roles: ['r'] };
    expectProblem(await admin.edit(login, edit), 409, 'email_taken');
    expect(await admin.inspect(login)).toMatchObject({ roles: [], email: null, formerLogins: [] });
    const email = uniqueEmail();
    expect((await admin.edit(login, { ...edit, email })).body).toMatchObject({ ...edit, email });
  });

  test('an invitation works once, verifies the address, expires, and can be sent again', async () => {
    const [login, email] = [uniqueLogin(), uniqueEmail()];
    const invite = () => admin.send('POST', `/${login}/invite`);
    await admin.create({ login, email, roles: ['staff'], invite: true });
    const expired = await mailbox.next(email, /invited/, login);
    await api.shiftClock(7 * DAY_MS);
    expectProblem(await accept(expired.token), 400, 'invalid_token');
    await api.shiftClock(0);

    expect((await invite()).status).toBe(202);
    const { token } = await mailbox.next(email, /invited/);
    expectProblem(await accept(expired.token), 400, 'invalid_token');
    expect((await times(4, () => accept(token))).map(({ status }) => status).sort()).toEqual([
      204, 400, 400, 400,
    ]);
    expect((await api.post('/login', { email, password: PASSWORD })).status).toBe(200);
    expectProblem(await invite(), 409, 'not_invitable');
  });

  test('an invitation follows an address that is corrected', async () => {
    const [login, mistyped, email] = [uniqueLogin(), uniqueEmail(), uniqueEmail()];
    await admin.create({ login, email: mistyped, invite: true });
    const first = await mailbox.next(mistyped, /invited/);
    await admin.edit(login, { email });
    const { token } = await mailbox.next(email, /invited/);
    expectProblem(await accept(first.token), 400, 'invalid_token');
    expect((await accept(token)).status).toBe(204);
    expect((await api.post('/login', { email, password: PASSWORD })).status).toBe(200);
    expect(mailbox.subjectsFor(email)).toEqual(['You are invited to Burrow']);
  });

  test('correcting an invitation signs out whoever got in through the wrong address', async () => {
    const { login, token } = await providers.signIn(api, 'vk', newPerson());
    await admin.edit(login, { email: uniqueEmail() });
    await admin.send('POST', `/${login}/invite`);
    expect((await api.get('/v1/session', token)).status).toBe(200);
    await admin.edit(login, { email: uniqueEmail() });
    expect((await api.get('/v1/session', token)).status).toBe(401);
  });

  test('an unverified address that is only respelt is not told that it was replaced', async () => {
    const [login, email] = [uniqueLogin(), uniqueEmail()];
    await admin.create({ login, email, invite: true });
    await mailbox.next(email, /invited/);
    await admin.edit(login, { email: email.replace(/^./, (first) => first.toUpperCase()) });
    await eventually(async () => expect(await api.queuedTasks()).toBe(0));
    expect(mailbox.subjectsFor(email).filter((subject) => !subject.includes('invited'))).toEqual([]);
  });

  test('no invitation goes to an address that another user has verified', async () => {
    const [login, { email }] = [uniqueLogin(), await mailbox.verifiedUser(api)];
    expectProblem(await admin.create({ login, email, invite: true }), 409, 'email_taken');
    expect((await admin.create({ login, email })).status).toBe(201);
    expectProblem(await admin.send('POST', `/${login}/invite`), 409, 'email_taken');
    await admin.edit(login, { email: uniqueEmail() });
    expect((await admin.send('POST', `/${login}/invite`)).status).toBe(202);
    expectProblem(await admin.edit(login, { email }), 409, 'email_taken');
  });

  test('an admin unlinks a provider, even the last way in', async () => {
    const person = newPerson();
    const { login, uuid } = await providers.signIn(api, 'vk', person);
    const replies = await times(2, () => admin.send('DELETE', `/${login}/identities/vk`));
    expect(replies.map(({ status }) => status).sort()).toEqual([204, 404]);
    expect((await providers.signIn(api, 'vk', person)).uuid).not.toBe(uuid);
  });

  test('the list goes by role, state and the login of now', async () => {
    const [prefix, role] = [uniqueLogin(), uniqueLogin('role')];
    const names = await times(12, (n) => `${prefix}-${String(n).padStart(2, '0')}`);
    for (const [n, login] of names.entries()) {
      const first = n % 3 === 0 ? uniqueLogin('a') : login;
      await admin.create({ login: first, roles: n % 2 ? [] : [role] });
      if (n % 4 === 0) await admin.send('POST', `/${first}/disable`);
      await admin.edit(first, { login });
    }
    const each = (step: number, rest = 0) => names.filter((_, n) => n % step === rest);
    expect(await admin.list({ prefix, limit: '2' })).toEqual(names);
    expect(await admin.list({ role, limit: '2' })).toEqual(each(2));
    expect(await admin.list({ prefix, disabled: 'true', limit: '2' })).toEqual(each(4));
    expect(await admin.list({ role, disabled: 'false' })).toEqual(each(4, 2));
    await admin.send('POST', `/${names[0]}/enable`);
    await api.send('DELETE', `/${names[4]}`, { token: ADMIN_TOKEN });
    expect(await admin.list({ role, disabled: 'true' })).toEqual([names[8]]);
    expectInvalid(await admin.send('GET', '?disabled=maybe'), 'disabled', /true or false/);
  });

  test('with no token, an admin cannot be taken over', async () => {
    const { login, path, token } = await api.newUser();
    await admin.edit(login, { roles: ['burrow:admin'] });
    const attempts: [string, object?][] = [
      ['PUT', { password: 'taken over now' }],
      ['PATCH', { email: uniqueEmail() }],
      ['PATCH', { login: uniqueLogin() }],
      ['DELETE'],
    ];
    for (const [method, json] of attempts)
      expectProblem(await api.send(method, path, { json }), 403, 'forbidden');
    expect((await api.patch(path, undefined, { profile: { a: 1 } })).status).toBe(200);
    expectProblem(await api.get('/v1/admin/users', token), 403, 'forbidden');
  });

  test('an admin signs in to the console as themselves, and only that cookie opens it', async () => {
    const [{ login, token }, subject] = [await api.newUser(), await api.newUser()];
    const signIn = () => enter(api, '/ui/admin/sign-in/user', { login, password: PASSWORD });
    const open = (cookie: string, path = '/ui/admin') => api.send('GET', path, { headers: { cookie } });
    expect((await signIn()).reply.status).toBe(403);
    await admin.edit(login, { roles: ['burrow:admin'] });
    const { cookie } = await signIn();
    const pass = /burrow_console=([^;]+)/.exec(cookie)![1];

    for (const other of [
      `burrow_session=${token}`,
      `burrow_console=${token}`,
      `burrow_console=${token.replace('bur', 'buc')}`,
    ])
      expect((await open(other)).status).toBe(303);
    for (const bearer of [pass, pass.replace('buc', 'bur')])
      for (const path of ['/v1/session', '/v1/admin/users'])
        expect((await api.get(path, bearer)).status).toBe(401);

    const action = `/ui/admin/users/${subject.login}/disable`;
    await post(api, action, cookie, { form_token: tokenIn(await open(cookie, action)) });
    const audit = () =>
      readFileSync(join(api.environment.BURROW_DATA_DIR!, 'audit.log'), 'utf8')
        .trim()
        .split('\n')
        .map((line) => JSON.parse(line));
    await eventually(() =>
      expect(audit()).toContainEqual(
        expect.objectContaining({
          type: 'user_disable',
          session_type: 'admin',
          user: login,
          tag: subject.login,
        }),
      ),
    );
    expect(audit()).toContainEqual(
      expect.objectContaining({
        type: 'role_change',
        description: expect.stringContaining(`${login} to [burrow:admin]`),
      }),
    );

    await api.shiftClock(3_600_000);
    expect((await open(cookie)).status).toBe(303);
    await api.shiftClock(0);
    await admin.edit(login, { roles: ['burrow:admin', 'staff'] });
    expect((await open(cookie)).status).toBe(200);
    for (const roles of [[], ['burrow:admin']]) {
      await admin.edit(login, { roles });
      expect((await open(cookie)).status).toBe(303);
    }
    expect((await api.get('/v1/session', token)).status).toBe(200);
  });
});

test('a search that finds little in many rows still fills its page, and misses nobody', async () => {
  const api = await startService({ BURROW_STORE_SYNC: 'false' });
  const users = await times(10_500, (n) => ({ login: `u${10_000 + n}`, disabled: n % 10_400 > 0 }));
  await importUsers(users, api.environment);
  const admin = adminOf(api);
  await admin.edit('u10000', { login: 'zed' });
  expect((await admin.send('GET', '?disabled=false&limit=1&total=true')).body).toMatchObject({
    items: [{ login: 'u20400' }],
    total: 2,
  });
  expect(await admin.list({ disabled: 'false' })).toEqual(['u20400', 'zed']);
});
