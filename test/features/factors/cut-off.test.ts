import { PASSWORD } from '../../support/api.js';
import { Passkey } from '../../support/authenticator.js';
import { onBothStores, storeLoginOf } from '../../support/backends.js';
import { CHEAP_HASHES, type Service } from '../../support/burrow.js';
import { answer, challengeIn, copyOf, turnOnTotp } from '../../support/factors.js';
import { Mailbox } from '../../support/mailbox.js';
import { cutter, MOMENTS, startProxy } from '../../support/proxy.js';
import { Surfer } from '../../support/surfer.js';

onBothStores('a write whose connection is cut', (start) => {
  let api: Service;
  let mailbox: Mailbox;
  let proxy: Awaited<ReturnType<typeof startProxy>>;
  beforeAll(async () => {
    mailbox = await new Mailbox().open();
    const settings = { ...CHEAP_HASHES, ...mailbox.settings, BURROW_EMAIL_SIGN_IN: 'true' };
    const direct = await start(settings);
    proxy = await startProxy(storeLoginOf(direct).nodes[0]);
    api = await start({ ...copyOf(direct), BURROW_TARANTOOL_NODES: proxy.uri, BURROW_PUBLIC_URL: undefined });
  });

  test.each(MOMENTS)("%s is not taken for its form's repeat", async (moment) => {
    const { login, token } = await api.newUser();
    await turnOnTotp(api, token);
    const surfer = new Surfer(api, token);
    const page = await surfer.open('/ui/account/recovery-codes');
    const { text } = await cutter(proxy, moment)('renew_recovery_codes', () => surfer.submit(page));
    const [code] = /(?<=<code>)[\w-]{19}/.exec(text)!;
    expect((await surfer.submit(page)).text).toBe(text);
    expect((await answer(api, challengeIn(await api.signIn(login)), code)).status).toBe(200);
  });

  test.each(MOMENTS)('%s counts once, and gets its own answer', async (moment) => {
    const cut = cutter(proxy, moment);
    const { login, email, token } = await mailbox.verifiedUser(api);
    const { challenge } = (await cut('request_mailed_code', () => api.post('/v1/login/email', { email })))
      .body;
    const [code] = /\d{6}/.exec((await mailbox.next(email, /sign-in code/)).text)!;
    const confirm = (typed: string) =>
      cut('use_mailed_code', () => api.post('/v1/login/email/confirm', { challenge, code: typed }));
    expect([
      (await confirm('wrong')).status,
      (await confirm(code)).status,
      (await confirm(code)).status,
    ]).toEqual([403, 200, 403]);

    const passkey = await cut('add_passkey', () => Passkey.at(api, { counter: 1 }).addTo(api, token));
    passkey.counter++;
    expect((await cut('use_passkey', () => passkey.signIn(api))).status).toBe(200);

    await cut('begin_totp', () => turnOnTotp(api, token));
    await cut('enable_totp', () => turnOnTotp(api, token));
    const { recoveryCodes } = (
      await cut('renew_recovery_codes', () => api.send('POST', '/v1/factors/recovery-codes', { token }))
    ).body;
    const second = challengeIn(await cut('open_challenge', () => api.signIn(login)));
    expect((await cut('create_session', () => answer(api, second, 'wrong'))).status).toBe(403);
    expect((await api.get('/v1/factors', token)).body.totp.wrongCodes).toBe(1);
    const { browserToken } = (
      await cut('create_session', () => answer(api, second, recoveryCodes[0], { trustBrowser: true }))
    ).body;
    expect(
      (await cut('create_session', () => api.post('/login', { login, password: PASSWORD, browserToken })))
        .status,
    ).toBe(200);
    expect((await api.get('/v1/factors', token)).body).toMatchObject({
      totp: { recoveryCodesLeft: 9 },
      passkeys: [{}],
      trustedBrowsers: [{}],
    });

    expect((await cut('disable_totp', () => api.send('DELETE', '/v1/factors/totp', { token }))).status).toBe(
      204,
    );
    expect(
      (await cut('remove_passkey', () => api.send('DELETE', `/v1/passkeys/${passkey.id}`, { token }))).status,
    ).toBe(204);
    await mailbox.next(email, /passkey was removed/);
  });
});
