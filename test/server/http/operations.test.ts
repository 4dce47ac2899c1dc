import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import http from 'node:http';
import { PASSWORD, uniqueLogin } from '../../support/api.js';
import { onBothStores } from '../../support/backends.js';
import { ADMIN_TOKEN, type Service } from '../../support/burrow.js';
import { eventually } from '../../support/scratch.js';

onBothStores('running the service', (start) => {
  let api: Service;
  beforeAll(async () => (api = await start()));

  test.each(['/health/live', '/health/ready'])('%s passes', async (path) => {
    expect(await api.get(path)).toMatchObject({ status: 200, body: { status: 'ok' } });
  });

  test('serves its spec, and Swagger UI with its assets', async () => {
    expect((await api.get('/openapi.yaml')).text).toBe(readFileSync('openapi.yaml', 'utf8'));
    expect(await api.get('/docs')).toMatchObject({ status: 301, headers: { location: 'docs/' } });
    expect((await api.get('/docs/')).text).toContain('swagger-ui-bundle.js');
    expect((await api.get('/docs/swagger-ui-bundle.js')).status).toBe(200);
    expect((await api.get('/docs/swagger-ui-init.js')).text).toContain('../openapi.yaml');
  });

  test('metrics and logs go by route, and hold no login, password or token', async () => {
    const { login, path, token } = await api.newUser();
    await api.get(`${path}/unknown`);
    const { headers } = await api.get(path, token);
    const series = 'burrow_http_request_duration_seconds_count{method="GET",route="/{login}",status="200"}';
    expect(await api.metric(series)).toBe(1);
    await eventually(() =>
      expect(api.log).toContainEqual(
        expect.objectContaining({
          level: 'info',
          requestId: headers['x-request-id'],
          route: '/{login}',
          status: 200,
        }),
      ),
    );
    const output = (await api.get('/metrics', ADMIN_TOKEN)).text + JSON.stringify(api.log);
    for (const secret of [login, PASSWORD, token]) expect(output).not.toContain(secret);
  });

  test("a caller's request id is kept if it is plain", async () => {
    const idFor = async (id: string) =>
      (await api.send('GET', '/health/live', { headers: { 'x-request-id': id } })).headers['x-request-id'];
    expect(await idFor('trace-42')).toBe('trace-42');
    expect(await idFor('"} {"forged')).toMatch(/^[0-9a-f]{16}-\d+$/);
  });

  /** A registration that the service has begun, but whose body is held back. */
  async function heldRegistration({ url }: Service) {
    const headers = { 'content-type': 'application/json', expect: '100-continue' };
    const request = http.request(`${url}/register`, { method: 'POST', headers });
    await once(request, 'continue');
    return request;
  }

  test.each(['SIGTERM', 'SIGINT'] as const)(
    'on %s it finishes the request in flight, and then exits',
    async (signal) => {
      const stopping = await start();
      const request = await heldRegistration(stopping);
      const exitCode = stopping.stop(signal);
      await eventually(() => expect(fetch(`${stopping.url}/health/live`)).rejects.toThrow());

      const login = uniqueLogin();
      const [response] = await once(request.end(JSON.stringify({ login, password: PASSWORD })), 'response');
      expect(response.resume().statusCode).toBe(200);
      expect(await exitCode).toBe(0);
      expect(stopping.log.at(-1).msg).toBe('Stopped');
      await (await start(stopping.environment)).tokenOf(login);
    },
  );

  test('a request that never ends does not hold up the shutdown', async () => {
    const stopping = await start({ BURROW_SHUTDOWN_TIMEOUT: '200ms' });
    const failure = once(await heldRegistration(stopping), 'error');
    expect(await stopping.stop()).toBe(0);
    expect(await failure).toMatchObject([{ code: 'ECONNRESET' }]);
  });
});
