import { randomUUID } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { BurrowClient } from '../../../src/client/index.js';
import { ADMIN_TOKEN, expectInvalid, expectProblem, uniqueLogin } from '../../support/api.js';
import { type Service, startService } from '../../support/burrow.js';
import { callAs, callFor, onBothStoresExtended, resultOf } from '../../support/extensions.js';
import { turnOnTotp } from '../../support/factors.js';
import { enter } from '../../support/forms.js';
import { eventually, times } from '../../support/scratch.js';
import { Surfer } from '../../support/surfer.js';
import { parseLines } from '../../support/transfer.js';

onBothStoresExtended("an extension's procedures", (store) => {
  let api: Service;
  beforeAll(async () => {
    api = await store.start({ BURROW_SECOND_FACTOR_ROLES: 'vet' });
  });
  const petsOf = (user: any) => resultOf(callAs(api, user, 'list_pets'));
  const asAdmin = (method: string, path: string, json?: object) =>
    api.send(method, `/v1/admin/users${path}`, { token: ADMIN_TOKEN, json });

  test('a user calls as themself, and keeps their rows through a change of login', async () => {
    const [user, other, id] = [await api.newUser(), await api.newUser(), randomUUID()];
    expect((await callAs(api, user, 'add_pet', { id })).text).toBe(`{"result":{"id":"${id}"}}`);
    const login = uniqueLogin();
    await asAdmin('PATCH', user.path, { login, roles: ['editor'], metadata: { plan: 'pro' } });
    expect([await petsOf(user), await petsOf(other)]).toEqual([[id], []]);
    expect((await resultOf(callAs(api, user, 'echo'))).user).toEqual({
      uuid: user.uuid,
      login,
      roles: ['editor'],
      metadata: { plan: 'pro' },
    });
    expect(await resultOf(callFor(api, { path: `/${login}` }, 'count_pets'))).toBe(1);
    expect((await resultOf(callAs(api, other, 'echo'))).user).toMatchObject({ roles: [], metadata: {} });
  });

  test('JSON comes back as it was sent', async () => {
    const { token } = await api.newUser();
    const values = [
      '18446744073709551615',
      '0.1',
      '19.99',
      '0.30000000000000004',
      '1e-7',
      '"é😀 \\" 0.10000000000000001"',
    ];
    for (const value of [...values, '{}', '[]', 'null', 'false', '[null,{"a":[]}]']) {
      const { text } = await api.send('POST', '/v1/procedures/echo', { token, raw: `{"value":${value}}` });
      expect(text).toContain(`"args":{"value":${value}}`);
    }
    expect((await api.send('POST', '/v1/procedures/echo', { token })).text).toContain('"args":{}');
  });

  test('a bad body or key is refused with its cause', async () => {
    const user = await api.newUser();
    const send = (raw: string) => api.send('POST', '/v1/procedures/echo', { token: user.token, raw });
    for (const number of ['18446744073709551616', '-9223372036854775809', '1e400'])
      expectInvalid(await send(`{"a":[${number}]}`), 'body', /64 bits/);
    expectInvalid(await send('[1]'), 'body', /object/);
    expectInvalid(await send('{"a":1,"a":2}'), 'body', /twice/);
    expectInvalid(await send(`{"a":${'['.repeat(40)}${']'.repeat(40)}}`), 'body', /32 deep/);
    expectInvalid(await send('{"a":"\\ud800"}'), 'body', /cannot be read/);
    expectProblem(await send(`{"a":"${'x'.repeat(70_000)}"}`), 413, 'body_too_large');
    expectInvalid(await callAs(api, user, 'echo', {}, 'k'.repeat(256)), 'Idempotency-Key', /255/);
  });

  test('only a working session reaches a procedure, and only one for users', async () => {
    const user = await api.newUser();
    expectProblem(await callAs(api, user, 'count_pets'), 403, 'forbidden');
    for (const name of ['nothing', 'burrow_save', 'get_session', 'constructor'])
      for (const reply of [await callAs(api, user, name), await callFor(api, user, name)])
        expectProblem(reply, 404, 'not_found');
    expectProblem(await callFor(api, { path: '/nobody-at-all' }, 'count_pets'), 404, 'not_found');
    const forOther = api.send('POST', `/v1/admin/users${user.path}/procedures/echo`, { token: user.token });
    expectProblem(await forOther, 403, 'forbidden');

    const forged = user.token.replace(/.{4}$/, 'AAAA');
    await asAdmin('POST', `${user.path}/disable`);
    for (const token of [undefined, ADMIN_TOKEN, forged, user.token])
      for (const name of ['list_pets', 'add_pet', 'nothing'])
        expectProblem(await callAs(api, { token }, name, { id: 'x' }), 401, 'unauthenticated');
    expect(await resultOf(callFor(api, user, 'count_pets'))).toBe(0);
  });

  test('a sign-in with a step still to take reaches nothing', async () => {
    const user = await api.newUser();
    await asAdmin('PATCH', user.path, { roles: ['vet'] });
    for (const name of ['list_pets', 'add_pet'])
      expectProblem(await callAs(api, user, name, { id: randomUUID() }), 403, 'enrolment_required');
    await turnOnTotp(api, user.token);
    expect(await petsOf(user)).toEqual([]);
  });

  test.each(['no_room', 'unavailable', 'not_found'])(
    'the refusal %s undoes the writes, even if it is caught',
    async (refuse) => {
      const user = await api.newUser();
      const reply = await callAs(api, user, 'add_pet', { id: randomUUID(), refuse });
      expectProblem(reply, 422, refuse);
      expect([reply.body.detail, await petsOf(user)]).toEqual(['Not today', []]);
    },
  );

  test("an Idempotency-Key makes a write once, however many send it, and is one user's own", async () => {
    const [user, other] = [await api.newUser(), await api.newUser()];
    const add = (who: any, key?: string, points = 5) => callAs(api, who, 'add_points', { points }, key);
    expect(await times(8, () => resultOf(add(user, 'first')))).toEqual(Array(8).fill(5));
    expect([await resultOf(add(user)), await resultOf(add(user, 'first'))]).toEqual([10, 5]);
    expectProblem(await add(user, 'first', 6), 422, 'idempotency_key_reused');
    expect(await resultOf(add(other, 'first', 7))).toBe(7);

    const id = randomUUID();
    expectProblem(await callAs(api, user, 'add_pet', { id, refuse: 'no' }, 'second'), 422, 'no');
    const client = new BurrowClient({ url: api.url, token: user.token });
    for (let count = 0; count < 2; count++)
      expect(await client.callProcedure('add_pet', { id }, { idempotencyKey: 'second' })).toEqual({
        result: { id },
      });
    expect((await times(8, () => resultOf(add(other, undefined, 1)))).sort((a, b) => a - b)).toEqual([
      8, 9, 10, 11, 12, 13, 14, 15,
    ]);
  });

  async function expectContained(reply: any, cause: RegExp) {
    expectProblem(reply, 500, 'internal_error');
    expect(reply.text).not.toMatch(/lua|pets|secret/i);
    const line = await eventually(() => {
      const found = api.log.find(({ requestId }) => requestId === reply.headers['x-request-id']);
      expect(found).toBeDefined();
      return found;
    });
    expect(line.err.message).toMatch(cause);
  }

  test.each([
    ['index_nil', /extension\/lib\/mistakes.lua:6: attempt to index/],
    ['duplicate', /mistakes.lua:2: Duplicate key/],
    ['tail_call', /mistakes.lua:\d+: Tuple field/],
    ['nil_and_error', /returned nil and the old way/],
    ['throw_table', /mistakes.lua:10: {"why":"a table"}/],
    ['commit', /mistakes.lua:11: box.commit has no place/],
    ['sleep', /make_mistake failed: .*: it has waited/],
    ['wrong_bucket', /mistakes.lua:13: a row of pets must have call.bucket_id/],
    ['wrong_user', /mistakes.lua:14: a row of pets must have call.user.uuid/],
    ['extra_field', /more fields than its format/],
    ['bad_code', /mistakes.lua:16: call.refuse takes a code/],
    ['truncate', /only a migration may truncate/],
    ['drop', /only a migration may truncate/],
    ['huge_result', /1000005 bytes, and the limit is 1000000/],
    ['function_result', /result cannot be sent/],
    ['endless', /mistakes.lua:\d+: stopped after 250 ms/],
    ['far_row', /slots lies in the bucket of its clinic/],
  ])('the mistake %s undoes the writes, shows no code, and is named in the log', async (kind, cause) => {
    const user = await api.newUser();
    await expectContained(await callAs(api, user, 'make_mistake', { kind, id: randomUUID() }), cause);
    expect(await petsOf(user)).toEqual([]);
  });

  test('so is a read that writes', async () => {
    const [user, name] = [await api.newUser(), randomUUID()];
    await expectContained(
      await callAs(api, user, 'write_in_read', { name }),
      /init.lua:\d+: it writes, and is not declared/,
    );
    expect(await resultOf(callAs(api, user, 'has_scratch', { name }))).toBe(false);
  });

  test("a procedure that forgets to check cannot change another user's row", async () => {
    const [owner, id] = [await api.newUser(), randomUUID()];
    await resultOf(callAs(api, owner, 'add_pet', { id }));
    const replies = await times(12, async () => callAs(api, await api.newUser(), 'remove_pet', { id }));
    // On another shard there is no such row.
    expect(replies.filter(({ body }) => body.result !== false).map(({ status }) => status)).toContain(500);
    expect(await petsOf(owner)).toEqual([id]);
  });

  test('endless loops leave sign-ins and the leaders as they were', async () => {
    const user = await api.newUser();
    const leaders = (await store.cluster?.status())?.shards;
    const loops = times(8, () => callAs(api, user, 'make_mistake', { kind: 'endless', id: randomUUID() }));
    expect((await api.signIn(user.login)).status).toBe(200);
    expect((await loops).filter(({ status }) => status < 500)).toEqual([]);
    expect([await petsOf(user), (await store.cluster?.status())?.shards]).toEqual([[], leaders]);
  });

  test('a user has at most 10,000 rows and 4 MB, can download them, and takes them along when deleted', async () => {
    const [many, large, stays] = await times(3, () => api.newUser());
    const rowsInAll = async () => {
      const { text } = await api.get('/metrics', ADMIN_TOKEN);
      const lines = text.split('\n').filter((line) => /^burrow_shard_extension_rows.*"pets"/.test(line));
      return lines.reduce((sum, line) => sum + Number(line.split(' ')[1]), 0);
    };
    await resultOf(callAs(api, stays, 'add_odd_pet', { id: randomUUID() }));
    const before = await rowsInAll();
    await times(4, (part) =>
      resultOf(callAs(api, many, 'add_pets', { from: part * 2500 + 1, to: part * 2500 + 2500 })),
    );
    expectProblem(await callAs(api, many, 'add_points', { points: 1 }), 422, 'too_much_data');
    await resultOf(callAs(api, large, 'add_pets', { from: 1, to: 39, bytes: 100_000 }));
    expectProblem(
      await callAs(api, large, 'add_pets', { from: 40, to: 40, bytes: 100_000 }),
      422,
      'too_much_data',
    );
    expect(await rowsInAll()).toBe(before + 10_039);

    const download = async ({ token }: any) => (await new Surfer(api, token).open('/ui/account/data')).text;
    expect(JSON.parse(await download(many)).extension.pets).toHaveLength(10_000);
    for (const member of [
      '"big":1152921504606846977',
      '"price":"0.10"',
      '"sum":0.30000000000000004',
      '"cost":19.99',
      '"raw":{"base64":"/w=="}',
    ])
      expect(await download(stays)).toMatch(new RegExp(`${member}[,}]`));

    for (const { path, token } of [many, large])
      expect((await api.send('DELETE', path, { token })).status).toBe(200);
    expect(await rowsInAll()).toBe(before);
    expect(await petsOf(await api.newUser({}, many.login))).toEqual([]);
  });

  test("the console shows each space's rows and memory", async () => {
    const { cookie } = await enter(api, '/ui/admin/sign-in', { token: ADMIN_TOKEN });
    const { text } = await api.send('GET', '/ui/admin/cluster', { headers: { cookie } });
    expect(text).toMatch(/Of that, the extension[^]*>pets<\/th><td>[1-9][\d,]* rows<\/td><td>\d+\.\d MB/);
  });

  test("an admin's write is in the audit log, without its arguments", async () => {
    const user = await api.newUser();
    await resultOf(callFor(api, user, 'add_pet', { id: randomUUID(), species: 'Basilisk' }));
    const readLog = () => readFileSync(join(api.environment.BURROW_DATA_DIR!, 'audit.log'), 'utf8');
    await eventually(() =>
      expect(parseLines(readLog())).toContainEqual(
        expect.objectContaining({
          type: 'procedure_call',
          session_type: 'admin',
          description: expect.stringContaining(`Call the procedure add_pet for user ${user.login} (admin`),
        }),
      ),
    );
    expect(readLog()).not.toContain('Basilisk');
  });

  test('a deletion among writes leaves no row behind', async () => {
    const [user, witness] = [await api.newUser(), await api.newUser()];
    const adding = times(30, () => callAs(api, user, 'add_pet', { id: randomUUID() }));
    expect((await api.send('DELETE', user.path, { token: ADMIN_TOKEN })).status).toBe(200);
    expect((await adding).filter(({ status }) => status !== 200 && status !== 401)).toEqual([]);
    const again = await api.newUser({}, user.login);
    for (const who of [again, witness])
      expect(await resultOf(callAs(api, who, 'list_pets', { user: user.uuid }))).toEqual([]);
  });
});

test('without an extension there is no procedure', async () => {
  const api = await startService();
  const reply = await callAs(api, await api.newUser(), 'list_pets');
  expectProblem(reply, 404, 'not_found');
  expect(reply.body.detail).toBe('The store has no extension');
});
