import { expectProblem } from '../../support/api.js';
import { ADMIN_TOKEN, CHEAP_HASHES, startService } from '../../support/burrow.js';
import { listenOnLoopback } from '../../support/proxy.js';

const METRICS_TOKEN = 'a-token-for-prometheus';

test('/metrics takes the admin token or its own, which opens nothing else', async () => {
  const api = await startService({
    ...CHEAP_HASHES,
    BURROW_METRICS_TOKEN: METRICS_TOKEN,
    BURROW_ACCESS: 'open',
  });
  const { token } = await api.newUser();
  const tokens = [undefined, METRICS_TOKEN.slice(1), token, METRICS_TOKEN, ADMIN_TOKEN];
  const replies = await Promise.all(tokens.map((each) => api.get('/metrics', each)));
  expect(replies.map(({ status }) => status)).toEqual([401, 401, 403, 200, 200]);
  for (const path of ['/v1/admin/stats', '/v1/session'])
    expectProblem(await api.get(path, METRICS_TOKEN), 401, 'unauthenticated');
});

test.each(['1', '2'])(
  'with %s workers, BURROW_METRICS_PORT serves all their metrics and no more',
  async (count) => {
    const api = await startService({ ...CHEAP_HASHES, BURROW_METRICS_PORT: '0', BURROW_WORKERS: count });
    const { metricsUrl } = api.log.find((line) => line.metricsUrl);
    await Promise.all(['ann', 'bob', 'cat'].map((login) => api.register(login)));
    const text = await (await fetch(metricsUrl)).text();
    expect(text).toMatch(/^burrow_shard_users\{.*\} 3$/m);
    expect(text).toMatch(/^burrow_password_hashes_total [3-9]$/m);
    expect((await fetch(new URL('/health/live', metricsUrl))).status).toBe(404);
    expectProblem(await api.get('/metrics'), 401, 'unauthenticated');
    expect(await api.stop()).toBe(0);
  },
);

test('a metrics port that is taken stops the start, by its name', async () => {
  const { port } = await listenOnLoopback(() => {});
  await expect(startService({ BURROW_METRICS_PORT: String(port) })).rejects.toThrow(
    /taken.*BURROW_METRICS_PORT/,
  );
});

test('in an outage, /health/ready names no router', async () => {
  const router = await listenOnLoopback((socket) => socket.destroy());
  const api = await startService({ BURROW_TARANTOOL_NODES: router.uri, BURROW_TARANTOOL_PASSWORD: 'any' });
  expect((await api.get('/health/ready')).body).toEqual({
    type: 'about:blank',
    title: 'Service Unavailable',
    status: 503,
    code: 'unavailable',
    detail: 'The store cannot be reached',
  });
});
