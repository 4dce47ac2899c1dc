import { randomBytes } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { createLocalJWKSet, decodeProtectedHeader, jwtVerify } from 'jose';
import { expectProblem } from '../../support/api.js';
import {
  ALL_GRANTS,
  answerIn,
  Application,
  expectOAuthError,
  manageClients,
  verifyJwt,
} from '../../support/application.js';
import {
  BEHIND_PROXY,
  CHEAP_HASHES,
  from,
  runBurrow,
  type Service,
  startService,
} from '../../support/burrow.js';
import { copyOf, secretKeyOf, statusesOf } from '../../support/factors.js';
import { post } from '../../support/forms.js';
import { fileWith, scratchDirectory, times } from '../../support/scratch.js';
import { Surfer } from '../../support/surfer.js';

const kidOf = (jwt: string) => decodeProtectedHeader(jwt).kid;
const keysOf = async (api: Service) => (await api.get('/v1/openid/jwks')).body;

test('the library is loaded only once there is a client, and leaves no promise hooks on', async () => {
  const spy = `import { createRequire } from 'node:module';
    import { executionAsyncId } from 'node:async_hooks';
    process.on('message', async () => {
      await null;
      const paths = Object.keys(createRequire(import.meta.url).cache);
      process.send({ isLoaded: paths.some((path) => path.includes('/koa/')), hasHooks: executionAsyncId() !== 0 });
    });
    process.channel.unref();`;
  const api = await startService(CHEAP_HASHES, { withClock: true, preload: fileWith(spy, 'spy.mjs') });
  const state = () => new Promise((resolve) => api.process.once('message', resolve).send(''));
  const [stranger, user] = [new Application(api, crypto.randomUUID(), 'secret'), await api.newUser()];
  expect((await api.get('/.well-known/openid-configuration')).body.issuer).toBe(api.url);
  expect(await keysOf(api)).toEqual({ keys: [] });
  for (const reply of await times(5, () => stranger.ownToken()))
    expectOAuthError(reply, 401, 'invalid_client');
  expect((await api.get(stranger.request())).status).toBe(400);
  expect((await new Surfer(api, user.token).open('/ui/account')).status).toBe(200);
  expect(await state()).toEqual({ isLoaded: false, hasHooks: false });

  const apps = await times(3, () => Application.add(api));
  for (const app of apps) await verifyJwt(api, (await app.tokensFor(user)).id_token);
  expect(await state()).toEqual({ isLoaded: true, hasHooks: false });
});

describe('with a client and its tokens', () => {
  let api: Service;
  let app: Application;
  let user: Awaited<ReturnType<Service['newUser']>>;
  beforeAll(async () => {
    api = await startService({
      ...CHEAP_HASHES,
      ...BEHIND_PROXY,
      BURROW_WAITING_REQUEST_LIMIT: '3/1h',
      BURROW_ADDRESS_GUESS_LIMIT: '3/1h',
      BURROW_STORE_MEMORY: '64MB',
    });
    [app, user] = [
      await Application.add(api, { grantTypes: ALL_GRANTS, apis: ['urn:api'] }),
      await api.newUser(),
    ];
  });

  test('the store and the logs hold no token, secret or private key', async () => {
    const code = await app.codeFor(user);
    const first = (await app.redeem(code)).body;
    const second = (await app.refresh(first.refresh_token)).body;
    const [own, device] = [(await app.ownToken()).body, (await app.call('device', {})).body];
    const dataDir = api.environment.BURROW_DATA_DIR!;
    const file = join(scratchDirectory(), 'backup');
    await runBurrow(['backup', file], api.environment);
    const logs = readdirSync(join(dataDir, 'store')).filter((name) => name.endsWith('.xlog'));
    const text = [file, join(dataDir, 'audit.log'), ...logs.map((name) => join(dataDir, 'store', name))]
      .map((path) => readFileSync(path, 'latin1'))
      .join(JSON.stringify(api.log));
    expect(text).toContain(app.id);
    const tokens = [first, second].flatMap(({ access_token, refresh_token }) => [
      access_token,
      refresh_token,
    ]);
    for (const secret of [...tokens, code, app.secret, own.access_token, device.device_code])
      expect(text).not.toContain(secret.slice(-20));
    expect(`${text}${JSON.stringify(await keysOf(api))}`).not.toMatch(/"(d|p|qi)\\?":/);
  });

  test('a backup brings back the client, the keys, the grant and the tokens', async () => {
    const [tokens, file] = [await app.tokensFor(user), join(scratchDirectory(), 'backup')];
    expect((await runBurrow(['backup', file], api.environment)).stderr).toContain(
      'signing keys need the key',
    );
    const target = { BURROW_DATA_DIR: scratchDirectory() };
    const { code, stderr } = await runBurrow(['restore', '--keep-sessions', file], target);
    expect([code, stderr]).toEqual([
      0,
      expect.stringMatching(/Restored 1 users.*The signing keys are encrypted under/s),
    ]);

    const keyless = await startService(target);
    expectOAuthError(await app.at(keyless).refresh(tokens.refresh_token), 503, 'temporarily_unavailable');
    await keyless.stop();
    const restored = await startService({ ...target, BURROW_SECRET_KEY: secretKeyOf(api) });
    await verifyJwt(api, (await app.at(restored).refresh(tokens.refresh_token)).body.id_token);
    expect(
      answerIn(await new Surfer(restored, user.token).open(app.request({ prompt: 'none' }))),
    ).toHaveProperty('code');
  });

  test('keys rotate with no failed check, on every copy, and a leaked one is withdrawn at once', async () => {
    const newKey = randomBytes(32).toString('hex');
    const both = { ...copyOf(api), BURROW_SECRET_KEY: `${newKey},${secretKeyOf(api)}` };
    const other = await startService(both);
    const [cached, before] = [createLocalJWKSet(await keysOf(api)), await app.at(other).tokensFor(user)];
    let isRotating = true;
    const rotation = runBurrow(['keys', 'rotate-signing'], api.environment).finally(
      () => (isRotating = false),
    );
    while (isRotating)
      await jwtVerify((await app.ownToken({ resource: 'urn:api' })).body.access_token, cached);
    expect((await rotation).code).toBe(0);
    const after = await app.at(other).tokensFor(user, { id_token_hint: before.id_token });
    expect(kidOf(after.id_token)).not.toBe(kidOf(before.id_token));
    await jwtVerify(after.id_token, cached);
    await verifyJwt(other, before.id_token);
    expect(await runBurrow(['keys', 'rotate-signing'], api.environment)).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('Try again in'),
    });

    expect((await runBurrow(['keys', 'reencrypt'], both)).stdout).toMatch(
      /1 secrets, encrypts.*0 secrets, no longer needed/s,
    );
    await verifyJwt(api, (await app.at(other).tokensFor(user)).id_token);
    expect((await runBurrow(['keys', 'rotate-signing', '--revoke'], api.environment)).code).toBe(0);
    await expect(verifyJwt(other, after.id_token)).rejects.toThrow('no applicable key');
    await verifyJwt(api, (await app.at(other).tokensFor(user)).id_token);
  });

  test('a copy with no secret key adds no client to a store that has none', async () => {
    const empty = await startService();
    const keyless = await startService({ ...copyOf(empty), BURROW_SECRET_KEY: undefined });
    expectProblem(await manageClients(keyless, 'POST', '', { name: 'Notes' }), 503, 'secret_key_needed');
    expect((await manageClients(empty, 'GET')).body.items).toEqual([]);
  });

  test('what strangers can make it store is limited for each address, and for all together', async () => {
    const long = Object.fromEntries(
      new URLSearchParams(app.request({ state: 'x'.repeat(7000) }).split('?')[1]),
    );
    const park = (address: string) => post(api, '/ui/authorize', '', long, from(address));
    expect(statusesOf(await times(5, () => park('10.0.0.1')))).toEqual([303, 303, 303, 429, 429]);
    const flood = statusesOf(await times(250, (index) => park(`10.0.1.${index}`)));
    expect([...new Set(flood)]).toEqual([303, 503]);
    expect((await app.call('device', {})).status).toBe(200);
    expect(await app.tokensFor(await api.newUser())).toHaveProperty('id_token');
  });

  test("guesses at devices' codes are limited", async () => {
    const surfer = new Surfer(api, user.token);
    const statuses = [];
    for (const letter of 'BCDF')
      statuses.push((await surfer.open(`/ui/device?user_code=${letter.repeat(8)}`)).status);
    expect(statuses).toEqual([400, 400, 400, 429]);
  });
});
