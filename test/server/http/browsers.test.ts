import type { Api } from '../../support/api.js';
import { startService } from '../../support/burrow.js';

const ORIGIN = 'https://app.example.com';
const preflight = (api: Api, origin: string) =>
  api.send('OPTIONS', '/alice', { headers: { origin, 'access-control-request-method': 'PATCH' } });

test('CORS is off by default', async () => {
  expect((await preflight(await startService(), ORIGIN)).headers).not.toHaveProperty(
    'access-control-allow-origin',
  );
});

test('CORS opens the API, errors included, to the listed origins alone', async () => {
  const api = await startService({ BURROW_CORS_ORIGINS: 'https://App.example.com/, http://localhost:3000' });
  expect(await preflight(api, ORIGIN)).toMatchObject({
    status: 204,
    headers: {
      'access-control-allow-origin': ORIGIN,
      'access-control-allow-methods': expect.stringContaining('PATCH'),
      'access-control-allow-headers': expect.stringContaining('If-Match'),
    },
  });
  const allowedBy = async (path: string, origin: string) =>
    (await api.send('GET', path, { headers: { origin } })).headers['access-control-allow-origin'];
  expect(await allowedBy('/alice', ORIGIN)).toBe(ORIGIN);
  expect(await allowedBy('/broken%g1', ORIGIN)).toBe(ORIGIN);
  expect(await allowedBy('/ui', ORIGIN)).toBeUndefined();
  for (const origin of [`${ORIGIN}.evil.example`, 'http://app.example.com', 'null']) {
    expect(await allowedBy('/alice', origin)).toBeUndefined();
    expect(await allowedBy('/broken%g1', origin)).toBeUndefined();
    expect((await preflight(api, origin)).headers).not.toHaveProperty('access-control-allow-origin');
  }
});
