import { expectProblem, PASSWORD, uniqueLogin } from '../support/api.js';
import { onBothStores } from '../support/backends.js';
import type { Service } from '../support/burrow.js';
import { eventually } from '../support/scratch.js';

const HOUR = 3_600_000;

onBothStores('sessions', (start) => {
  let api: Service;
  beforeAll(async () => {
    api = await start({ BURROW_MAX_SESSIONS: '3', BURROW_SESSION_LIFETIME: '1h' }, { withClock: true });
  });
  afterEach(() => api.shiftClock(0));

  test('a token tells its user and session, with headers for a proxy', async () => {
    const { login, path, uuid, token } = await api.newUser({}, uniqueLogin('a+b@example.com'));
    const { body, headers } = await api.get('/v1/session', token);
    expect(body.user).toEqual((await api.get(path, token)).body);
    expect(body.session).toMatchObject({ current: true, address: '127.0.0.1', userAgent: null });
    expect(headers).toMatchObject({ 'x-user-id': uuid, 'x-user-login': login, 'cache-control': 'no-store' });
  });

  test('a login that no header can hold is percent-encoded', async () => {
    const { login, token } = await api.newUser({}, uniqueLogin('李 100%41 😀'));
    const header = (await api.get('/v1/session', token)).headers['x-user-login'] as string;
    expect(header).toMatch(/^[!-~]+$/);
    expect(decodeURIComponent(header)).toBe(login);
  });

  test('signing out ends that session alone', async () => {
    const { login, token } = await api.newUser();
    const other = await api.tokenOf(login);
    expect(await api.send('DELETE', '/v1/session', { token })).toMatchObject({ status: 204, text: '' });
    expectProblem(await api.get('/v1/session', token), 401, 'unauthenticated');
    expect((await api.get('/v1/session', other)).status).toBe(200);
  });

  test("a user lists and ends their own sessions, and nobody else's", async () => {
    const { login, token } = await api.newUser();
    const headers = { 'user-agent': 'Phone/1.0' };
    const phone = (await api.send('POST', '/login', { json: { login, password: PASSWORD }, headers })).body
      .authToken;
    const list = await api.get('/v1/sessions', token);
    expect(list.body.items).toMatchObject([{ current: false, userAgent: 'Phone/1.0' }, { current: true }]);
    expect(list.text).not.toContain(phone);

    const end = (as: string) => api.send('DELETE', `/v1/sessions/${list.body.items[0].id}`, { token: as });
    expectProblem(await end((await api.newUser()).token), 404, 'not_found');
    expect((await api.get('/v1/session', phone)).status).toBe(200);
    expect((await end(token)).status).toBe(204);
    expect((await api.get('/v1/session', phone)).status).toBe(401);
    expectProblem(await end(token), 404, 'not_found');
  });

  test('a session expires', async () => {
    const { login, path, token } = await api.newUser();
    await api.shiftClock(HOUR - 60_000);
    expect((await api.get(path, token)).status).toBe(200);
    await api.shiftClock(HOUR);
    expectProblem(await api.get(path, token), 401, 'unauthenticated');
    expect((await api.get('/v1/sessions', await api.tokenOf(login))).body.items).toHaveLength(1);
  });

  test('the storage sweeps expired sessions, and only those', async () => {
    const { login, token: live } = await api.newUser();
    // By the service's clock this session stays valid, so only its removal can make it fail.
    await api.shiftClock(-2 * HOUR);
    const expired = await api.tokenOf(login);
    await eventually(async () => expect((await api.get('/v1/session', expired)).status).toBe(401));
    expect((await api.get('/v1/session', live)).status).toBe(200);
  });

  test('past the cap, the oldest session gives way', async () => {
    const { login, token } = await api.newUser();
    const tokens = [token, await api.tokenOf(login), await api.tokenOf(login), await api.tokenOf(login)];
    const replies = await Promise.all(tokens.map((each) => api.get('/v1/session', each)));
    expect(replies.map(({ status }) => status)).toEqual([401, 200, 200, 200]);
  });

  test.each([
    ['', '127.0.0.1'],
    ['192.0.2.0/24', '127.0.0.1'],
    ['127.0.0.1', '198.51.100.7'],
  ])('with trusted proxies "%s", the address is %s', async (proxies, address) => {
    const behind = await start({ BURROW_TRUST_PROXY: proxies });
    const { login } = await behind.newUser();
    const headers = { 'x-forwarded-for': '203.0.113.1, 198.51.100.7' };
    const { body } = await behind.send('POST', '/login', { json: { login, password: PASSWORD }, headers });
    expect((await behind.get('/v1/session', body.authToken)).body.session.address).toBe(address);
  });
});
