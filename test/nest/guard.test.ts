import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import { adminOf } from '../support/admin.js';
import { Api } from '../support/api.js';
import { ALL_GRANTS, Application } from '../support/application.js';
import { ADMIN_TOKEN, CHEAP_HASHES, type Service, startService } from '../support/burrow.js';
import { atEnd } from '../support/scratch.js';

const [resource, origin] = ['https://api.example.com', 'https://app.example.com'];
let burrow: Service;
let app: Api;
const statusesOf = (token: string | undefined, ...paths: string[]) =>
  Promise.all(paths.map(async (path) => (await app.get(path, token)).status));

beforeAll(async () => {
  burrow = await startService(CHEAP_HASHES);
  const options = {
    url: burrow.url,
    token: ADMIN_TOKEN,
    jwt: { audience: resource, scope: 'notes' },
    cookie: { name: 'burrow_session', origins: [origin] },
  };
  const child = spawn(process.execPath, ['test/support/nest-probe.mjs', JSON.stringify(options)], {
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  atEnd(() => child.kill());
  app = new Api((await once(createInterface(child.stdout), 'line'))[0]);
  atEnd(() => app.close());
});

test("a route's and its controller's rules both hold, and a change shows in the next request", async () => {
  const { login, token, uuid } = await burrow.newUser();
  const paths = ['/bare', '/open', '/staff/open', '/plain', '/open/staff', '/staff/chief'];
  expect(await statusesOf(undefined, ...paths)).toEqual([200, 200, 200, 401, 401, 401]);
  for (const [roles, ...statuses] of [
    [['owner'], 403, 403],
    [['staff'], 200, 403],
    [['staff', 'owner'], 200, 200],
  ]) {
    await adminOf(burrow).edit(login, { roles });
    expect(await statusesOf(token, ...paths)).toEqual([200, 200, 200, 200, ...statuses]);
  }
  expect((await app.get('/open', token)).body.user).toMatchObject({ kind: 'session', uuid, login });
  await burrow.send('DELETE', '/v1/session', { token });
  expect(await app.get('/plain', token)).toMatchObject({
    status: 401,
    headers: { 'www-authenticate': 'Bearer' },
  });
  expect((await app.get('/open', token)).body).toEqual({});
});

test("of all tokens, only a user's JWT for this API and with its scope passes", async () => {
  const client = await Application.add(burrow, {
    grantTypes: ALL_GRANTS,
    scopes: ['openid', 'notes'],
    apis: ['*'],
  });
  const user = await burrow.newUser();
  await adminOf(burrow).edit(user.login, { roles: ['staff'] });
  const tokensFor = (fields = {}) => client.tokensFor(user, { resource, scope: 'openid notes', ...fields });
  const { access_token: jwt, id_token } = await tokensFor();
  expect((await app.get('/open/staff', jwt)).body.user).toMatchObject({
    kind: 'jwt',
    uuid: user.uuid,
    clientId: client.id,
  });
  const [header, claims, signature] = jwt.split('.');
  const encode = (json: object) => Buffer.from(JSON.stringify(json)).toString('base64url');
  const refused = [
    [403, (await tokensFor({ scope: 'openid' })).access_token],
    [403, (await client.ownToken({ resource, scope: 'notes' })).body.access_token],
    [401, (await tokensFor({ resource: 'https://other.example.com' })).access_token],
    [401, (await tokensFor({ resource: undefined })).access_token],
    [401, id_token],
    [401, ADMIN_TOKEN],
    [401, `${header}.${encode({ sub: 'a' })}.${signature}`],
    [401, `${encode({ alg: 'none', typ: 'at+jwt' })}.${claims}.`],
    [401, `${encode({ alg: 'RS256', typ: 'at+jwt', kid: 'unknown' })}.${claims}.${signature}`],
    [401, 'a.b'],
  ];
  for (const [status, token] of refused)
    expect([token, ...(await statusesOf(token, '/plain'))]).toEqual([token, status]);
});

test('the cookie reads from anywhere, and writes only from the origins that are named', async () => {
  const cookie = `other=1; burrow_session=${(await burrow.newUser()).token}`;
  const statusOf = async (method: string, headers = {}) =>
    (await app.send(method, '/plain', { headers: { cookie, ...headers } })).status;
  expect([
    await statusOf('GET'),
    await statusOf('POST', { origin }),
    await statusOf('POST'),
    await statusOf('POST', { origin: 'https://sibling.example.com' }),
  ]).toEqual([200, 201, 403, 403]);
});

test('of several cookies, the newest valid one counts', async () => {
  const [older, newer, gone] = [await burrow.newUser(), await burrow.newUser(), await burrow.newUser()];
  await burrow.send('DELETE', '/v1/session', { token: gone.token });
  const replyTo = (...users: { token: string }[]) =>
    app.send('GET', '/plain', {
      headers: { cookie: users.map(({ token }) => `burrow_session=${token}`).join('; ') },
    });
  expect((await replyTo(older, newer)).text).toContain(newer.uuid);
  expect((await replyTo(gone, older, gone)).text).toContain(older.uuid);
  expect((await replyTo(gone, gone)).status).toBe(401);
});

test('an outage is a 503, and leaves public routes open', async () => {
  const { token } = await burrow.newUser();
  await burrow.stop();
  expect(await statusesOf(token, '/plain', '/open')).toEqual([503, 200]);
});
