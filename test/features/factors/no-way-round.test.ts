import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROUTES } from '../../../src/api/generated/routes.js';
import { adminOf } from '../../support/admin.js';
import { expectProblem, PASSWORD } from '../../support/api.js';
import { FLAGS, Passkey } from '../../support/authenticator.js';
import { callByKey, connectAsService, onBothStores } from '../../support/backends.js';
import type { Service } from '../../support/burrow.js';
import { answer, challengeIn, Copies } from '../../support/factors.js';
import { enter } from '../../support/forms.js';
import { Mailbox } from '../../support/mailbox.js';
import { cookiesOf, newPerson, Providers } from '../../support/providers.js';
import { eventually } from '../../support/scratch.js';

onBothStores('no way round a second factor:', (start) => {
  let copies: Copies;
  let api: Service;
  let mailbox: Mailbox;
  let providers: Providers;
  beforeAll(async () => {
    [mailbox, providers] = await Promise.all([new Mailbox().open(), new Providers().start()]);
    const settings = { BURROW_EMAIL_SIGN_IN: 'true', BURROW_SECOND_FACTOR_ROLES: 'staff, burrow:admin' };
    ({ api } = copies = await Copies.start(start, {
      ...mailbox.settings,
      ...providers.settings,
      ...settings,
    }));
  });

  async function guardedUserWithMail() {
    const user = await copies.guard(await mailbox.verifiedUser(api));
    await mailbox.next(user.email, /authenticator app was set up/);
    return user;
  }

  async function reset(user: { login: string; email: string }) {
    expect(
      (
        await api.post('/v1/password/reset', {
          token: await mailbox.resetLink(api, user),
          password: PASSWORD,
        })
      ).status,
    ).toBe(204);
    return mailbox.next(user.email, /password was changed/);
  }

  test('an address, a provider, a mailed code, a passkey with no PIN and a reset all lead to it', async () => {
    const [user, person] = [await guardedUserWithMail(), newPerson()];
    const { email, token } = user;
    await api.send('POST', '/v1/identities', { token, json: await providers.prove(api, 'vk', person) });
    const passkey = await Passkey.at(api, { flags: FLAGS.present }).addTo(api, token);
    const ways = [
      ['password', () => api.post('/login', { email, password: PASSWORD })],
      ['provider', async () => api.post('/v1/oauth/exchange', await providers.prove(api, 'vk', person))],
      ['provider', () => providers.callback(api, 'vk')],
      ['passkey', () => passkey.signIn(api)],
      // Whoever has found the key gives it a PIN.
      ['passkey', () => Object.assign(passkey, { flags: FLAGS.present | FLAGS.verified }).signIn(api)],
      [
        'email',
        async () => {
          const { challenge } = (await api.post('/v1/login/email', { email })).body;
          const [code] = /\d{6}/.exec((await mailbox.next(email, /sign-in code/)).text)!;
          return api.post('/v1/login/email/confirm', { challenge, code });
        },
      ],
      ['password', () => reset(user).then(() => api.signIn(user.login))],
    ] as const;
    for (const [method, signIn] of ways) {
      const reply = await signIn();
      expect(cookiesOf(reply)).not.toContain('burrow_session');
      const { authToken } = (await answer(copies.other, challengeIn(reply), await copies.freshCode(user)))
        .body;
      expect((await api.get('/v1/session', authToken)).body.session.methods).toEqual([method, 'totp']);
    }
  });

  test('a challenge opens no route, as a token, a cookie or a link', async () => {
    const user = await copies.newUser();
    const challenge = await copies.challengeFor(user);
    for (const token of [challenge, challenge.replace('bux_', 'bur_')]) {
      for (const { method, url } of ROUTES.filter(({ access }) => access !== 'public'))
        expectProblem(
          await api.send(method, url.replace(':login', user.login), { token }),
          401,
          'unauthenticated',
        );
      expect(
        (await api.send('GET', '/v1/session', { headers: { cookie: `burrow_session=${token}` } })).status,
      ).toBe(401);
    }
    const link = challenge.replace('bux_', 'bul_');
    expectProblem(
      await api.post('/v1/password/reset', { token: link, password: PASSWORD }),
      400,
      'invalid_token',
    );
    challengeIn(await api.post('/login', { login: user.login, password: PASSWORD, browserToken: challenge }));
  });

  const ENDINGS: Record<string, (user: any) => Promise<unknown>> = {
    'five minutes pass': () => copies.wait(5 * 60_000),
    'the password changes': ({ path, token }) =>
      api.send('PUT', path, { token, json: { password: PASSWORD } }),
    'the user is disabled for a moment': async ({ path }) => {
      for (const action of ['disable', 'enable']) await adminOf(api).send('POST', `${path}/${action}`);
    },
    'an operator ends the sessions': ({ path }) => adminOf(api).send('DELETE', `${path}/sessions`),
  };
  test.each(Object.keys(ENDINGS))('a challenge dies when %s, and uses no code up', async (ending) => {
    const user = await copies.newUser();
    const challenge = await copies.challengeFor(user);
    await ENDINGS[ending](user);
    expectProblem(await answer(copies.other, challenge, user.recoveryCodes[0]), 400, 'invalid_token');
    expect((await copies.signIn(user, user.recoveryCodes[0])).status).toBe(200);
  });

  test('the store itself refuses a session to a caller that knows nothing of factors', async () => {
    const [guarded, plain, client] = [
      await copies.newUser(),
      await api.newUser(),
      await connectAsService(api),
    ];
    const open = ({ login: key, uuid }: any) => {
      const session = { token_hash: key, id: uuid, created_at: 1, expires_at: 2, max_sessions: 9 };
      return callByKey(client, 'create_session', { key, uuid, password_version: 1, ...session });
    };
    expect([(await open(plain)).result, (await open(guarded)).refusal]).toEqual([
      true,
      'second_factor_required',
    ]);
  });

  test('an address that was never confirmed gets no reset link', async () => {
    const [user, control] = [
      await copies.guard(await mailbox.unverifiedUser(api)),
      await mailbox.unverifiedUser(api),
    ];
    await api.post('/v1/password/forgot', { login: user.login });
    await mailbox.resetLink(api, control);
    await mailbox.next(user.email, /authenticator app was set up/);
    expect(mailbox.subjectsFor(user.email).filter((subject) => /Reset/.test(subject))).toEqual([]);
  });

  test("an operator sees a user's factors and removes them, which is audited and told", async () => {
    const user = await guardedUserWithMail();
    const passkey = await Passkey.at(api).addTo(api, user.token, 'Phone');
    const { factors } = await adminOf(api).inspect(user.login);
    expect(factors).toMatchObject({ totp: { recoveryCodesLeft: 10 }, passkeys: [{ name: 'Phone' }] });
    expect(
      (await api.send('DELETE', `/v1/admin/users${user.path}/factors`, { token: user.token })).status,
    ).toBe(403);

    expect((await adminOf(api).send('DELETE', `${user.path}/factors`)).status).toBe(204);
    expect((await api.get('/v1/session', user.token)).status).toBe(401);
    expect([(await api.signIn(user.login)).status, (await passkey.signIn(api)).status]).toEqual([200, 403]);
    await mailbox.next(user.email, /operator removed your second factors/);
    await eventually(() =>
      expect(readFileSync(join(api.environment.BURROW_DATA_DIR!, 'audit.log'), 'utf8')).toMatch(
        new RegExp(
          `"user":"admin".*"factor_change".*Remove the second factors and passkeys of user ${user.login}`,
        ),
      ),
    );
  });

  describe('where a role requires one', () => {
    const hire = ({ login }: { login: string }, role = 'staff') =>
      adminOf(api).edit(login, { roles: [role] });

    test('a session without it can only enrol, from the moment that the role is given', async () => {
      const user = await api.newUser();
      await hire(user);
      const allowed = [];
      for (const { id, method, url } of ROUTES.filter(
        ({ id, access }) => access !== 'public' && id !== 'signOut',
      )) {
        const { body } = await api.send(method, url.replace(':login', user.login), { token: user.token });
        if (body?.code !== 'enrolment_required') allowed.push(id);
      }
      expect(allowed).toEqual([
        'listFactors',
        'beginTotp',
        'confirmTotp',
        'getCreationOptions',
        'listPasskeys',
        'addPasskey',
      ]);
      const { authToken, mustEnrol } = (await api.signIn(user.login)).body;
      expect([mustEnrol, (await api.send('DELETE', '/v1/session', { token: authToken })).status]).toEqual([
        true,
        204,
      ]);

      const guarded = await copies.guard(user);
      expect((await api.get('/v1/session?role=staff', user.token)).status).toBe(200);
      expect((await copies.signIn(guarded)).body).not.toHaveProperty('mustEnrol');
      expectProblem(await api.send('DELETE', '/v1/factors/totp', { token: user.token }), 409, 'last_factor');
    });

    test('one that was turned off before the role was given does not count', async () => {
      const user = await copies.newUser();
      await api.send('DELETE', '/v1/factors/totp', { token: user.token });
      await hire(user);
      expectProblem(await api.get('/v1/session', user.token), 403, 'enrolment_required');
    });

    test('a passkey with a PIN is one, so a password can then neither pass nor enrol, nor a reset remove it', async () => {
      const user = await mailbox.unverifiedUser(api);
      const passkey = await Passkey.at(api).addTo(api, user.token);
      await api.post('/v1/email/verify', { token: user.link });
      await hire(user);
      expectProblem(
        await api.send('POST', '/v1/factors/totp', { token: user.token }),
        403,
        'reauthentication_required',
      );
      await reset(user);
      const refusal = await api.signIn(user.login);
      expect(refusal.body.methods).toEqual(['passkey']);
      expectProblem(await answer(api, challengeIn(refusal), '000000'), 403, 'invalid_credentials');
      const token = (await passkey.signIn(api)).body.authToken;
      expect((await api.get('/v1/session', token)).status).toBe(200);
      expectProblem(await api.send('DELETE', `/v1/passkeys/${passkey.id}`, { token }), 409, 'last_factor');
    });

    test('adding such a passkey is enrolling, and adding one with no PIN is not', async () => {
      const user = await api.newUser();
      await hire(user);
      const other = await api.tokenOf(user.login);
      const weak = await Passkey.at(api, { flags: FLAGS.present }).addTo(api, user.token);
      expect((await weak.signIn(api)).body.mustEnrol).toBe(true);
      await Passkey.at(api).addTo(api, user.token);
      expect((await api.get('/v1/session', user.token)).body.session.methods).toEqual([
        'password',
        'passkey',
      ]);
      expect((await api.get('/v1/factors', other)).status).toBe(401);
    });

    test("the console is closed without it, and takes no application's challenge", async () => {
      const user = await api.newUser();
      await hire(user, 'burrow:admin');
      const { reply } = await enter(api, '/ui/admin/sign-in/user', { login: user.login, password: PASSWORD });
      expect([reply.status, cookiesOf(reply)]).toEqual([403, '']);
      expect(reply.text).toContain('needs a second factor');

      const cookie = `burrow_challenge_one=${await copies.challengeFor(await copies.guard(user))}`;
      expect((await api.send('GET', '/ui/sign-in/factor?tab=one', { headers: { cookie } })).status).toBe(200);
      expect(
        (await api.send('GET', '/ui/admin/sign-in/factor?tab=one', { headers: { cookie } })).status,
      ).toBe(400);
    });
  });
});
