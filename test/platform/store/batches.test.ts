import { bucketOfHash, decodeValue, mpcrc32 } from '../../../src/tarantool/index.js';
import { uniqueLogin } from '../../support/api.js';
import {
  callByKey,
  connectAsService,
  newRequest,
  onBothStores,
  storeLoginOf,
} from '../../support/backends.js';
import { CHEAP_HASHES, runBurrow, type Service } from '../../support/burrow.js';
import { copyOf } from '../../support/factors.js';
import { cutter, MOMENTS, startProxy } from '../../support/proxy.js';
import { fileWith, times } from '../../support/scratch.js';
import { jsonLines } from '../../support/transfer.js';

onBothStores('batches', (start) => {
  let api: Service;
  let proxy: Awaited<ReturnType<typeof startProxy>>;
  beforeAll(async () => {
    const direct = await start(CHEAP_HASHES);
    proxy = await startProxy(storeLoginOf(direct).nodes[0]);
    api = await start({ ...copyOf(direct), BURROW_TARANTOOL_NODES: proxy.uri });
  });
  const cutBatch = <Result>(moment: string, work: () => Promise<Result>) =>
    cutter(proxy, moment)('call_each', work);

  test.each(MOMENTS)(
    'of checks that are cut %s give each request its own user, or its own refusal',
    async (moment) => {
      const users = await times(12, () => api.newUser());
      for (const { token } of users.slice(8)) await api.send('DELETE', '/v1/session', { token });
      const check = async (n: number) => {
        const { status, body } = await api.get('/v1/session', users[n % 12].token);
        expect(body.user?.uuid ?? status).toBe(n % 12 < 8 ? users[n % 12].uuid : 401);
      };
      await cutBatch(moment, async () => {
        for (let round = 0; round < 3; round++) await times(100, check);
      });
    },
  );

  test.each(MOMENTS)('of an import that are cut %s count each user once', async (moment) => {
    const rows = await times(30, (n) => ({
      login: uniqueLogin(),
      email: `${uniqueLogin()}@example.com`,
      emailVerified: n < 10,
    }));
    const before = await api.countUsers();
    const plainFirst = fileWith(jsonLines(rows.reverse()), 'users.jsonl');
    expect(await cutBatch(moment, () => runBurrow(['import', plainFirst], api.environment))).toMatchObject({
      code: 0,
    });
    expect(await api.countUsers()).toBe(before + 30);
  });

  test('of writes leave nothing of one that is refused, and apply none twice', async () => {
    const client = await connectAsService(api);
    const [bucketCount] = await client.call<[number]>('get_bucket_count');
    const [good, bad] = [uniqueLogin(), uniqueLogin()];
    const itemOf = (key: string, args: object) => [
      bucketOfHash(mpcrc32(key), bucketCount),
      { key, ...args },
      newRequest(),
    ];
    const user = {
      uuid: crypto.randomUUID(),
      login: 'a',
      email_verified: false,
      profile: '{}',
      created_at: 1,
      updated_at: 1,
    };
    const lostClaim = [{ name: 'email', claim: 'c', stamp: 'none', created_at: 1 }];
    await client.call('call_each', [
      {
        name: 'import_user',
        items: [itemOf(bad, { ...user, holdings: lostClaim }), itemOf(good, { ...user, holdings: [] })],
      },
    ]);
    const patches = {
      name: 'update_user_by_login',
      items: ['a', 'b'].map((name) => itemOf(good, { now: 2, profile_patch: `{"${name}":1}` })),
    };
    const [answers, repeated] = await times(2, async () => {
      const [{ answers }] = await client.call<any[]>('call_each', [patches]);
      return Array.isArray(answers) ? answers : decodeValue(answers);
    });
    expect(repeated).toEqual(answers);
    expect(await callByKey(client, 'get_user_by_login', { key: bad })).toMatchObject({
      refusal: 'not_found',
    });
    const { profile, revision } = (await callByKey(client, 'get_user_by_login', { key: good })).result;
    expect(profile).toBe('{"a":1,"b":1}');
    expect(JSON.stringify(answers)).toContain(revision);
    await callByKey(client, 'delete_user_by_login', { key: good });
  });
});
