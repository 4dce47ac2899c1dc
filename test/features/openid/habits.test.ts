// What real clients send, beyond what the specifications ask of them.

import { decodeJwt } from 'jose';
import { adminOf } from '../../support/admin.js';
import type { Api } from '../../support/api.js';
import { ALL_GRANTS, answerIn, Application, expectOAuthError } from '../../support/application.js';
import { onAnyService } from '../../support/backends.js';
import { startService } from '../../support/burrow.js';
import { Surfer } from '../../support/surfer.js';

const FORM = 'application/x-www-form-urlencoded';
const [ROOT_API, DEEP_API] = ['https://api.example.com', 'https://api.example.com/mcp/'];

onAnyService("clients' habits", (start) => {
  let api: Api;
  let app: Application;
  let user: Awaited<ReturnType<Api['newUser']>>;
  const add = (fields: object) =>
    Application.add(api, { grantTypes: ALL_GRANTS, skipConsent: true, ...fields });
  const open = (path: string) => new Surfer(api, user.token).open(path);
  beforeAll(async () => {
    api = await start();
    [app, user] = [await add({ apis: [ROOT_API, DEEP_API] }), await api.newUser()];
    await adminOf(api).edit(user.login, { roles: ['editor'] });
  });

  test.each([
    'openid,email,offline_access',
    'openid, email, offline_access',
    'openid+email+offline_access',
    'openid%20email%20offline_access',
    ' openid  email\toffline_access\n',
    'OpenID Email OFFLINE_ACCESS',
    'openid openid email offline_access email address phone',
  ])('the scope %j is read as it is meant, at a refresh too', async (scope) => {
    const tokens = await app.tokensFor(user, { scope });
    const refreshed = (await app.refresh(tokens.refresh_token, { scope })).body;
    expect([tokens.scope, refreshed.scope]).toEqual(Array(2).fill('openid email offline_access'));
  });

  test("a scope's own comma or capital counts, and no spelling gives a user an admin's scope", async () => {
    const client = await add({ scopes: ['a,b', 'a', 'Read', 'read', 'admin:write'] });
    expect((await client.tokensFor(user, { scope: 'a,b read ADMIN:WRITE x,admin:write' })).scope).toBe(
      'a,b read',
    );
  });

  test('a back end that asks for all that is advertised gets what it has', async () => {
    const backEnd = await add({ scopes: ['admin:read', 'notes'] });
    const { scopes_supported } = (await api.get('/.well-known/openid-configuration')).body;
    expect((await backEnd.ownToken({ scope: scopes_supported.join(' ') })).body.scope).toBe('admin:read');
    expect((await backEnd.ownToken({ scope: 'notes,admin:read' })).body.scope).toBe('notes admin:read');
    for (const scope of ['admin:write', 'admin:read admin:wirte'])
      expectOAuthError(await backEnd.ownToken({ scope }), 400, 'invalid_scope');
  });

  test('a client that does not speak OpenID may send a nonce, or no scope, and its max_age holds', async () => {
    const client = await add({ scopes: ['notes', 'offline_access'] });
    for (const fields of [
      { scope: undefined },
      { scope: 'notes', nonce: 'n', max_age: '3600', acr_values: 'x' },
    ]) {
      const { scope, id_token, refresh_token } = await client.tokensFor(user, fields);
      expect([scope, id_token, refresh_token]).toEqual(['notes', undefined, undefined]);
    }
    expect((await open(client.request({ scope: 'notes', max_age: '0' }))).path).toMatch(/^\/ui\/sign-in/);
    expect((await client.call('device', { scope: 'notes,', nonce: 'n' })).status).toBe(200);
  });

  test.each([
    'prompt=admin_consent',
    'prompt=none+unknown',
    'approval_prompt=force&access_type=offline&audience=a&audience=b&kc_idp_hint=x',
    'claims={"id_token":{"email":null}}&display=touch&acr_values=silver&claims_locales=de',
    'state=&scope=&prompt=&max_age=&resource=&login_hint=&id_token_hint=&request=&request_uri=',
    'response_mode=&response_mode=query',
  ])('%s is no obstacle', async (more) => {
    const { code, state } = answerIn(await open(`${app.request()}&${encodeURI(more)}`));
    expect([state, (await app.redeem(code)).status]).toEqual(['s', 200]);
  });

  test('a parameter with two values is still refused, and so is a prompt that contradicts itself', async () => {
    for (const more of ['scope=email', 'prompt=login&prompt=consent', 'prompt=none+login+unknown'])
      expect(answerIn(await open(`${app.request()}&${more}`)).error).toBe('invalid_request');
  });

  test.each([
    ['https://api.example.com/', ROOT_API],
    ['HTTPS://API.example.com:443', ROOT_API],
    ['https://api.example.com/mcp', DEEP_API],
  ])('the resource %s gives a JWT for %s, as that is registered', async (resource, audience) => {
    const first = (await app.redeem(await app.codeFor(user, { resource }), { resource })).body;
    const others = [await app.refresh(first.refresh_token, { resource }), await app.ownToken({ resource })];
    for (const { access_token } of [first, ...others.map(({ body }) => body)])
      expect(decodeJwt(access_token).aud).toBe(audience);
  });

  test("with any API allowed, the first request's spelling holds, and another path is another API", async () => {
    const client = await add({ apis: ['*'] });
    const code = await client.codeFor(user, { resource: ROOT_API });
    expectOAuthError(await client.redeem(code, { resource: DEEP_API }), 400, 'invalid_target');
    const { access_token } = (await client.redeem(code, { resource: `${ROOT_API}/` })).body;
    expect(decodeJwt(access_token).aud).toBe(ROOT_API);
    for (const resource of [
      `${ROOT_API}/MCP`,
      `${ROOT_API}/mcp/x`,
      `${ROOT_API}:444`,
      `${ROOT_API}/#`,
      'api',
    ])
      expectOAuthError(await app.ownToken({ resource }), 400, 'invalid_target');
  });

  test.each([
    { 'content-type': `${FORM}; charset="UTF-8"` },
    { 'content-type': `${FORM};charset=utf8;` },
    { 'content-type': `${FORM}; charset=cp437` },
    { 'content-type': FORM.toUpperCase() },
    { 'content-type': FORM, authorization: 'Bearer an-expired-token', accept: 'text/plain' },
  ])('a form is read with the headers %j', async (headers) => {
    const post = (endpoint: string, fields: string) =>
      api.send('POST', `/v1/openid/${endpoint}?unknown=1`, {
        headers: headers as Record<string, string>,
        raw: `client_id=${app.id}&client_secret=${app.secret}&scope=&unknown=1&${fields}`,
      });
    const { access_token } = (await post('token', 'grant_type=client_credentials')).body;
    const token = `token=${access_token}&token_type_hint=unknown`;
    expect((await post('introspect', token)).body.active).toBe(true);
    expect((await post('revoke', token)).status).toBe(200);
    expect((await post('introspect', token)).body.active).toBe(false);
  });

  test('the user info takes a post with an empty JSON body, and a scheme in any case', async () => {
    const headers = { authorization: `bearer ${(await app.tokensFor(user)).access_token}` };
    expect((await api.send('POST', '/v1/openid/userinfo', { headers, json: {} })).body.sub).toBe(user.uuid);
  });

  test('groups gives the roles, to a client that may have them', async () => {
    const { id_token, access_token } = await app.tokensFor(user, { scope: 'openid groups' });
    const told = [
      decodeJwt(id_token),
      (await app.userInfo(access_token)).body,
      await app.introspect(access_token),
    ];
    expect(told.map(({ groups, roles }) => [groups, roles])).toEqual(Array(3).fill([['editor'], undefined]));
    expect(decodeJwt((await app.tokensFor(user)).id_token)).not.toHaveProperty('groups');
    const without = await (await add({ scopes: ['openid'] })).tokensFor(user, { scope: 'openid groups' });
    expect([without.scope, decodeJwt(without.id_token).groups]).toEqual(['openid', undefined]);
  });

  test.each([
    [{ given_name: 'Ann', family_name: 'Lee' }, 'Ann Lee'],
    [{ name: ' ', firstName: 'Ann ', middleName: 'B.', last_name: 'Lee' }, 'Ann B. Lee'],
    [{ name: { first: 'x' }, familyName: 'Lee' }, 'Lee'],
    [{ name: 'Lee Ann', given_name: 'Ann', family_name: 'Lee' }, 'Lee Ann'],
    [{}, undefined],
  ])('the profile %j has the name %j', async (profile, name) => {
    const { id_token, access_token } = await app.tokensFor(await api.newUser({ profile }));
    expect([decodeJwt(id_token).name, (await app.userInfo(access_token)).body.name]).toEqual([name, name]);
  });

  test('the metadata is found from an issuer that was typed with a slash at its end', async () => {
    const { body } = await api.get('/.well-known/openid-configuration');
    for (const path of ['//.well-known/openid-configuration', '/.well-known/oauth-authorization-server/'])
      expect((await api.get(path)).body).toEqual(body);
  });
});

test('without pages, and under a path, the metadata is where RFC 8414 has it, and lists only what works', async () => {
  const issuer = 'https://example.com/id/auth';
  const api = await startService({ BURROW_PUBLIC_URL: issuer, BURROW_UI: 'false' });
  for (const name of ['oauth-authorization-server', 'openid-configuration']) {
    const { body } = await api.get(`/.well-known/${name}/id/auth`);
    expect(body).toMatchObject({
      issuer,
      scopes_supported: ['admin:read', 'admin:support', 'admin:users', 'admin:write'],
      grant_types_supported: ['client_credentials'],
      token_endpoint_auth_methods_supported: ['client_secret_basic', 'client_secret_post'],
    });
    expect(Object.keys(body).join()).not.toMatch(/authorization_|userinfo|claims_supported|prompt|locales/);
    expect((await api.get(`/.well-known/${name}/id`)).status).toBe(404);
  }
});
