import { execFile } from 'node:child_process';
import { chmodSync, copyFileSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { adminOf } from '../support/admin.js';
import { ADMIN_TOKEN, Api, pathOf, uniqueLogin } from '../support/api.js';
import { CHEAP_HASHES, from } from '../support/burrow.js';
import { makeCertificate, type Pair } from '../support/certificates.js';
import { Compose, docker } from '../support/compose.js';
import { callAs, callFor, resultOf } from '../support/extensions.js';
import { HTTP_SUITES } from '../support/http-suites.cjs';
import { freePort } from '../support/proxy.js';
import { eventually, times } from '../support/scratch.js';

const STORAGES = ['s1-a', 's1-b', 's2-a', 's2-b'];
const INSTANCES = ['stateboard', 'router-1', 'router-2', ...STORAGES];
const MAX_WRITES = 100_000;

let compose: Compose;
let api: Api;
/** The last value that was acknowledged for each user. */
const acknowledged = new Map<string, number>();

const expectWhole = () =>
  eventually(async () => expect(await compose.status()).toMatchObject({ whole: true }), 90_000);
const untilReady = () =>
  eventually(async () => expect((await api.get('/v1/admin/stats', ADMIN_TOKEN)).status).toBe(200), 90_000);

/** Runs a fault while eight clients register users and change them. */
async function underLoad(fault: (progress: () => Promise<void>) => Promise<void>) {
  let [isOver, writes] = [false, 0];
  const clients = times(8, async () => {
    for (let round = 0; !isOver && round < MAX_WRITES; round++) {
      const login = uniqueLogin();
      if ((await api.register(login, { profile: { n: 0 } })).status !== 200) continue;
      acknowledged.set(login, 0);
      if ((await api.patch(pathOf(login), ADMIN_TOKEN, { profile: { n: 1 } })).status === 200)
        acknowledged.set(login, 1);
      writes++;
    }
  });
  // With so many in a row, both shards take writes.
  const progress = (before = writes) =>
    eventually(() => expect(writes).toBeGreaterThan(before + 300), 90_000);
  try {
    await progress();
    await fault(() => progress());
  } finally {
    isOver = true;
    await clients;
  }
}

async function expectNothingLost() {
  const lost: string[] = [];
  for (const [login, n] of acknowledged)
    if (!((await api.get(pathOf(login), ADMIN_TOKEN)).body.profile?.n >= n)) lost.push(login);
  expect([lost, acknowledged.size > 300]).toEqual([[], true]);
  console.log(`All acknowledged writes of ${acknowledged.size} users are there`);
}

beforeAll(async () => {
  const port = await freePort();
  const limits = { BURROW_REGISTRATION_LIMIT: 'off', BURROW_ADDRESS_GUESS_LIMIT: 'off' };
  compose = new Compose(
    {
      ...CHEAP_HASHES,
      ...limits,
      BURROW_PORT: `${port}`,
      BURROW_CLUSTER_BUCKETS: '3000',
      BURROW_EXTENSION: 'templates/extension',
      BURROW_EXTENSION_PASSWORD: 'the-back-end',
    },
    { BURROW_PRODUCT_NAME: 'From the shell' },
  );
  await compose.up();
  api = new Api(`http://127.0.0.1:${port}`);
}, 1_800_000);

test('every container runs Tarantool 2.11, and none as root', async () => {
  for (const service of ['burrow', 'backup', ...INSTANCES])
    expect(await compose.succeed('exec', '-T', service, 'sh', '-c', 'id -u; tarantool --version')).toMatch(
      /^1000\nTarantool 2\.11\./,
    );
});

test('settings from .env and from the shell reach the service and the storages, and the doctor finds no fault', async () => {
  expect((await api.get('/ui/sign-in')).text).toContain('From the shell');
  expect((await api.get('/.well-known/openid-configuration')).body.issuer).toBe(
    api.url.replace('127.0.0.1', 'localhost'),
  );
  expect(await api.metric('burrow_shard_buckets{shard="s1"}')).toBe(1500);
  expect(await api.metric('burrow_backup_age_seconds')).toBeLessThan(600);
  await compose.succeed('exec', '-T', 'burrow', 'burrow', 'doctor');
});

let writer: { path: string; uuid: string; token: string };

test('the extension of .env runs on every instance, for users and for a back end', async () => {
  writer = await api.newUser();
  await resultOf(callAs(api, writer, 'add_note', { text: 'Hello' }));
  const program = `import { connect } from '/opt/burrow/dist/tarantool/index.js';
    import { ExtensionClient } from '/opt/burrow/dist/extension/index.js';
    const store = await connect({ nodes: ['router-2:3301'], username: 'extension', password: 'the-back-end' });
    console.log(await new ExtensionClient(store).call('list_notes', {}, { user: '${writer.uuid}' }));
    await store.close();`;
  expect(
    await compose.succeed('exec', '-T', 'backup', 'node', '--input-type=module', '-e', program),
  ).toContain('Hello');
  const { instances, warnings } = await compose.status();
  expect([instances.filter(({ extension }: any) => extension).length, warnings]).toEqual([6, []]);
});

async function addressSeenFor(headers: Record<string, string>) {
  const { login } = await api.newUser();
  const { body } = await api.send('POST', '/login', {
    json: { login, password: 'correct horse battery' },
    headers,
  });
  return (await api.get('/v1/sessions', body.authToken)).text;
}

test("a proxy on the host is believed about its client's address", async () => {
  expect(await addressSeenFor(from('10.1.2.3'))).toContain('10.1.2.3');
});

test('the HTTP suites and the Postman collection pass', async () => {
  const env = { ...process.env, TEST_SERVICE_URL: api.url };
  const { stderr } = await promisify(execFile)('node_modules/.bin/jest', ['--verbose', HTTP_SUITES], { env });
  expect(stderr).toMatch(/✓ passes under newman.*Tests:.* \d{3} passed/s);
}, 600_000);

test('ordinary work leaves no traceback in any log', async () => {
  expect((await compose.succeed('logs')).match(/.*(traceback|long select).*/gi)).toBeNull();
});

test("each leader's container is killed under load, and no acknowledged write is lost", async () => {
  await underLoad(async (progress) => {
    for (const { name } of (await compose.status()).instances.filter(
      ({ leader, role }: any) => leader && role === 'storage',
    )) {
      await compose.succeed('kill', name);
      await progress();
      await compose.succeed('start', name);
      await expectWhole();
    }
  });
  await expectNothingLost();
}, 600_000);

test('instances that come back at other addresses find their places', async () => {
  const names = ['router-1', 's1-a', 's2-b', 'stateboard'];
  await underLoad(async (progress) => {
    await compose.succeed('kill', ...names);
    for (const name of names.toReversed()) await docker(['start', `${compose.project}-${name}-1`]);
    await progress();
    await expectWhole();
  });
  await expectNothingLost();
}, 600_000);

test('all containers are killed and made anew on the same volumes, with the data and the audit log', async () => {
  const [first] = acknowledged.keys();
  compose.set({ BURROW_STORE_MEMORY: '0.75GB' });
  await compose.succeed('kill');
  await compose.succeed('down');
  await compose.succeed('up', '--detach');
  await untilReady();
  await expectWhole();
  await expectNothingLost();
  expect(await api.metric('burrow_shard_memory_limit_bytes{shard="s1"}')).toBe(768 * 2 ** 20);
  await compose.succeed('exec', '-T', 'burrow', 'grep', '-q', first, '/var/lib/burrow/audit.log');
}, 600_000);

test("after the loss of the store's volumes, the manual's steps restore it, without a user who was deleted since", async () => {
  const [erased, banned] = await times(2, () => api.newUser());
  const made = await compose.run(
    'exec',
    '-T',
    'backup',
    'burrow',
    'backup',
    '/var/backups/burrow',
    '--keep=14',
  );
  const [file] = /\/var\/backups\S+/.exec(made.stderr)!;
  await api.send('DELETE', erased.path, { token: erased.token });
  await adminOf(api).send('POST', `${banned.path}/disable`);

  await compose.succeed('down');
  const volumes = ['bootstrap', ...INSTANCES].map((name) => `${compose.project}_${name}`);
  expect(await docker(['volume', 'rm', ...volumes])).toMatchObject({ code: 0 });
  await compose.succeed('run', '--rm', '-T', 'backup', 'burrow', 'restore', file);
  await compose.succeed('up', '--detach');
  await untilReady();
  expect(await resultOf(callFor(api, writer, 'list_notes'))).toMatchObject([{ text: 'Hello' }]);
  await expectNothingLost();
  expect([
    (await api.get(erased.path, ADMIN_TOKEN)).status,
    (await api.signIn(banned.login)).body.code,
  ]).toEqual([404, 'account_disabled']);
}, 600_000);

test('with TLS on a port that is open to all, it is healthy, renews, and believes nobody about their address', async () => {
  const issuer = makeCertificate();
  function install(pair: Pair) {
    for (const [name, path] of Object.entries(pair)) {
      copyFileSync(path, join(compose.folder, 'config', name));
      chmodSync(join(compose.folder, 'config', name), 0o644);
    }
  }
  // Not 0.0.0.0, so that the test opens no port beyond this machine.
  compose.set({
    BURROW_HOST: '127.0.0.2',
    BURROW_TLS_CERT: '/etc/burrow/cert',
    BURROW_TLS_KEY: '/etc/burrow/key',
  });
  install(makeCertificate({ issuer, names: 'IP:127.0.0.2' }));
  await compose.succeed('up', '--detach', '--wait', '--no-deps', 'burrow');
  api = new Api(api.url.replace('http://127.0.0.1', 'https://127.0.0.2'), readFileSync(issuer.cert));
  expect(await addressSeenFor(from('10.1.2.3'))).not.toContain('10.1.2.3');

  const expiry = () => api.metric('burrow_tls_certificate_expiry_timestamp_seconds');
  const before = await expiry();
  install(makeCertificate({ issuer, names: 'IP:127.0.0.2', days: 200 }));
  await eventually(async () => expect(await expiry()).toBeGreaterThan(before));
}, 600_000);
