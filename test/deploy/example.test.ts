import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { connect } from '../../src/tarantool/index.js';
import { Api, PASSWORD, uniqueLogin } from '../support/api.js';
import { Application } from '../support/application.js';
import { connectAsService, onBothStores } from '../support/backends.js';
import { ADMIN_TOKEN, CHEAP_HASHES } from '../support/burrow.js';
import { install, run, tool } from '../support/packages.js';
import { listenOnLoopback } from '../support/proxy.js';
import { newSecret } from '../support/receiver.js';
import { atEnd, eventually, scratchDirectory } from '../support/scratch.js';

const project = scratchDirectory();

async function freeAddress() {
  const listener = await listenOnLoopback(() => {});
  listener.close();
  return listener;
}

function launch(command: string, file: string, environment: object) {
  const env = { PATH: process.env.PATH, ...environment };
  const child = spawn(command, [join(project, file)], { cwd: scratchDirectory(), env, stdio: 'ignore' });
  atEnd(() => child.kill('SIGKILL'));
  return child;
}

beforeAll(() => {
  cpSync('examples/notes', project, { recursive: true });
  install(project, 'burrow-profiles', 'burrow-client');
  run(project, tool('tsc'));
}, 600_000);

onBothStores('the example application, installed from the tarballs', (start) => {
  test('goes from a sign-in to a webhook', async () => {
    const [own, store, secret] = [await freeAddress(), await freeAddress(), newSecret()];
    const burrow = await start({
      ...CHEAP_HASHES,
      BURROW_WEBHOOK_NOTES_URL: `http://${own.uri}/events`,
      BURROW_WEBHOOK_NOTES_SECRET: secret,
    });
    const { BurrowClient } = createRequire(join(project, 'package.json'))('burrow-client');
    const admin = new BurrowClient({ url: burrow.url, token: ADMIN_TOKEN });
    const backEnd = await admin.createClient({
      name: 'Notes',
      grantTypes: ['client_credentials'],
      scopes: ['admin:read'],
    });
    const environment = {
      NOTES_BURROW: burrow.url,
      NOTES_CLIENT_ID: backEnd.clientId,
      NOTES_CLIENT_SECRET: backEnd.clientSecret,
      NOTES_WEBHOOK_SECRET: secret,
      NOTES_LISTEN: store.uri,
      NOTES_PASSWORD: PASSWORD,
      NOTES_PORT: String(own.port),
    };
    launch('tarantool', 'notes.lua', environment);
    await eventually(async () =>
      (await connect({ nodes: [store.uri], username: 'notes', password: PASSWORD })).close(),
    );
    const [server, notes] = [
      launch(process.execPath, 'dist/main.js', environment),
      new Api(`http://${own.uri}`),
    ];
    await eventually(async () => expect((await notes.get('/notes')).body).toEqual([]));

    const who = { login: uniqueLogin(), password: PASSWORD };
    const { uuid } = await admin.register({ ...who, profile: { name: 'Ada' } });
    const { authToken: token } = await admin.signIn(who);
    const add = (text: string, token?: string) => notes.send('POST', '/notes', { token, json: { text } });
    expect((await add('by nobody')).status).toBe(401);
    const first = (await add('by a session', token)).body;
    const app = await Application.add(burrow, {
      scopes: ['openid', 'notes'],
      apis: ['https://notes.example.com'],
    });
    const jwt = await app.tokensFor(
      { token },
      { scope: 'openid notes', resource: 'https://notes.example.com' },
    );
    expect((await add('by a JWT', jwt.access_token)).status).toBe(201);

    const remove = async () => (await notes.send('DELETE', `/notes/${first.id}`, { token })).status;
    expect(await remove()).toBe(403);
    await admin.editUser(who.login, { roles: ['moderator'] });
    expect(await remove()).toBe(204);
    expect((await notes.post('/events', { type: 'user.deleted', data: { user: { uuid } } })).status).toBe(
      401,
    );
    expect((await notes.get('/notes')).body).toMatchObject([
      { author: uuid, authorName: 'Ada', text: 'by a JWT' },
    ]);

    await admin.withToken(token).deleteUser(who.login);
    await eventually(async () => expect((await notes.get('/notes')).body).toEqual([]));
    notes.close();
    server.kill();
    await once(server, 'exit');
    await burrow.stop();
    if (burrow.environment.BURROW_TARANTOOL_NODES)
      await (await connectAsService(burrow)).call('unsubscribe', [{ webhook: 'notes' }]);
  });
});
