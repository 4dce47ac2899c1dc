import { join } from 'node:path';
import { bucketOfHash, mpcrc32 } from '../../../src/tarantool/index.js';
import { adminOf } from '../../support/admin.js';
import { Application } from '../../support/application.js';
import { connectAsService, newRequest } from '../../support/backends.js';
import { CHEAP_HASHES, runBurrow, startService } from '../../support/burrow.js';
import { SMALL_STORE } from '../../support/full-store.js';
import { eventually, scratchDirectory, times } from '../../support/scratch.js';

const SETTINGS = { ...CHEAP_HASHES, ...SMALL_STORE };

test('a flood of refusals stays within its share, and pushes out nothing else', async () => {
  const api = await startService(SETTINGS);
  const [admin, { login, uuid, path, token }] = [adminOf(api), await api.newUser()];
  await admin.send('POST', `/${login}/unlock`);
  await api.patch(path, token, { email: 'ann@example.com' });

  // As from many addresses, none of which is over its rate.
  const client = await connectAsService(api);
  const refusal = (key: string) => [
    bucketOfHash(mpcrc32(key), 30_000),
    { key },
    {
      ...newRequest(),
      by: { kind: 'anonymous', address: '203.0.113.7' },
      event: { type: 'auth_fail', details: { failure: 'wrong_password' } },
    },
  ];
  const flood = (keyOf: () => string) =>
    client.call('call_each', [
      { name: 'burrow_record_event', items: Array.from({ length: 1000 }, () => refusal(keyOf())) },
    ]);
  await flood(() => login);
  expect(await admin.events({ user: uuid, type: 'auth_fail', limit: '1000' })).toHaveLength(100);
  await times(4, () => flood(() => crypto.randomUUID()));
  const newest = await admin.events({ type: 'auth_fail', limit: '1000' });
  const older = await admin.events({ type: 'auth_fail', limit: '1000', cursor: newest.at(-1).id });
  // A half percent of 64 MB.
  expect([newest.length, older.length < 1000]).toEqual([1000, true]);

  for (let n = 0; n < 110; n++) await api.patch(path, token, { profile: { n } });
  const types = new Set((await admin.events({ user: uuid, limit: '1000' })).map(({ type }) => type));
  expect(types).toEqual(new Set(['profile_change', 'email_change', 'user_unlock', 'user_create']));
});

test("one address's refusals are written only at a rate", async () => {
  const api = await startService(SETTINGS);
  for (let round = 0; round < 25; round++) await times(10, () => api.get('/v1/admin/users', 'not a token'));
  const kept = (await adminOf(api).events({ type: 'access_denied', limit: '1000' })).length;
  expect(kept).toBeLessThan(220);
  expect(await api.metric('burrow_history_left_out_total')).toBe(250 - kept);
});

test('events go after the retention, and stay gone when it is raised', async () => {
  const api = await startService({ ...SETTINGS, BURROW_EVENT_RETENTION: '1s' });
  const { uuid } = await api.newUser();
  const client = await connectAsService(api);
  const stored = async () =>
    (await client.call<any[]>('burrow_list_events', [{ limit: 10, from: '', user: uuid }]))[0][0].result
      .events;
  expect(await stored()).not.toEqual([]);
  await eventually(async () => expect(await stored()).toEqual([]));
  expect(await adminOf(api).events({})).toEqual([]);
});

test('a restore brings back the history of changes, and repeats a later ban with its end', async () => {
  const api = await startService(SETTINGS);
  const [admin, kept, gone] = [adminOf(api), await api.newUser(), await api.newUser()];
  await admin.edit(kept.login, { roles: ['editor'] });
  await admin.send('DELETE', `/${gone.login}`);
  await Application.add(api);
  const changes = (await admin.events({})).filter(({ type }) => type !== 'auth_ok');
  const file = join(scratchDirectory(), 'backup');
  expect((await runBurrow(['backup', file], api.environment)).code).toBe(0);
  await admin.send('POST', `/${kept.login}/disable`, { until: '2099-01-01' });

  // One user comes back with their history, which their deletion had emptied.
  await admin.send('DELETE', `/${kept.login}`);
  expect((await runBurrow(['restore', file, '--user', kept.login], api.environment)).code).toBe(0);
  const story = await admin.events({ user: kept.uuid });
  expect(
    story
      .filter(({ type }) => type === 'user_create')
      .map(({ actor, details }) => [actor.kind, details.changes[0].new]),
  ).toEqual([
    ['command', kept.login],
    ['user', kept.login],
  ]);
  await api.stop();

  const environment = { ...SETTINGS, BURROW_DATA_DIR: scratchDirectory() };
  const log = join(api.environment.BURROW_DATA_DIR!, 'audit.log');
  expect((await runBurrow(['restore', file, '--since-log', log], environment)).code).toBe(0);
  const restored = adminOf(await startService(environment));
  expect(await restored.events({ before: new Date(Date.parse(changes[0].time) + 1).toISOString() })).toEqual(
    changes,
  );
  expect(await restored.blockers(kept.login)).toEqual([
    { code: 'disabled', until: '2099-01-01T00:00:00.000Z' },
  ]);
});
