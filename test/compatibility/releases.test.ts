// Each folder in test/fixtures/releases was written by that release, and is never changed.
// FREEZE=1 writes the folder of the version in package.json.

import { createHash } from 'node:crypto';
import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { adminOf } from '../support/admin.js';
import { PASSWORD, pathOf } from '../support/api.js';
import { clusterSettings, describeWithRocks } from '../support/backends.js';
import { ADMIN_TOKEN, type Environment, runBurrow, startService } from '../support/burrow.js';
import { Cluster } from '../support/cluster.js';
import { Mailbox } from '../support/mailbox.js';
import { Providers } from '../support/providers.js';
import { listenOnLoopback } from '../support/proxy.js';
import { eventually, fileWith, scratchDirectory } from '../support/scratch.js';
import { apiSurface, connectorSurface, wholeSurface } from '../support/surface.js';
import { importUsers, MD5_OF_PASSWORD1 } from '../support/transfer.js';
import { expectNewKinds, FROZEN_KEY, FROZEN_WEBHOOK, storeNewKinds } from './new-kinds.js';

const RELEASES = resolve('test/fixtures/releases');
const [PERSON, EMAIL] = [{ id: '1001', name: 'Social User' }, 'alice@example.com'];
/** A route may come to require less, and a reply's field may cease to be null. */
function keeps(released: string, current: string) {
  const [before, now] = [released, current].map((line) => /^(.* requires )\[(.*)\]$/.exec(line));
  if (!before || !now) return current === released || current === released.replace('|null', '');
  return (
    before[1] === now[1] &&
    now[2].split(',').every((name) => name === '' || before[2].split(',').includes(name))
  );
}
// Each has its upgrade step in the changelog.
const INTENDED_BREAKS = ['GET /metrics is for public, and requires []'];
const lacking = (released: string[], current: string[]) =>
  released.filter(
    (line) =>
      // They are internal, though 0.2.0 lists them.
      !line.startsWith('procedure ') &&
      !INTENDED_BREAKS.includes(line) &&
      !current.includes(line) &&
      !current.some((each) => keeps(line, each)),
  );
let surface: Promise<string[]> | undefined;
const migrationSums = () =>
  readdirSync('cluster/migrations').map(
    (name) =>
      `migration ${name} ${createHash('sha256')
        .update(readFileSync(`cluster/migrations/${name}`))
        .digest('hex')}`,
  );

let mailbox: Mailbox;
let providers: Providers;
beforeAll(
  async () => ([mailbox, providers] = await Promise.all([new Mailbox().open(), new Providers().start()])),
);
const serve = (environment: Environment) =>
  startService(
    { ...mailbox.settings, ...providers.settings, ...FROZEN_KEY, ...environment },
    { withClock: true },
  );

async function freeze(folder: string) {
  const { uri } = await listenOnLoopback((socket) => socket.destroy());
  const api = await serve({
    BURROW_SESSION_LIFETIME: '3650d',
    ...FROZEN_WEBHOOK,
    BURROW_WEBHOOK_FROZEN_URL: `http://${uri}`,
  });
  await api.send('POST', '/register', {
    raw: `{"login":"Алиса","password":"${PASSWORD}","email":"${EMAIL}","profile":{"n":12345678901234567890,"=":"0042"}}`,
  });
  await api.post('/v1/email/verify', { token: (await mailbox.next(EMAIL, /Confirm/)).token });
  await importUsers(
    [
      { login: 'md5', passwordHash: MD5_OF_PASSWORD1 },
      { login: 'off', password: PASSWORD, disabled: true },
    ],
    api.environment,
  );
  const social = await providers.signIn(api, 'vk', PERSON);
  const replies = await Promise.all(
    ['Алиса', 'md5', 'off', social.login].map(async (login) => [
      login,
      (await api.get(pathOf(login), ADMIN_TOKEN)).text,
    ]),
  );
  const facts = {
    replies: Object.fromEntries(replies),
    socialUuid: social.uuid,
    token: await api.tokenOf('Алиса'),
    newKinds: await storeNewKinds(api),
  };

  mkdirSync(folder, { recursive: true });
  for (const [command, name] of [
    ['backup', 'backup'],
    ['export', 'export.jsonl'],
    ['export', 'export.csv'],
  ])
    await runBurrow([command, join(folder, name)], api.environment);
  await api.stop();
  cpSync(join(api.environment.BURROW_DATA_DIR!, 'store'), join(folder, 'store'), {
    recursive: true,
    filter: (path) => /(store|\.snap|\.xlog|high-water)$/.test(path),
  });
  writeFileSync(join(folder, 'facts.json'), JSON.stringify(facts, null, 2));
  writeFileSync(
    join(folder, 'surface.txt'),
    `${[...(await wholeSurface()), ...migrationSums()].join('\n')}\n`,
  );
}

if (process.env.FREEZE) {
  test('freezes this release', async () => {
    const folder = join(RELEASES, JSON.parse(readFileSync('package.json', 'utf8')).version);
    expect(existsSync(folder)).toBe(false);
    await freeze(folder);
  });
}

describe.each(readdirSync(RELEASES))('release %s', (version) => {
  const file = (name: string) => join(RELEASES, version, name);

  async function expectWhole(environment: Environment, from: string) {
    const { replies, socialUuid, token, newKinds } = JSON.parse(readFileSync(file('facts.json'), 'utf8'));
    const api = await serve(environment);
    for (const [login, text] of Object.entries<string>(replies)) {
      const reply = await api.get(pathOf(login), ADMIN_TOKEN);
      expect(reply.body).toMatchObject(JSON.parse(text));
      expect(reply.text).toContain(/"profile":\{.*?\}/.exec(text)![0]);
    }
    const signIns = [
      await api.signIn('АЛИСА'),
      await api.signIn('md5', 'password1'),
      await api.signIn('off'),
    ];
    expect(await adminOf(api).list({ disabled: 'true' })).toEqual(['off']);
    await eventually(async () => expect(await adminOf(api).list({ q: 'али' })).toEqual(['Алиса']));
    expect(signIns.map(({ body }) => body.code)).toEqual([undefined, undefined, 'account_disabled']);
    expect((await providers.signIn(api, 'vk', PERSON)).uuid).toBe(socialUuid);
    expect((await api.get('/v1/session', token)).status).toBe(from === 'import' ? 401 : 200);
    expect(
      (await api.post('/v1/email/verify', { token: (await mailbox.unverifiedUser(api, EMAIL)).link })).status,
    ).toBe(409);
    if (newKinds) await expectNewKinds(api, newKinds, from);
  }

  test('has lost no route, field, export, command or setting, and no migration has changed', async () => {
    expect(
      lacking(readFileSync(file('surface.txt'), 'utf8').trim().split('\n'), [
        ...(await (surface ??= wholeSurface())),
        ...migrationSums(),
      ]),
    ).toEqual([]);
  });

  test('its store opens whole', async () => {
    const BURROW_DATA_DIR = scratchDirectory();
    cpSync(file('store'), join(BURROW_DATA_DIR, 'store'), { recursive: true });
    await expectWhole({ BURROW_DATA_DIR }, 'store');
  });

  test.each([
    ['restore', 'backup'],
    ['import', 'export.jsonl'],
    ['import', 'export.csv'],
  ])('%s takes its %s whole', async (command, name) => {
    const environment = { BURROW_DATA_DIR: scratchDirectory() };
    expect(
      (
        await runBurrow(
          [command, file(name), ...(command === 'restore' ? ['--keep-sessions'] : [])],
          environment,
        )
      ).code,
    ).toBe(0);
    await expectWhole(environment, command);
  });

  describeWithRocks('on a cluster', () => {
    test('its backup is restored whole', async () => {
      const environment = { ...clusterSettings((await Cluster.prepare().up()).dataDir), ...FROZEN_KEY };
      expect((await runBurrow(['restore', '--keep-sessions', file('backup')], environment)).code).toBe(0);
      await expectWhole(environment, 'restore');
    });
  });
});

describe('the check notices', () => {
  test.each([
    ['a route that is gone', '  /v1/sessions:', '  /v1/devices:', /^GET \/v1\/sessions /],
    ['a field that is gone', '        nextCursor:', '        next:', /reply.nextCursor/],
    [
      'a field that is now required',
      'required: [login, password]',
      'required: [login, password, email]',
      /^POST \/register .*requires/,
    ],
  ])('%s', (_, original, replacement, line) => {
    const changed = readFileSync('openapi.yaml', 'utf8').replace(original, replacement);
    expect(lacking(apiSurface(), apiSurface(changed))[0]).toMatch(line);
  });

  test('an export, or a method, that is gone', () => {
    const [before, after] = [
      'export type T = 1; export declare class C { m(): void }',
      'export declare class C { private m }',
    ];
    const [released, current] = [before, after].map((source) =>
      connectorSurface(fileWith(source, 'index.d.ts')),
    );
    expect(lacking(released, current)).toEqual(['export T', 'export C.m']);
  });
});
