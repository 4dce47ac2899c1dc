import { join } from 'node:path';
import { addExpiringUser } from '../../support/account-dates.js';
import { adminOf } from '../../support/admin.js';
import { expectProblem, PASSWORD, pathOf, uniqueLogin } from '../../support/api.js';
import { onBothStores } from '../../support/backends.js';
import { CHEAP_HASHES, runBurrow, type Service, startService } from '../../support/burrow.js';
import { eventually, scratchDirectory } from '../../support/scratch.js';

const DAY_MS = 86_400_000;
const SOON_MS = 1500;

const becomes = (api: Service, login: string, disabled: boolean) =>
  eventually(async () => {
    expect(await adminOf(api).list({ prefix: login, disabled: String(disabled) })).toEqual([login]);
  });

onBothStores("an account's dates", (start) => {
  let api: Service;
  beforeAll(async () => (api = await start(CHEAP_HASHES, { withClock: true })));
  afterEach(() => api.shiftClock(0));

  async function userWith(dates: object) {
    const login = uniqueLogin();
    await addExpiringUser(api, login, dates);
    return login;
  }
  const act = (login: string, action: string) => adminOf(api).send('POST', `${pathOf(login)}/${action}`);

  test.concurrent('an account is disabled when it expires, until an operator enables it', async () => {
    const login = await userWith({ expires_at: Date.now() + SOON_MS });
    await becomes(api, login, true);
    expectProblem(await api.signIn(login), 403, 'account_disabled');
    await act(login, 'enable');
    expect((await api.signIn(login)).status).toBe(200);
  });

  test.concurrent('a ban ends by itself, and the expiry after it still holds', async () => {
    const expires_at = Date.now() + DAY_MS;
    const login = await userWith({ disabled: true, disabled_until: Date.now() + SOON_MS, expires_at });
    await becomes(api, login, false);
    expect((await api.signIn(login)).status).toBe(200);
  });

  test.concurrent("the end of a ban lifts neither an expiry nor an operator's later ban", async () => {
    const ban = { disabled: true, disabled_until: Date.now() + 2 * SOON_MS };
    const [expired, banned] = [await userWith({ ...ban, expires_at: Date.now() }), await userWith(ban)];
    await act(banned, 'disable');
    await becomes(api, await userWith({ ...ban, disabled_until: ban.disabled_until + SOON_MS }), false);
    for (const login of [expired, banned]) expectProblem(await api.signIn(login), 403, 'account_disabled');
  });

  test('an expiry holds at once, and enabling the user brings no session back', async () => {
    const login = await userWith({ expires_at: Date.now() + DAY_MS / 2 });
    const token = await api.tokenOf(login);
    await api.shiftClock(DAY_MS / 2);
    expectProblem(await api.signIn(login), 403, 'account_disabled');
    await act(login, 'enable');
    expect([(await api.get('/v1/session', token)).status, (await api.signIn(login)).status]).toEqual([
      401, 200,
    ]);
  });
});

test('dates that pass between a backup and its restore are applied', async () => {
  const api = await startService(CHEAP_HASHES);
  const date = Date.now() + 2 * SOON_MS;
  await addExpiringUser(api, 'expiring', { expires_at: date });
  await addExpiringUser(api, 'banned', { disabled: true, disabled_until: date });
  await api.stop();
  const [file, BURROW_DATA_DIR] = [join(scratchDirectory(), 'backup'), scratchDirectory()];
  await runBurrow(['backup', file], api.environment);
  await runBurrow(['restore', file], { BURROW_DATA_DIR });
  const restored = await startService({ BURROW_DATA_DIR });
  await becomes(restored, 'expiring', true);
  await becomes(restored, 'banned', false);
});

test('a restore repeats later expiries and renewals, and takes neither for a ban', async () => {
  const api = await startService(CHEAP_HASHES);
  const [admin, sly] = [adminOf(api), 'x) on its expiry'];
  const [past, future] = ['2020-01-01T00:00:00.000Z', '2099-01-01T00:00:00.000Z'];
  for (const login of ['lapsed', sly]) await admin.create({ login });
  for (const login of ['renewed', 'enabled']) await admin.create({ login, expiresAt: past });
  const [file, BURROW_DATA_DIR] = [join(scratchDirectory(), 'backup'), scratchDirectory()];
  await runBurrow(['backup', file], api.environment);
  await admin.edit('lapsed', { expiresAt: past });
  await admin.edit('renewed', { expiresAt: future });
  await admin.send('POST', '/enabled/enable');
  await admin.send('POST', `${pathOf(sly)}/disable`);
  await api.stop();

  const log = join(api.environment.BURROW_DATA_DIR!, 'audit.log');
  await runBurrow(['restore', file, '--since-log', log], { BURROW_DATA_DIR });
  const restored = adminOf(await startService({ BURROW_DATA_DIR }));
  const standingOf = async (login: string) => {
    const { expiresAt, blockers } = await restored.inspect(login);
    return [
      expiresAt,
      ...blockers.map(({ code }: any) => code).filter((code: string) => code !== 'no_way_in'),
    ];
  };
  expect(await Promise.all(['lapsed', 'renewed', 'enabled', sly].map(standingOf))).toEqual([
    [past, 'expired'],
    [future],
    [null],
    [null, 'disabled'],
  ]);
});

test('an expired user is exported and imported as that, and not as banned', async () => {
  const [first, second] = await Promise.all([startService(CHEAP_HASHES), startService(CHEAP_HASHES)]);
  await adminOf(first).create({ login: 'lapsed', password: PASSWORD, expiresAt: '2020-01-01' });
  const file = join(scratchDirectory(), 'users.jsonl');
  await runBurrow(['export', file], first.environment);
  await runBurrow(['import', file], second.environment);
  expect(await adminOf(second).blockers('lapsed')).toEqual([{ code: 'expired' }]);
  await adminOf(second).edit('lapsed', { expiresAt: '2099-01-01' });
  expect((await second.signIn('lapsed')).status).toBe(200);
});
