import { adminOf } from '../../support/admin.js';
import { expectProblem, PASSWORD, uniqueLogin } from '../../support/api.js';
import { ADMIN_TOKEN, CHEAP_HASHES, startService } from '../../support/burrow.js';
import { turnOnTotp } from '../../support/factors.js';
import { enter } from '../../support/forms.js';
import { expectFull, fillStore, SMALL_STORE } from '../../support/full-store.js';
import { importUsers } from '../../support/transfer.js';

test('a full store takes data away and replaces credentials, but lets nothing grow', async () => {
  const api = await startService({ ...CHEAP_HASHES, ...SMALL_STORE });
  const { login, path, token } = await api.newUser({ profile: { a: 'some text', b: 1 } });
  await adminOf(api).edit(login, { roles: ['a'], metadata: { plan: 'team' } });
  await turnOnTotp(api, token);
  await fillStore(api);

  const text = 'x'.repeat(2000);
  for (const edit of [{ profile: { text } }, { metadata: { text } }, { login: uniqueLogin() }])
    expectProblem(await adminOf(api).edit(login, edit), 503, 'store_full');
  for (const edit of [{ roles: ['a-lesser-role'] }, { metadata: { plan: 'suspended' } }, { metadata: null }])
    expect((await adminOf(api).edit(login, edit)).status).toBe(200);
  for (const profile of [{ a: null }, null])
    expect((await api.patch(path, token, { profile })).status).toBe(200);
  await turnOnTotp(api, token);
  expect((await adminOf(api).send('POST', `${path}/disable`, { reason: 'Spam' })).status).toBe(204);
  expect((await adminOf(api).events({ limit: '1' }))[0]).toMatchObject({ type: 'user_disable' });
  expect(await adminOf(api).list({ q: login })).toEqual([login]);
  const { cookie } = await enter(api, '/ui/admin/sign-in', { token: ADMIN_TOKEN });
  expect((await api.send('GET', '/ui/admin', { headers: { cookie } })).status).toBe(200);
  await expectFull(api);
});

test('a search for an address that many share misses nobody', async () => {
  const api = await startService(CHEAP_HASHES);
  const numbered = (prefix: string, count: number) =>
    Array.from({ length: count }, (_, n) => `${prefix}${10_000 + n}`);
  const sharers = numbered('z', 1100);
  const rows = [
    ...numbered('a', 10_000).map((login) => ({ login })),
    ...sharers.map((login) => ({ login, email: 'None@example.com' })),
  ];
  await importUsers(rows, api.environment);
  await adminOf(api).edit(sharers[0], { login: 'renamed' });

  expect(await adminOf(api).list({ email: 'none@example.com' })).toEqual(['renamed', ...sharers.slice(1)]);
});

test("the console's session ends with the role, and an ordinary one of the same length does not", async () => {
  const api = await startService({ ...CHEAP_HASHES, BURROW_SESSION_LIFETIME: '1h' });
  const { login, token } = await api.newUser();
  await adminOf(api).edit(login, { roles: ['burrow:admin'] });
  await enter(api, '/ui/admin/sign-in/user', { login, password: PASSWORD });
  const countSessions = async () => (await api.get('/v1/sessions', token)).body.items.length;
  expect(await countSessions()).toBe(2);
  await adminOf(api).edit(login, { roles: [] });
  expect(await countSessions()).toBe(1);
});
