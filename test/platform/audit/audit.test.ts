import { execFileSync } from 'node:child_process';
import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { createReadStream, readFileSync, renameSync, statSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { AUDIT_TYPES } from '../../../src/platform/config/audit-settings.js';
import { adminOf } from '../../support/admin.js';
import { PASSWORD, pathOf, uniqueLogin } from '../../support/api.js';
import { ALL_GRANTS, Application } from '../../support/application.js';
import { connectAsService, onBothStores } from '../../support/backends.js';
import { ADMIN_TOKEN, CHEAP_HASHES, runBurrow, type Service, startService } from '../../support/burrow.js';
import { answer, challengeIn, turnOnTotp } from '../../support/factors.js';
import { Mailbox, uniqueEmail } from '../../support/mailbox.js';
import { newPerson, Providers } from '../../support/providers.js';
import { atEnd, eventually, scratchDirectory, times } from '../../support/scratch.js';
import { importUsers, parseLines } from '../../support/transfer.js';

const FIELDS = ['time', 'remote', 'session_type', 'module', 'user', 'type', 'tag', 'description'];
const HOSTILE = '=x",;\r\n\u2028\u001b[2J\u202e{"type":"auth_ok"} type=auth_ok';
const logOf = ({ environment }: Service) => join(environment.BURROW_DATA_DIR!, 'audit.log');
const textOf = (path: string) => readFileSync(path, 'utf8');
const scratchFile = () => join(scratchDirectory(), 'audit');

// The tests of the extension have it.
const OF_AN_EXTENSION = 'procedure_call';

onBothStores('the audit log', (start) => {
  test('tells who did what to whom, for every type, and holds no secret', async () => {
    const [mailbox, providers] = await Promise.all([new Mailbox().open(), new Providers().start()]);
    const api = await start({
      ...CHEAP_HASHES,
      ...mailbox.settings,
      ...providers.settings,
      BURROW_AUDIT_FILTER: 'all',
    });
    const { login, path, token, email, link } = await mailbox.verifiedUser(api);
    const unknown = Object.assign(new Error('No such user'), { responseCode: 550 });
    mailbox.onRecipient = (address) => address === 'nobody@example.com' && unknown;
    const { login: other } = await api.newUser({ email: 'nobody@example.com' });
    await api.signIn(login, 'a mistyped password');
    await api.get(pathOf(other), token);
    await api.get(path, token);
    await api.send('POST', '/v1/identities', { token, json: await providers.prove(api, 'vk', newPerson()) });
    await api.send('DELETE', '/v1/identities/vk', { token });
    const resetToken = await mailbox.resetLink(api, { login, email });
    await api.send('PUT', path, { token, json: { password: 'a second password' } });
    await api.send('PATCH', path, { token, json: { email: uniqueEmail(), profile: { a: 1 } } });
    const app = await Application.add(api, { grantTypes: ALL_GRANTS, scopes: ['openid', 'admin:write'] });
    const code = await app.codeFor({ token }, { scope: 'openid' });
    await times(2, () => app.redeem(code));
    const backEnd = (await app.ownToken({ scope: 'admin:write' })).body.access_token;
    await api.send('POST', `/v1/admin/users${path}/unlock`, { token: backEnd });
    const { secret, recoveryCodes } = await turnOnTotp(api, token);
    const challenge = challengeIn(await api.signIn(login, 'a second password'));
    for (const code of ['a mistyped code', recoveryCodes[0]]) await answer(api, challenge, code);
    await api.send('DELETE', '/v1/session', { token });
    for (const action of ['disable', 'enable', 'unlock', 'reset-link'])
      await api.send('POST', `/v1/admin/users${path}/${action}`, { token: ADMIN_TOKEN });
    const invited = uniqueLogin();
    await adminOf(api).create({ login: invited, email: uniqueEmail(), invite: true, roles: ['staff'] });
    await adminOf(api).send('POST', `/${invited}/verification-mail`);
    await adminOf(api).edit(invited, { login: uniqueLogin(), metadata: { a: 1 }, expiresAt: '2099-01-01' });
    const subscription = { name: 'former', types: ['*'], set_at: 1 };
    const exchange = { subscription, outcomes: [], now: 1, limit: 0, lease_until: 1 };
    await (await connectAsService(api)).call('exchange_deliveries', [exchange]);
    await api.send('DELETE', '/v1/admin/webhooks/former', { token: ADMIN_TOKEN });
    await api.get('/v1/admin/users?limit=1', ADMIN_TOKEN);
    await api.send('DELETE', path, { token: ADMIN_TOKEN });

    const backup = scratchFile();
    await importUsers([{ login: uniqueLogin(), password: PASSWORD }], api.environment);
    for (const args of [
      ['export', scratchFile()],
      ['backup', backup],
      ['restore', backup],
      ['migrate'],
      ['keys', 'reencrypt'],
      ['keys', 'rotate-signing'],
    ])
      await runBurrow(args, api.environment);
    await api.stop();

    const text = textOf(logOf(api));
    const events = parseLines(text);
    expect(new Set(events.map((event) => Object.keys(event).join()))).toEqual(new Set([FIELDS.join()]));
    expect(new Set(events.map(({ type }) => type))).toEqual(
      new Set(AUDIT_TYPES.filter((type) => type !== OF_AN_EXTENSION)),
    );
    for (const event of [
      { type: 'auth_ok', session_type: 'user', user: login, tag: login, remote: '127.0.0.1', module: 'api' },
      { type: 'auth_fail', session_type: 'anonymous', user: '', tag: login },
      { type: 'auth_fail', description: `Failed to authenticate user ${login}: wrong one-time code` },
      { type: 'auth_ok', description: `Authenticate user ${login} with a password and a recovery code` },
      { type: 'access_denied', user: login, tag: other },
      {
        type: 'user_unlock',
        session_type: 'admin',
        user: 'Notes',
        description: `Unlock user ${login} (client ${app.id})`,
      },
      { type: 'user_drop', session_type: 'admin', user: 'admin', tag: login },
      {
        type: 'data_import',
        session_type: 'command',
        description: expect.stringMatching(/^Finish.*1 imported/),
      },
      { type: 'data_restore', description: expect.stringMatching(/^Fail.*not empty/) },
    ])
      expect(events).toContainEqual(expect.objectContaining(event));
    const secrets = [
      PASSWORD,
      'mistyped',
      'a second password',
      token,
      link,
      resetToken,
      ADMIN_TOKEN,
      'argon2',
      code,
      backEnd,
      app.secret,
    ];
    for (const each of [...secrets, secret, challenge, recoveryCodes[0]]) expect(text).not.toContain(each);
    expect(statSync(logOf(api)).mode & 0o777).toBe(0o600);
  });
});

test.each([
  [undefined, ['audit_enable', 'audit_installation', 'user_create', 'auth_ok', 'auth_fail']],
  ['auth', ['auth_ok', 'auth_fail']],
  ['priv, AUTH_FAIL', ['user_create', 'auth_fail']],
  ['-auth', ['audit_enable', 'audit_installation', 'user_create', 'user_read']],
])('the filter %s', async (BURROW_AUDIT_FILTER, types) => {
  const api = await startService({ ...CHEAP_HASHES, BURROW_AUDIT_FILTER });
  const { login, path, token } = await api.newUser();
  await api.get(path, token);
  await api.signIn(login, 'wrong password');
  await api.stop();
  expect(parseLines(textOf(logOf(api))).map(({ type }) => type)).toEqual(types);
});

test.each<[string, (line: string) => string]>([
  ['json', (line) => JSON.parse(line).tag],
  [
    'csv',
    (line) => parse(line)[0][6].replace(/\\u(....)/g, (_, hex) => String.fromCharCode(parseInt(hex, 16))),
  ],
  ['plain', (line) => JSON.parse(/ type=user_read tag=("(?:[^"\\]|\\.)*") description="/.exec(line)![1])],
])('in %s, an event is one line whatever was typed', async (format, readTag) => {
  const api = await startService({ BURROW_AUDIT_FORMAT: format, BURROW_AUDIT_FILTER: 'user_read' });
  await api.get(pathOf(HOSTILE), ADMIN_TOKEN);
  await api.stop();
  const text = textOf(logOf(api));
  expect(text).toMatch(/^[ -~]+\n$/);
  expect(readTag(text.trimEnd())).toBe(format === 'csv' ? `'${HOSTILE}` : HOSTILE);
});

describe('sinks', () => {
  const deny = (api: Service, login: string) => api.get(`/${login}`);
  const failures = (api: Service) => api.metric('burrow_audit_failures_total');

  test('a file is reopened on SIGHUP, and no event is lost on the way', async () => {
    const api = await startService({ BURROW_AUDIT_FILTER: 'access_denied' });
    let sent = 0;
    renameSync(logOf(api), `${logOf(api)}.1`);
    await times(50, async (n) => (n === 25 ? api.process.kill('SIGHUP') : deny(api, `u${sent++}`)));
    await eventually(async () => {
      await deny(api, `u${sent++}`);
      expect(textOf(logOf(api))).not.toBe('');
    });
    await api.stop();
    expect(parseLines(textOf(`${logOf(api)}.1`) + textOf(logOf(api)))).toHaveLength(sent);
  });

  test('standard output', async () => {
    const api = await startService({ BURROW_AUDIT_LOG: 'stdout' });
    await times(300, (n) => deny(api, `u${n}`));
    await api.stop();
    expect(api.log.filter(({ type }) => type === 'access_denied')).toHaveLength(300);
  });

  test('a command gets the events but not the secrets, and is started again if it ends', async () => {
    const file = scratchFile();
    const api = await startService({
      BURROW_AUDIT_LOG: `pipe:env >> ${file}; head -n 1 >> ${file}`,
      BURROW_AUDIT_FILTER: '-audit_installation',
    });
    await eventually(async () => expect(await failures(api)).toBe(1));
    await deny(api, 'second');
    await eventually(() => expect(textOf(file)).toMatch(/audit_enable.*"type":"access_denied"/s));
    expect(textOf(file)).not.toContain(ADMIN_TOKEN);
  });

  test('syslog over UDP, where a server that is gone counts as a failure', async () => {
    const server = createSocket('udp4');
    await once(server.bind(0, '127.0.0.1'), 'listening');
    const first = once(server, 'message');
    const api = await startService({
      BURROW_AUDIT_LOG: `syslog:identity=id,facility=auth,server=127.0.0.1:${server.address().port}`,
    });
    expect(String((await first)[0])).toMatch(/^<38>1 \S+Z \S+ id \d+ - - \{"time".*"audit_enable".*\}$/);
    server.close();
    await deny(api, 'unheard');
    await eventually(async () => expect(await failures(api)).toBeGreaterThan(0));
  });

  test("syslog on this machine's kind of socket", async () => {
    const [path, lines] = [scratchFile(), [] as string[]];
    const server = createServer((socket) => socket.on('data', (chunk) => lines.push(String(chunk))));
    await once(server.listen(path), 'listening');
    atEnd(() => server.close());
    await startService({ BURROW_AUDIT_LOG: `syslog:server=unix:${path}` });
    await eventually(() => expect(lines.join()).toMatch(/^<190>.* burrow: \{"time".*audit_enable/));
  });

  test('a full disk is counted and logged, and requests go on', async () => {
    const api = await startService({ ...CHEAP_HASHES, BURROW_AUDIT_LOG: '/dev/full' });
    await api.newUser();
    expect(await failures(api)).toBeGreaterThan(0);
    await eventually(() => expect(JSON.stringify(api.log)).toMatch(/The audit log is failing: ENOSPC/));
    expect(await api.stop()).toBe(0);
  });

  test('a sink that stalls holds bounded memory, and gets whole events when it reads again', async () => {
    const [fifo, gate] = [scratchFile(), scratchFile()];
    execFileSync('mkfifo', [fifo]);
    const api = await startService({
      BURROW_AUDIT_LOG: `pipe:until [ -e ${gate} ]; do sleep 0.1; done; cat > ${fifo}`,
      BURROW_AUDIT_FILTER: 'all',
    });
    const long = encodeURIComponent('\u0001'.repeat(500));
    for (let batch = 0; batch < 30; batch++) await times(100, () => api.get(`/${long}`, ADMIN_TOKEN));
    const dropped = await api.metric('burrow_audit_dropped_total');
    expect(dropped).toBeGreaterThan(0);
    expect(await api.metric('burrow_audit_waiting_bytes')).toBeLessThanOrEqual(8 * 1024 * 1024);
    await eventually(async () => expect(await failures(api)).toBeGreaterThan(0));

    const received = createReadStream(fifo).toArray();
    writeFileSync(gate, '');
    await api.stop();
    expect(parseLines(Buffer.concat(await received).toString())).toHaveLength(3002 - dropped);
  });

  test.each([
    [{ BURROW_AUDIT_LOG: '/dev/null/audit.log' }, /Cannot open the audit log/],
    [{ BURROW_AUDIT_LOG: 'https://example.com' }, /must be a path, pipe:/],
    [{ BURROW_AUDIT_FILTER: 'auth,prov' }, /must be a list of all, audit, auth/],
  ])('%j stops the start', async (environment, message) => {
    expect(await runBurrow(['serve', '--port=0'], environment)).toMatchObject({
      code: 2,
      stderr: expect.stringMatching(message),
    });
  });
});
