import { decodeJwt } from 'jose';
import { adminOf } from '../../support/admin.js';
import { expectProblem, PASSWORD } from '../../support/api.js';
import { ALL_GRANTS, answerIn, Application, expectOAuthError, verifyJwt } from '../../support/application.js';
import { Passkey } from '../../support/authenticator.js';
import { onBothStores } from '../../support/backends.js';
import type { Service } from '../../support/burrow.js';
import { Copies, statusesOf, turnOnTotp } from '../../support/factors.js';
import { times } from '../../support/scratch.js';
import { Surfer } from '../../support/surfer.js';

const MINUTE = 60_000;
const DAY = 24 * 60 * MINUTE;
const API = 'https://api.example.com';

onBothStores('tokens of applications', (start) => {
  let copies: Copies;
  let api: Service;
  let app: Application;
  beforeAll(async () => {
    copies = await Copies.start(start, {
      BURROW_SECOND_FACTOR_ROLES: 'guarded',
      BURROW_WAITING_REQUEST_LIMIT: 'off',
    });
    api = copies.api;
    app = await Application.add(api, { grantTypes: ALL_GRANTS, apis: ['*'] });
  });

  const either = (index: number) => app.at(copies.either(index));

  test('a code has one winner among twenty, on two copies, and its reuse ends what it gave', async () => {
    const code = await app.codeFor(await api.newUser());
    const replies = await times(20, (index) => either(index).redeem(code));
    expect(statusesOf(replies)).toEqual([200, ...Array(19).fill(400)]);
    await app.expectEnded(replies.find(({ status }) => status === 200)!.body);
  });

  test('a refresh token has one successor among twenty, and each of them stays signed in', async () => {
    const { refresh_token } = await app.tokensFor(await api.newUser());
    const replies = await times(20, (index) => either(index).refresh(refresh_token));
    expect(statusesOf(replies)).toEqual(Array(20).fill(200));
    const successors = [...new Set(replies.map(({ body }) => body.refresh_token))];
    expect(successors).toEqual([expect.not.stringContaining(refresh_token)]);
    expect(statusesOf(await Promise.all(replies.map(({ body }) => app.userInfo(body.access_token))))).toEqual(
      Array(20).fill(200),
    );
    expect([
      (await app.introspect(refresh_token)).active,
      (await app.introspect(successors[0])).active,
    ]).toEqual([false, true]);
    expect((await app.refresh(successors[0])).status).toBe(200);
  });

  test('a refresh may be repeated for some seconds, and later reuse ends that family alone', async () => {
    const user = await api.newUser();
    const [first, bystander] = [await app.tokensFor(user), await app.tokensFor(user)];
    const second = (await app.refresh(first.refresh_token)).body;
    await copies.wait(3000);
    expect((await either(1).refresh(first.refresh_token)).body.refresh_token).toBe(second.refresh_token);
    await copies.wait(8000);
    expectOAuthError(await app.refresh(first.refresh_token), 400, 'invalid_grant');
    for (const tokens of [second, first]) await app.expectEnded(tokens);

    let newest = bystander;
    for (let round = 0; round < 3; round++) newest = (await app.refresh(newest.refresh_token)).body;
    expectOAuthError(await app.refresh(bystander.refresh_token), 400, 'invalid_grant');
    await app.expectEnded(newest);
  });

  test('another client can neither use, read nor end them', async () => {
    const [tokens, other] = [await app.tokensFor(await api.newUser()), await Application.add(api)];
    expectOAuthError(await other.refresh(tokens.refresh_token), 400, 'invalid_grant');
    for (const token of [tokens.access_token, tokens.refresh_token]) {
      expect(await other.introspect(token)).toEqual({ active: false });
      expectOAuthError(await other.call('revoke', { token }), 400, 'invalid_request');
    }
    expectOAuthError(await app.refresh(tokens.access_token.replace('bua_', 'buf_')), 400, 'invalid_grant');
    expect((await app.userInfo(tokens.refresh_token)).status).toBe(401);
    expect((await app.userInfo(tokens.access_token)).status).toBe(200);
    expect((await app.refresh(tokens.refresh_token)).status).toBe(200);
  });

  type User = Awaited<ReturnType<Service['newUser']>>;
  const act = (method: string, user: User, action = '') => adminOf(api).send(method, user.path + action);
  test.each<[string, (user: User) => Promise<unknown>]>([
    [
      'is disabled and enabled',
      (user) => act('POST', user, '/disable').then(() => act('POST', user, '/enable')),
    ],
    [
      'is deleted, and the login taken again',
      (user) => api.send('DELETE', user.path, { token: user.token }).then(() => api.newUser({}, user.login)),
    ],
    ['is signed out by an operator', (user) => act('DELETE', user, '/sessions')],
    ['turns a factor on', (user) => turnOnTotp(api, user.token, copies.now())],
    [
      'resets the password',
      async (user) => {
        const token = new URL((await act('POST', user, '/reset-link')).body.url).searchParams.get('token');
        await api.post('/v1/password/reset', { token, password: `${PASSWORD}2` });
      },
    ],
    [
      'withdraws consent, and gives it again',
      async (user) => {
        const withdraw = (index: number) =>
          copies.either(index).send('DELETE', `/v1/grants/${app.id}`, { token: user.token });
        expect(statusesOf(await times(2, withdraw))).toEqual([204, 404]);
        expect(answerIn(await new Surfer(api, user.token).open(app.request({ prompt: 'none' }))).error).toBe(
          'consent_required',
        );
        await app.tokensFor(user);
      },
    ],
  ])('tokens and codes end for good when the user %s, even amid refreshes', async (_, end) => {
    const user = await api.newUser();
    const [tokens, code] = [await app.tokensFor(user), await app.codeFor(user)];
    const [racing] = await Promise.all([either(1).refresh(tokens.refresh_token), end(user)]);
    await app.expectEnded(tokens);
    if (racing.status === 200) await app.expectEnded(racing.body);
    expectOAuthError(await app.redeem(code), 400, 'invalid_grant');
  });

  test('they end with their client, and with what it may have', async () => {
    const [own, user] = [await Application.add(api), await api.newUser()];
    const [narrow, wide] = [await own.tokensFor(user, { scope: 'openid' }), await own.tokensFor(user)];
    await own.manage('PATCH', { scopes: ['openid', 'offline_access'] });
    await own.at(copies.other).expectEnded(wide);
    expect((await own.userInfo(narrow.access_token)).status).toBe(200);
    await own.manage('DELETE');
    expect((await own.at(copies.other).userInfo(narrow.access_token)).status).toBe(401);
    expectOAuthError(await own.refresh(wide.refresh_token), 401, 'invalid_client');
    expect((await api.get('/v1/grants', user.token)).body.items).toEqual([]);
  });

  test('revoking an access token ends it, and revoking a refresh token ends its family', async () => {
    const first = await app.tokensFor(await api.newUser());
    expect(
      statusesOf(await times(2, (index) => either(index).call('revoke', { token: first.access_token }))),
    ).toEqual([200, 200]);
    expect((await app.userInfo(first.access_token)).status).toBe(401);
    const { body } = await app.refresh(first.refresh_token, { scope: 'openid' });
    expect(Object.keys((await app.userInfo(body.access_token)).body)).toEqual(['sub']);
    await app.call('revoke', { token: body.refresh_token, token_type_hint: 'access_token' });
    await app.expectEnded(body);
  });

  test('a JWT for an API has the roles of its moment, and Burrow itself knows when it is revoked', async () => {
    const user = await api.newUser();
    await adminOf(api).edit(user.login, { roles: ['editor'] });
    const first = await app.tokensFor(user, { resource: API });
    const claims = await verifyJwt(copies.other, first.access_token, {
      issuer: api.url,
      audience: API,
      typ: 'at+jwt',
    });
    expect(claims).toMatchObject({
      sub: user.uuid,
      client_id: app.id,
      roles: ['editor'],
      amr: ['pwd'],
      exp: claims.iat + 300,
    });
    expect(await app.introspect(first.access_token)).toMatchObject({
      active: true,
      aud: API,
      username: user.login,
    });
    expect((await app.userInfo(first.access_token)).body.sub).toBe(user.uuid);
    for (const forged of [claims.jti, `${first.access_token}x`])
      expect((await app.userInfo(forged)).status).toBe(401);

    await adminOf(api).edit(user.login, { roles: [] });
    expectOAuthError(
      await app.refresh(first.refresh_token, { resource: 'https://other.example' }),
      400,
      'invalid_target',
    );
    const second = (await either(1).refresh(first.refresh_token)).body;
    expect([decodeJwt(second.access_token).roles, decodeJwt(second.id_token).roles]).toEqual([[], []]);
    expect(decodeJwt(second.id_token).auth_time).toBe(decodeJwt(first.id_token).auth_time);
    await act('POST', user, '/disable');
    await app.expectEnded(second);
  });

  test('a role that needs a second factor stops tokens that were had without one', async () => {
    const user = await api.newUser();
    const tokens = await app.tokensFor(user);
    await adminOf(api).edit(user.login, { roles: ['guarded'] });
    await app.expectEnded(tokens);
    const surfer = new Surfer(api, user.token);
    for (const path of [app.request(), '/ui/device'])
      expect((await surfer.open(path)).path).toMatch(/^\/ui\/account\/security\?return_to/);
    expect(answerIn(await surfer.open(app.request({ prompt: 'none' }))).error).toBe('interaction_required');
    await turnOnTotp(api, user.token, copies.now());
    expect((await app.userInfo((await app.tokensFor(user)).access_token)).status).toBe(200);
  });

  test('tokens no longer rest on a factor that is turned off, even if another comes later', async () => {
    const user = await copies.newUser();
    const [tokens, code] = [await app.tokensFor(user), await app.codeFor(user)];
    await api.send('DELETE', '/v1/factors/totp', { token: user.token });
    const refreshed = (await app.refresh(tokens.refresh_token)).body;
    expect([tokens, refreshed].map(({ id_token }) => decodeJwt(id_token).amr)).toEqual([
      ['pwd', 'otp', 'mfa'],
      ['pwd', 'otp'],
    ]);
    await Passkey.at(api).addTo(api, user.token);
    await adminOf(api).edit(user.login, { roles: ['guarded'] });
    await app.expectEnded(refreshed);
    expectOAuthError(await app.redeem(code), 400, 'invalid_grant');
  });

  test('a code lasts a minute, an access token an hour, and a refresh token 30 days from its last use', async () => {
    const user = await api.newUser();
    const [code, first, own] = [
      await app.codeFor(user),
      await app.tokensFor(user),
      (await app.ownToken()).body,
    ];
    await copies.wait(MINUTE);
    expectOAuthError(await app.redeem(code), 400, 'invalid_grant');
    expect((await new Surfer(api, user.token).open(app.request({ max_age: '30' }))).path).toMatch(
      /^\/ui\/sign-in/,
    );
    await copies.wait(59 * MINUTE);
    expect([await app.introspect(first.access_token), await app.introspect(own.access_token)]).toEqual([
      { active: false },
      { active: false },
    ]);
    let tokens = first;
    for (let round = 0; round < 2; round++) {
      await copies.wait(29 * DAY);
      tokens = (await app.refresh(tokens.refresh_token)).body;
    }
    expectProblem(await api.get('/v1/session', user.token), 401, 'unauthenticated');
    expect((await app.userInfo(tokens.access_token)).status).toBe(200);
    await copies.wait(30 * DAY);
    await app.expectEnded(tokens);
  });
});
