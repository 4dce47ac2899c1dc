import { randomBytes, randomUUID } from 'node:crypto';
import { ADMIN_TOKEN, expectProblem } from '../../support/api.js';
import { storeLoginOf } from '../../support/backends.js';
import { CHEAP_HASHES, type Service, startService } from '../../support/burrow.js';
import { Collector } from '../../support/collector.js';
import { callAs, extensionWith, resultOf, WITH_EXTENSION } from '../../support/extensions.js';
import { turnOnTotp } from '../../support/factors.js';
import { cutter, holdUp, MOMENTS, startProxy } from '../../support/proxy.js';
import { times } from '../../support/scratch.js';

const SETTINGS = { ...CHEAP_HASHES, ...WITH_EXTENSION };

test("the token's check and the procedure are one call to the store, from the first on", async () => {
  const collector = await new Collector().open();
  const api = await startService({ ...SETTINGS, ...collector.settings, BURROW_SECOND_FACTOR_ROLES: 'vet' });
  const [user, vet] = [await api.newUser(), await api.newUser()];
  await turnOnTotp(api, vet.token);
  await api.send('PATCH', `/v1/admin/users${vet.path}`, { token: ADMIN_TOKEN, json: { roles: ['vet'] } });
  for (const { token } of [user, vet])
    for (const name of ['add_pet', 'list_pets']) {
      const traceId = randomBytes(16).toString('hex');
      const headers = { traceparent: `00-${traceId}-${'1'.repeat(16)}-01` };
      await resultOf(
        api.send('POST', `/v1/procedures/${name}`, { token, headers, json: { id: randomUUID() } }),
      );
      expect((await collector.traceOf(traceId)).inner).toHaveLength(1);
    }
});

describe('through a second copy of the service', () => {
  let first: Service;
  const copyBehind = (node: string) =>
    startService({ BURROW_TARANTOOL_NODES: node, BURROW_TARANTOOL_PASSWORD: storeLoginOf(first).password });
  beforeAll(async () => {
    first = await startService(SETTINGS);
  });

  test('a write that is cut off or held up happens once, and gets its own result', async () => {
    const proxy = await startProxy(storeLoginOf(first).nodes[0]);
    const [api, user] = [await copyBehind(proxy.uri), await first.newUser()];
    const add = (key?: string) => () => resultOf(callAs(api, user, 'add_points', { points: 1 }, key));
    let total = 0;
    for (const moment of MOMENTS)
      for (const key of [undefined, moment])
        expect(await cutter(proxy, moment)('burrow_write_extension', add(key))).toBe(++total);
    const { result, arrive } = await holdUp(proxy, 'burrow_write_extension', add());
    await arrive();
    expect([result, await add()()]).toEqual([5, 6]);
  });

  test('a procedure that has become a write in a new version is called as one', async () => {
    const api = await copyBehind(storeLoginOf(first).nodes[0]);
    const user = await first.newUser();
    await resultOf(callAs(api, user, 'list_pets'));
    await first.stop();
    const asWrite = (text: string) =>
      text.replace('for_users(false, list_pets)', 'for_users(true, add_points)');
    first = await startService({
      ...first.environment,
      BURROW_EXTENSION: extensionWith({ 'init.lua': asWrite }),
    });
    expect((await times(3, () => resultOf(callAs(api, user, 'list_pets', { points: 1 })))).sort()).toEqual([
      1, 2, 3,
    ]);
  });
});

test('keys are kept for a day, within a room that a user cannot take from admins', async () => {
  const api = await startService(SETTINGS, { withClock: true });
  const user = await api.newUser();
  const large = (key: string) => callAs(api, user, 'repeat_text', { count: 390_000 }, key);
  const add = (key: string, path = '/v1', token = user.token) =>
    resultOf(
      api.send('POST', `${path}/procedures/add_points`, {
        token,
        json: { points: 1 },
        headers: { 'idempotency-key': key },
      }),
    );
  const addAsAdmin = (key: string) => add(key, `/v1/admin/users${user.path}`, ADMIN_TOKEN);
  expect([await add('same'), await addAsAdmin('same'), await addAsAdmin('same')]).toEqual([1, 2, 2]);

  for (const key of 'abcd') await resultOf(large(key));
  expectProblem(await large('e'), 429, 'throttled');
  expect([await addAsAdmin('next'), await add('same')]).toEqual([3, 1]);
  await api.shiftClock(11 * 60_000);
  await resultOf(large('e'));
  expect([await add('same'), await addAsAdmin('next')]).toEqual([4, 3]);
  await api.shiftClock(25 * 3_600_000);
  expect(await addAsAdmin('next')).toBe(5);
});
