import { UNTOUCHED } from '../../support/admin.js';
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expectInvalid, expectProblem, pathOf, uniqueLogin } from '../../support/api.js';
import { describeWithRocks, onBothStores } from '../../support/backends.js';
import { ADMIN_TOKEN, CHEAP_HASHES, type Service, startService } from '../../support/burrow.js';
import { Cluster } from '../../support/cluster.js';
import { kill, membersOf } from '../../support/faults.js';
import { uniqueEmail } from '../../support/mailbox.js';
import { eventually, times } from '../../support/scratch.js';
import { importUsers } from '../../support/transfer.js';

const list = (api: Service, query: string | Record<string, string>) =>
  api.get(`/v1/admin/users?${typeof query === 'string' ? query : new URLSearchParams(query)}`, ADMIN_TOKEN);

async function allLogins(
  api: Service,
  query: Record<string, string>,
  betweenPages: () => unknown = () => {},
) {
  const logins: string[] = [];
  for (let cursor = ''; cursor !== null; await betweenPages()) {
    const { status, body } = await list(api, { ...query, cursor });
    expect(status).toBe(200);
    logins.push(...body.items.map(({ login }: any) => login));
    cursor = body.nextCursor;
  }
  return logins;
}

onBothStores('the admin API', (start) => {
  let api: Service;
  beforeAll(async () => (api = await start(CHEAP_HASHES)));

  const act = (method: string, login: string, action: string) =>
    api.send(method, `/v1/admin/users${pathOf(login)}${action}`, { token: ADMIN_TOKEN });

  test('pages in the order of folded logins, each user once, while others come and go', async () => {
    const prefix = uniqueLogin();
    const endings = [
      '',
      '0',
      'A',
      'b',
      'C',
      ...(await times(40, (n) => `m${n + 10}`)),
      'é',
      'я',
      '\uE000',
      '😀',
    ];
    await Promise.all(endings.map((ending) => api.register(prefix + ending)));
    const logins = await allLogins(api, { prefix: prefix.toUpperCase(), limit: '7' }, () =>
      api.register(`${prefix}+${uniqueLogin()}`),
    );
    expect(logins).toEqual(endings.map((ending) => prefix + ending));
    expect((await list(api, { prefix: `${prefix}m1`, limit: '10' })).body).toMatchObject({
      items: { length: 10 },
      nextCursor: null,
    });
    expect(await allLogins(api, { limit: '1000' })).toHaveLength(await api.countUsers());
  });

  test('finds by address, with its plus and in any case, and by UUID', async () => {
    const email = `a+b${uniqueEmail()}`;
    const users = await times(5, () => api.newUser({ email }));
    await api.register(uniqueLogin(), { email: email.replace('a', 'á') });
    expect(await allLogins(api, { email: email.toUpperCase(), limit: '2' })).toEqual(
      users.map(({ login }) => login).sort(),
    );
    const { body } = await list(api, { uuid: users[0].uuid.toUpperCase() });
    expect(body).toEqual({
      items: [
        {
          ...(await api.get(users[0].path, ADMIN_TOKEN)).body,
          ...UNTOUCHED,
          lastSignInAt: expect.any(String),
        },
      ],
      nextCursor: null,
    });
    expect((await list(api, { uuid: users[0].uuid, email: uniqueEmail() })).body.items).toEqual([]);
  });

  test.each([
    ['limit=0', 'limit', /from 1 to 1000/],
    ['limit=ten', 'limit', /from 1 to 1000/],
    ['cursor=nonsense', 'cursor', /nextCursor/],
    ['emial=a', 'emial', /is not one of/],
    ['prefix=a&prefix=b', 'prefix', /twice/],
    ['prefix=%00', 'prefix', /NUL/],
    ['prefix=%E0%A4', 'query', /broken/],
    ['uuid=1', 'uuid', /must be a UUID/],
  ])('?%s is refused', async (query, field, reason) => expectInvalid(await list(api, query), field, reason));

  test('disabling ends sessions and links, and shuts the user out until they are enabled', async () => {
    const { login, path, token } = await api.newUser();
    const link = (await act('POST', login, '/reset-link')).body;
    expect((await act('POST', login, '/disable')).status).toBe(204);
    expect((await api.get(path, token)).status).toBe(401);
    expectProblem(await api.signIn(login), 403, 'account_disabled');
    expectProblem(await api.signIn(login, 'wrong password'), 403, 'invalid_credentials');
    expectProblem(await act('POST', login, '/reset-link'), 403, 'account_disabled');
    expect((await act('GET', login, '')).body).toMatchObject({ disabled: true, sessions: [] });

    await act('POST', login, '/enable');
    await api.tokenOf(login);
    expect(
      (await api.post('/v1/password/reset', { token: link.token, password: 'a new password' })).status,
    ).toBe(400);
  });

  test('no sign-in that races with disabling leaves a session', async () => {
    const { login } = await api.newUser();
    await times(30, (n) => (n === 15 ? act('POST', login, '/disable') : api.signIn(login)));
    expect((await act('GET', login, '')).body.sessions).toEqual([]);
  });

  test('shows and lifts a wait, ends sessions, and makes a link that sets a password', async () => {
    const { login, path, token } = await api.newUser();
    await times(10, () => api.signIn(login, 'wrong password'));
    const { text, body } = await act('GET', login, '');
    expect(body).toMatchObject({
      wrongGuesses: 10,
      throttledUntil: expect.any(String),
      hasPassword: true,
      sessions: [{ address: '127.0.0.1' }],
    });
    expect(text).not.toContain('argon2');
    await act('POST', login, '/unlock');
    await api.tokenOf(login);

    await act('DELETE', login, '/sessions');
    expect((await api.get(path, token)).status).toBe(401);
    const { url } = (await act('POST', login, '/reset-link')).body;
    await api.post('/v1/password/reset', {
      token: new URL(url).searchParams.get('token'),
      password: 'a new password',
    });
    await api.tokenOf(login, 'a new password');
  });

  test.each([
    'GET ',
    'POST /disable',
    'POST /enable',
    'POST /unlock',
    'DELETE /sessions',
    'POST /reset-link',
  ])('%s of nobody is 404', async (call) => {
    const [method, action] = call.split(' ');
    expectProblem(await act(method, uniqueLogin(), action), 404, 'not_found');
  });
});

describeWithRocks('listing users on a cluster', () => {
  test('has each once while buckets move, and is 503 while a shard is down', async () => {
    const cluster = await Cluster.prepare().up();
    const api = await cluster.serve();
    const logins = await times(1500, (n) => `u${n + 1000}`);
    await importUsers(
      logins.map((login) => ({ login })),
      api.environment,
    );
    let isMoving = true;
    const adding = cluster.run('add-shard').finally(() => (isMoving = false));
    await eventually(
      async () => expect((await api.get('/v1/admin/stats', ADMIN_TOKEN)).body.shards).toHaveLength(3),
      60_000,
    );
    expect(isMoving).toBe(true);
    while (isMoving) expect(await allLogins(api, { limit: '500' })).toEqual(logins);
    expect((await adding).stdout).toContain('s3 100');

    const { leader, replica } = await membersOf(cluster, 's2');
    await Promise.all([kill(leader), kill(replica)]);
    for (const query of ['', 'prefix=u1000', `uuid=${crypto.randomUUID()}`])
      expectProblem(await list(api, query), 503, 'unavailable');
  }, 120_000);
});

test('the admin token rotates through its file, with no restart', async () => {
  const api = await startService({ BURROW_ADMIN_TOKEN: undefined });
  const file = join(api.environment.BURROW_DATA_DIR!, 'admin-token');
  const tokens = [readFileSync(file, 'utf8').trim(), 'the-next-admin-token'];
  const statuses = () =>
    Promise.all(tokens.map(async (token) => (await api.get('/v1/admin/stats', token)).status));
  writeFileSync(file, tokens.join('\n'));
  await eventually(async () => expect(await statuses()).toEqual([200, 200]));
  writeFileSync(file, '');
  await eventually(async () => {
    expect(await statuses()).toEqual([200, 200]);
    expect(JSON.stringify(api.log)).toContain('The earlier tokens stay valid');
  });
  writeFileSync(file, `# since today\n${tokens[1]}`);
  await eventually(async () => expect(await statuses()).toEqual([401, 200]));
  rmSync(file);
  await eventually(async () => expect(await statuses()).toEqual([401, 401]));
});

test('BURROW_ADMIN_TOKEN takes several', async () => {
  const api = await startService({ BURROW_ADMIN_TOKEN: `the-next-admin-token, ${ADMIN_TOKEN}` });
  for (const token of [ADMIN_TOKEN, 'the-next-admin-token'])
    expect((await api.get('/v1/admin/stats', token)).status).toBe(200);
});
