import { ProfileSchema } from '../../../src/features/users/profile-schema.js';
import { adminOf } from '../../support/admin.js';
import { expectInvalid, PASSWORD, uniqueLogin } from '../../support/api.js';
import { onBothStores, storeLoginOf } from '../../support/backends.js';
import { ADMIN_TOKEN, CHEAP_HASHES, runBurrow, type Service } from '../../support/burrow.js';
import { copyOf } from '../../support/factors.js';
import { cutter, listenOnLoopback, MOMENTS, startProxy } from '../../support/proxy.js';
import { withSchema } from '../../support/schema.js';
import { fileWith, times } from '../../support/scratch.js';
import { parseLines } from '../../support/transfer.js';

const profile = { name: 'Ada' };

onBothStores('a profile schema', (start) => {
  let api: Service;
  let other: Service;
  let proxy: Awaited<ReturnType<typeof startProxy>>;
  const importOne = (user: object, changes = {}) =>
    runBurrow(['import', fileWith(JSON.stringify({ ...user, password: PASSWORD }), 'users.jsonl')], {
      ...api.environment,
      ...changes,
    });
  beforeAll(async () => {
    api = await start({ ...CHEAP_HASHES, ...withSchema() });
    proxy = await startProxy(storeLoginOf(api).nodes[0]);
    other = await start({ ...copyOf(api), BURROW_TARANTOOL_NODES: proxy.uri });
  });

  test.each([
    [{ name: null }, 'profile.name', /required|string/],
    [{ age: '30' }, 'profile.age', /integer/],
    [{ born: '2023-02-29' }, 'profile.born', /date/],
    [{ plan: 'gold' }, 'profile.plan', /must be "free", or must be 2/],
    [{ address: {} }, 'profile.address.zip', /is required/],
    [{ constructor: 1 }, 'profile.constructor', /is not allowed/],
  ])('refuses %j in every write, with the field and the reason', async (wrong, field, reason) => {
    const [user, whole] = [await api.newUser({ profile }), { profile: { ...profile, ...wrong } }];
    for (const reply of [
      await api.register(uniqueLogin(), whole),
      await adminOf(api).create({ login: uniqueLogin(), ...whole }),
      await api.patch(user.path, user.token, { profile: wrong }),
      await adminOf(api).edit(user.login, { profile: wrong, roles: ['staff'] }),
    ])
      expectInvalid(reply, field, reason);
    expect((await api.get(user.path, user.token)).body).toMatchObject({ profile, roles: [] });
  });

  test('holds for a missing or an emptied profile, and in an import', async () => {
    const user = await api.newUser({ profile });
    expectInvalid(await api.register(uniqueLogin()), 'profile.name', /is required/);
    expectInvalid(await api.patch(user.path, user.token, { profile: null }), 'profile.name', /is required/);
    const { code, stdout, stderr } = await importOne({ login: uniqueLogin(), profile: { name: 'A' } });
    expect([code, stdout + stderr]).toEqual([1, expect.stringMatching(/profile\.name must NOT have fewer/)]);
  });

  test("gives a table's cells their types", async () => {
    const login = uniqueLogin();
    await runBurrow(
      ['import', fileWith(`login,name,age,news\n${login},42,36,yes\n`, 'users.csv')],
      api.environment,
    );
    expect((await adminOf(api).inspect(login)).profile).toEqual({ name: '42', age: 36, news: true });
  });

  test('keeps all concurrent patches of different fields, and only one of two that exclude each other', async () => {
    await times(5, async () => {
      const user = await api.newUser({ profile });
      const fields = [
        { card: 'a' },
        { invoice: 'b' },
        ...Array.from({ length: 16 }, (_, n) => ({ [`f${n}`]: n })),
      ];
      const replies = await times(fields.length, (n) =>
        (n % 2 ? api : other).patch(user.path, ADMIN_TOKEN, { profile: fields[n] }),
      );
      expect(replies.map(({ status }) => status).sort()).toEqual([...Array(17).fill(200), 400]);
      const kept = fields.filter((_, n) => replies[n].status === 200);
      expect((await api.get(user.path, user.token)).body.profile).toEqual(
        Object.assign({}, profile, ...kept),
      );
    });
  });

  test.each(MOMENTS)('a conditional patch that is cut %s succeeds, and only once', async (moment) => {
    const { path, token } = await api.newUser({ profile });
    const headers = { 'if-match': (await api.get(path, token)).headers.etag! };
    const patch = () => other.send('PATCH', path, { token, headers, json: { profile: { age: 20 } } });
    expect((await cutter(proxy, moment)('update_user_by_login', patch)).status).toBe(200);
    expect((await patch()).status).toBe(412);
  });

  test('lets a stored profile that does not fit be read, used and mended, and a command lists it', async () => {
    const login = uniqueLogin();
    await importOne({ login, profile: { age: 'old' } }, { BURROW_PROFILE_SCHEMA: undefined });
    const [path, token] = [`/${login}`, await api.tokenOf(login)];
    expect((await api.get(path, token)).body.profile).toEqual({ age: 'old' });
    expect((await adminOf(api).edit(login, { roles: ['staff'] })).status).toBe(200);
    const { code, stdout } = await runBurrow(['check-profiles', '--json'], api.environment);
    expect([code, parseLines(stdout).find((line) => line.login === login).errors]).toEqual([
      1,
      [
        { field: 'profile.name', reason: 'is required' },
        { field: 'profile.age', reason: 'must be integer' },
      ],
    ]);
    expect((await api.patch(path, token, { profile: { ...profile, age: null } })).status).toBe(200);
  });
});

test('a bad schema stops the start with its cause, and no $ref is fetched', async () => {
  let connections = 0;
  const { uri } = await listenOnLoopback(() => connections++);
  const cases: [object, RegExp][] = [
    [
      withSchema({ properties: { a: { $ref: `http://${uri}/a.json` } } }),
      /a \$ref must stay within the file/,
    ],
    [withSchema({ properties: { a: { type: 'text' } } }), /properties\/a\/type must be/],
    [{ BURROW_PROFILE_SCHEMA: fileWith('{"type": "object",}') }, /not valid JSON/],
  ];
  await times(cases.length, async (n) =>
    expect(await runBurrow(['serve', '--port=0'], { ...cases[n][0] })).toMatchObject({
      code: 2,
      stderr: expect.stringMatching(cases[n][1]),
    }),
  );
  expect(connections).toBe(0);
});

test('an unknown format gets a warning, and the known ones are still checked', async () => {
  const [warnings, properties] = [[] as string[], { site: { format: 'iri' }, format: { format: 'date' } }];
  const schema = await ProfileSchema.load(fileWith(JSON.stringify({ properties })), (text) =>
    warnings.push(text),
  );
  expect(warnings).toEqual([expect.stringContaining('the format "iri" is unknown')]);
  expect(schema.errorsIn('{"site": "?", "format": "?"}')).toMatchObject([{ field: 'profile.format' }]);
});

const schemaOf = (root: object) => ProfileSchema.load(fileWith(JSON.stringify(root)), () => {});

test('a misspelt readOnly is refused, since it would guard nothing', async () => {
  await expect(schemaOf({ properties: { plan: { readonly: true } } })).rejects.toThrow('write "readOnly"');
});

test('a multiple is one at any size', async () => {
  const schema = await schemaOf({ properties: { sum: { multipleOf: 0.01 }, round: { multipleOf: 1e10 } } });
  for (const sum of [0, 0.07, -8.69, 140000.02, 1234567.89, 99999999999.95])
    expect([sum, schema.errorsIn(JSON.stringify({ sum }))]).toEqual([sum, []]);
  expect(schema.errorsIn('{"sum": 1234567.891, "round": 3}')).toMatchObject([
    { field: 'profile.sum', reason: 'must be multiple of 0.01' },
    { field: 'profile.round' },
  ]);
});

test('a member that may be null is refused only for what is wrong with its value', async () => {
  const orNull = (schema: object) => ({ anyOf: [schema, { type: 'null' }] });
  const schema = await schemaOf({
    properties: { age: orNull({ minimum: 13 }), address: orNull({ $ref: '#/$defs/address' }) },
    $defs: { address: { type: 'object', required: ['zip'] } },
  });
  expect(schema.errorsIn('{"age": 3, "address": {}}')).toEqual([
    { field: 'profile.age', reason: 'must be >= 13', rule: ['profile_min', 13] },
    { field: 'profile.address.zip', reason: 'is required', rule: ['profile_required'] },
  ]);
});

test('a pattern may escape signs as other languages do, but no letter that would be misread', async () => {
  const schema = await schemaOf({ properties: { zip: { pattern: '^\\d+\\-\\d+$' } } });
  expect(schema.errorsIn('{"zip": "12-3"}')).toEqual([]);
  expect(schema.errorsIn('{"zip": "123"}')).toMatchObject([{ field: 'profile.zip' }]);
  await expect(schemaOf({ properties: { name: { pattern: '\\A\\p{L}\\-' } } })).rejects.toThrow(
    'Invalid regular expression',
  );
});

test('where one of several members is required, the forms ask for more', async () => {
  const schema = await schemaOf({ anyOf: [{ required: ['phone'] }, { required: ['chat'] }] });
  expect(schema.errorsIn('{}')).toEqual([
    { field: 'profile', reason: 'phone is required, or chat is required', rule: ['profile_incomplete'] },
  ]);
});
