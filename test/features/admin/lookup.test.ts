import { adminOf, UNTOUCHED } from '../../support/admin.js';
import { type Api, expectInvalid, expectProblem, uniqueLogin } from '../../support/api.js';
import { onAnyService } from '../../support/backends.js';
import { ADMIN_TOKEN } from '../../support/burrow.js';
import { times } from '../../support/scratch.js';

onAnyService('a lookup', (start) => {
  let api: Api;
  let users: any[];
  const lookUp = (json: object, token = ADMIN_TOKEN) => api.send('POST', '/v1/admin/lookup', { token, json });
  beforeAll(async () => {
    api = await start();
    const create = (n: number) => adminOf(api).create({ login: uniqueLogin('Zoë'), profile: { n } });
    users = await times(20, async (n) => ({ ...(await create(n)).body, ...UNTOUCHED }));
  });

  test.each([
    ['logins', 'login', () => uniqueLogin()],
    ['uuids', 'uuid', () => crypto.randomUUID()],
  ])(
    'by %s keeps the order and the repeats, up to 1,000, with null for nobody',
    async (list, field, unknown) => {
      const wanted = Array.from({ length: 1000 }, (_, n) => (n % 3 === 0 ? null : users[(n * 7) % 20]));
      const names = wanted.map((user) => user?.[field].toUpperCase() ?? unknown());
      expect((await lookUp({ [list]: names })).body).toEqual({ items: wanted });
      expect((await lookUp({ [list]: [] })).body).toEqual({ items: [] });
      expectInvalid(await lookUp({ [list]: [...names, unknown()] }), list, /at most 1000/);
      expectInvalid(await lookUp({ [list]: [names[1], ''] }), `${list}[1]`, /./);
    },
  );

  test('takes 1,000 of the longest logins', async () => {
    const logins = Array.from({ length: 1000 }, (_, n) => `${n}`.padEnd(254, '界'));
    expect((await lookUp({ logins })).body.items).toEqual(Array(1000).fill(null));
  });

  test('finds a changed login and not the former one, and says who is disabled', async () => {
    const [{ login, uuid }, renamed] = [
      (await adminOf(api).create({ login: uniqueLogin() })).body,
      uniqueLogin(),
    ];
    await adminOf(api).edit(login, { login: renamed });
    await adminOf(api).send('POST', `/${renamed}/disable`);
    expect((await lookUp({ logins: [login, renamed] })).body.items).toEqual([
      null,
      expect.objectContaining({ uuid, login: renamed, disabled: true }),
    ]);
  });

  test('needs one list, and an admin', async () => {
    for (const json of [{}, { logins: [], uuids: [] }])
      expectInvalid(await lookUp(json), 'logins', /not both/);
    expectProblem(await lookUp({ logins: [] }, (await api.newUser()).token), 403, 'forbidden');
  });
});
