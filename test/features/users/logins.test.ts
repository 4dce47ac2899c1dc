import { join } from 'node:path';
import { adminOf } from '../../support/admin.js';
import { expectInvalid, expectProblem, PASSWORD, pathOf, uniqueLogin } from '../../support/api.js';
import { callByKey, connectAsService, onBothStores } from '../../support/backends.js';
import { ADMIN_TOKEN, CHEAP_HASHES, runBurrow, type Service, startService } from '../../support/burrow.js';
import { Mailbox, uniqueEmail } from '../../support/mailbox.js';
import { newPerson, Providers } from '../../support/providers.js';
import { fileWith, scratchDirectory, times } from '../../support/scratch.js';

onBothStores('changing a login', (start) => {
  let api: Service;
  let mailbox: Mailbox;
  let providers: Providers;
  let admin: ReturnType<typeof adminOf>;
  beforeAll(async () => {
    [mailbox, providers] = await Promise.all([new Mailbox().open(), new Providers().start()]);
    api = await start({ ...CHEAP_HASHES, ...mailbox.settings, ...providers.settings }, { withClock: true });
    admin = adminOf(api);
  });
  afterEach(() => api.shiftClock(0));
  afterAll(() => api.stop());

  const rename = ({ path, token }: { path: string; token: string }, login: string) =>
    api.patch(path, token, { login });

  test('keeps the UUID, sessions and providers, and retires the former login', async () => {
    const [person, login] = [newPerson({ email: uniqueEmail(), verified: true }), uniqueLogin('Zoë')];
    const user = await providers.signIn(api, 'google', person);
    expect((await rename({ ...user, path: pathOf(user.login) }, login)).body).toMatchObject({
      login,
      uuid: user.uuid,
    });
    await mailbox.next(person.email!, /login was changed/, login);
    expect(
      (await api.send('PUT', pathOf(login), { token: user.token, json: { password: PASSWORD } })).status,
    ).toBe(200);
    expect((await api.signIn(login.toUpperCase())).body.uuid).toBe(user.uuid);
    expect((await providers.signIn(api, 'google', person)).login).toBe(login);
    expect((await api.get(pathOf(login), ADMIN_TOKEN)).body.uuid).toBe(user.uuid);
    expect((await admin.inspect(login)).formerLogins).toEqual([user.login]);
    expect(await mailbox.resetLink(api, { login, email: person.email! })).not.toBe('');

    expectProblem(await api.signIn(user.login), 403, 'invalid_credentials');
    expect((await api.get(pathOf(user.login), ADMIN_TOKEN)).status).toBe(404);
    expect((await api.get(pathOf(user.login), user.token)).status).toBe(403);
    expect((await admin.send('POST', `/${user.login}/disable`)).status).toBe(404);
    expect(await admin.list({ prefix: user.login })).toEqual([]);
  });

  test('nobody else gets any of them until the user is deleted', async () => {
    const [user, rival] = [await api.newUser(), await api.newUser()];
    const logins = [user.login, uniqueLogin(), uniqueLogin()];
    for (const n of [1, 2]) await rename({ ...user, path: pathOf(logins[n - 1]) }, logins[n]);
    for (const login of logins)
      for (const reply of [
        await api.register(login),
        await rename(rival, login),
        await admin.create({ login }),
      ])
        expectProblem(reply, 400, 'login_taken');
    await api.send('DELETE', pathOf(logins[2]), { token: user.token });
    expect(
      [await api.register(logins[0]), await api.register(logins[1]), await rename(rival, logins[2])].map(
        ({ status }) => status,
      ),
    ).toEqual([200, 200, 200]);
  });

  test('may change the letter case alone, and go back; new ones are capped', async () => {
    const { login: first, token } = await api.newUser();
    let current = first;
    const change = async (login: string) => {
      const reply = await rename({ path: pathOf(current), token }, login);
      current = reply.body.login ?? current;
      return reply;
    };
    const later = await times(10, () => uniqueLogin());
    for (const login of [first.toUpperCase(), ...later, later[9].toUpperCase(), first, later[0]])
      expect((await change(login)).body.login).toBe(login);
    expectInvalid(await change(uniqueLogin()), 'login', /at most 10 new logins/);
    expectInvalid(await change('metrics'), 'login', /reserved/);
    await api.shiftClock(16 * 60_000);
    expectProblem(await change(first), 403, 'reauthentication_required');
    expect(
      (await api.patch(pathOf(current), token, { login: first, currentPassword: PASSWORD })).status,
    ).toBe(200);
  });

  test('of all who want one login at once, exactly one gets it', async () => {
    for (const registrations of [0, 0, 3, 3]) {
      const [users, login] = [await times(6, () => api.newUser()), uniqueLogin()];
      const replies = await Promise.all([
        ...users.map((user) => rename(user, login)),
        ...Array.from({ length: registrations }, () => api.register(login)),
      ]);
      const winners = replies.filter(({ body }) => body.code !== 'login_taken');
      expect(winners.map(({ status }) => status)).toEqual([200]);
      expect((await api.signIn(login)).body.uuid).toBe(winners[0].body.uuid);
    }
  });

  test.each([1, 2])(
    'a change that is cut off after step %i loses no user and blocks no login',
    async (steps) => {
      const [user, client] = [await api.newUser(), await connectAsService(api)];
      for (const take of [api.register, async (login: string) => rename(await api.newUser(), login)]) {
        const [login, stamp] = [uniqueLogin(), crypto.randomUUID()];
        await callByKey(client, 'intend_claim', { key: user.login, claim: login, stamp, now: Date.now() });
        if (steps > 1) await callByKey(client, 'take_claim', { key: login, user_key: user.login, stamp });
        expectProblem(await api.signIn(login), 403, 'invalid_credentials');
        expect((await take(login)).status).toBe(200);
        if (steps === 1) continue;
        const late = { key: user.login, login: { text: login, key: login, stamp }, now: Date.now() };
        expect((await callByKey(client, 'update_user_by_login', late)).refusal).toBe('claim_lost');
      }
      expect((await api.signIn(user.login)).body.uuid).toBe(user.uuid);
    },
  );
});

describe('logins, roles, metadata and language are carried by', () => {
  let source: Service;
  let token: string;
  let before: any;
  beforeAll(async () => {
    source = await startService(CHEAP_HASHES);
    const admin = adminOf(source);
    await admin.create({
      login: 'first',
      password: PASSWORD,
      roles: ['a', 'b'],
      metadata: { n: 1 },
      language: 'ru',
    });
    token = await source.tokenOf('first');
    await admin.edit('first', { login: 'second' });
    await admin.edit('second', { login: 'Third' });
    before = await admin.inspect('third');
  });

  test.each([
    ['backup', 'restore', 'backup'],
    ['export', 'import', 'users.jsonl'],
    ['export', 'import', 'users.csv'],
  ])('%s and %s of %s', async (out, back, name) => {
    const [file, environment] = [join(scratchDirectory(), name), { BURROW_DATA_DIR: scratchDirectory() }];
    await runBurrow([out, file], source.environment);
    expect((await runBurrow([back, file], environment)).code).toBe(0);
    const api = await startService({ ...CHEAP_HASHES, ...environment });
    const { uuid, login, roles, metadata, language, formerLogins } = before;
    expect(await adminOf(api).inspect('third')).toMatchObject({
      uuid,
      login,
      roles,
      metadata,
      language,
      formerLogins,
    });
    expect(await adminOf(api).list({ role: 'b' })).toEqual(['Third']);
    expect((await api.get('/third', token)).status).toBe(401);
    expect((await api.signIn('third')).status).toBe(200);
    for (const former of ['first', 'second']) expectProblem(await api.register(former), 400, 'login_taken');
    if (back === 'import') expect((await runBurrow([back, file], source.environment)).code).toBe(0);
  });

  test("another system's column of roles only with --map", async () => {
    const fileOf = (login: string) => fileWith(`login,roles\n${login},"burrow:admin, x"\n`, 'users.csv');
    await runBurrow(['import', fileOf('plain')], source.environment);
    const mapped = ['import', fileOf('mapped'), '--map', 'roles=account.roles'];
    expect((await runBurrow(mapped, source.environment)).stderr).toContain('add --allow-admin-roles');
    await runBurrow([...mapped, '--allow-admin-roles'], source.environment);
    expect(await adminOf(source).inspect('plain')).toMatchObject({
      roles: [],
      metadata: { roles: 'burrow:admin, x' },
    });
    expect((await adminOf(source).inspect('mapped')).roles).toEqual(['burrow:admin', 'x']);
    expect((await runBurrow(['import', fileOf('second')], source.environment)).stderr).toContain(
      'login is taken',
    );
  });
});
