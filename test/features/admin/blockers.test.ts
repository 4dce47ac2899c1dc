import { adminOf } from '../../support/admin.js';
import { expectInvalid, expectProblem, PASSWORD, uniqueLogin } from '../../support/api.js';
import { Passkey } from '../../support/authenticator.js';
import { onTheFullestStore } from '../../support/backends.js';
import { BEHIND_PROXY, CHEAP_HASHES, from, newAddress, type Service } from '../../support/burrow.js';
import { answer, challengeIn, statusesOf, turnOnTotp } from '../../support/factors.js';
import { Mailbox, uniqueEmail } from '../../support/mailbox.js';
import { newPerson, Providers } from '../../support/providers.js';
import { eventually, times } from '../../support/scratch.js';
import { backEndWith } from '../../support/staff.js';

const inMs = (ms: number) => new Date(Date.now() + ms).toISOString();
const refusal = (responseCode: number, text: string) => Object.assign(new Error(text), { responseCode });

onTheFullestStore('what stops a sign-in', (start) => {
  let api: Service;
  let admin: ReturnType<typeof adminOf>;
  let mailbox: Mailbox;
  let providers: Providers;
  beforeAll(async () => {
    [mailbox, providers] = await Promise.all([new Mailbox().open(), new Providers().start()]);
    api = await start({
      ...CHEAP_HASHES,
      ...BEHIND_PROXY,
      ...mailbox.settings,
      ...providers.settings,
      BURROW_GUESS_LIMIT: '2',
      BURROW_LOGIN_GUESS_LIMIT: '4/1h',
      BURROW_ADDRESS_GUESS_LIMIT: '5/1h',
      BURROW_SECOND_FACTOR_ROLES: 'banker',
    });
    admin = adminOf(api);
  });

  const codesOf = async (login: string) => (await admin.blockers(login)).map(({ code }: any) => code);
  const signIn = (login: string, address: string, password = PASSWORD) =>
    api.send('POST', '/login', { json: { login, password }, headers: from(address) });
  async function guess(count: number, loginOf: () => string, addressOf: () => string) {
    for (let each = 0; each < count; each++) await signIn(loginOf(), addressOf(), 'a wrong password');
  }
  const exhaust = (address: string) => guess(5, uniqueLogin, () => address);

  test('wrong passwords from one address, or from many, until an unlock', async () => {
    const [{ login }, address] = [await api.newUser(), newAddress()];
    expect(await admin.blockers(login)).toEqual([]);
    await guess(
      2,
      () => login,
      () => address,
    );
    expect(await admin.blockers(login)).toEqual([{ code: 'locked_out', address, until: expect.any(String) }]);
    await guess(2, () => login, newAddress);
    expect((await admin.blockers(login))[1]).toEqual({ code: 'locked_out', until: expect.any(String) });
    expectProblem(await signIn(login, newAddress()), 429, 'throttled');
    await admin.send('POST', `/${login}/unlock`);
    expect([await admin.blockers(login), (await signIn(login, address)).status]).toEqual([[], 200]);
  });

  test('wrong one-time codes', async () => {
    const { login, token } = await api.newUser();
    await turnOnTotp(api, token);
    const challenge = challengeIn(await signIn(login, newAddress()));
    for (let each = 0; each < 10; each++)
      await api.send('POST', '/v1/login/factor', {
        json: { challenge, code: '000000' },
        headers: from(newAddress()),
      });
    expectProblem(await answer(api, challenge, '000000'), 429, 'throttled');
    expect(await codesOf(login)).toEqual(['locked_out']);
  });

  test("an address over its limit: an unlock lifts the user's own, and another only by name", async () => {
    const [{ login }, home, cafe] = [await api.newUser(), newAddress(), `2001:db8:${Date.now() % 9999}:1::7`];
    await signIn(login, home);
    await Promise.all([exhaust(home), exhaust(cafe)]);
    expectProblem(await signIn(login, cafe), 429, 'throttled');
    const network = cafe.replace(/7$/, '/64');
    expect(await admin.blockers(login)).toMatchObject(
      [home, network].map((address) => ({ code: 'address_throttled', address })),
    );

    await admin.send('POST', `/${login}/unlock`);
    expect([(await signIn(login, home)).status, (await signIn(login, cafe)).status]).toEqual([200, 429]);
    expectInvalid(
      await admin.send('POST', `/${login}/unlock-address`, { address: 'the cafe' }),
      'address',
      /IP address/,
    );
    await admin.send('POST', `/${login}/unlock-address`, { address: network });
    expect([(await signIn(login, cafe)).status, await admin.blockers(login)]).toEqual([200, []]);
  });

  test('a ban has a reason and an end, and a later one takes its place', async () => {
    const [{ login, token }, until] = [await api.newUser(), inMs(86_400_000)];
    for (const bad of [inMs(-1000), 'next week'])
      expectInvalid(await admin.send('POST', `/${login}/disable`, { until: bad }), 'until', /must be/);
    expect(
      statusesOf(await times(2, () => admin.send('POST', `/${login}/disable`, { reason: ' Spam ', until }))),
    ).toEqual([204, 204]);
    expect(await admin.inspect(login)).toMatchObject({
      disabledReason: 'Spam',
      disabledUntil: until,
      blockers: [{ code: 'disabled', until }],
    });
    expect([
      (await api.get('/v1/session', token)).status,
      (await api.signIn(login)).text.includes('Spam'),
    ]).toEqual([401, false]);

    await admin.send('POST', `/${login}/disable`, { until: inMs(700) });
    await eventually(async () => expect((await api.signIn(login)).status).toBe(200));
    expect(await admin.inspect(login)).toMatchObject({
      disabled: false,
      disabledReason: null,
      disabledUntil: null,
    });
    expect((await api.get('/v1/session', token)).status).toBe(401);
  });

  test('an account expires, and a later date lets it in again, but revives no session', async () => {
    const { login, token } = await api.newUser();
    await admin.edit(login, { expiresAt: inMs(300) });
    await eventually(async () => expect(await admin.inspect(login)).toMatchObject({ disabled: true }));
    expect(await codesOf(login)).toEqual(['expired']);
    expectProblem(await api.signIn(login), 403, 'account_disabled');
    await admin.edit(login, { expiresAt: '2099-01-01' });
    expect([(await api.signIn(login)).status, (await api.get('/v1/session', token)).status]).toEqual([
      200, 401,
    ]);
    expect((await admin.inspect(login)).expiresAt).toBe('2099-01-01T00:00:00.000Z');
  });

  test.each(['ban first', 'expiry first'])('no change of the expiry lifts a ban: %s', async (order) => {
    const { login } = await api.newUser();
    const steps = [
      () => admin.send('POST', `/${login}/disable`, { reason: 'Fraud' }),
      () => admin.edit(login, { expiresAt: inMs(-1) }),
    ];
    for (const step of order === 'ban first' ? steps : steps.toReversed()) await step();
    expect(await codesOf(login)).toEqual(['disabled', 'expired']);
    await admin.edit(login, { expiresAt: null });
    expect(await admin.inspect(login)).toMatchObject({
      disabledReason: 'Fraud',
      blockers: [{ code: 'disabled' }],
    });
  });

  test.each(['ban first', 'expiry first'])('a ban keeps its end beside an expiry: %s', async (order) => {
    const [renewed, lapsed] = [await api.newUser(), await api.newUser()];
    for (const [{ login }, until] of [
      [renewed, inMs(86_400_000)],
      [lapsed, inMs(1500)],
    ] as const) {
      const steps = [
        () => admin.send('POST', `/${login}/disable`, { until }),
        () => admin.edit(login, { expiresAt: inMs(-1) }),
      ];
      for (const step of order === 'ban first' ? steps : steps.toReversed()) await step();
      expect(await admin.blockers(login)).toEqual([{ code: 'disabled', until }, { code: 'expired' }]);
    }
    await eventually(async () => expect(await codesOf(lapsed.login)).toEqual(['expired']));
    for (const { login } of [renewed, lapsed]) await admin.edit(login, { expiresAt: null });
    expect(await admin.blockers(renewed.login)).toEqual([{ code: 'disabled', until: expect.any(String) }]);
    expect((await api.signIn(lapsed.login)).status).toBe(200);
  });

  test('support lifts a ban, and never an expiry', async () => {
    const [{ login, uuid }, { token }] = [await api.newUser(), await backEndWith(api, 'admin:support')];
    const enable = () => api.send('POST', `/v1/admin/users/${login}/enable`, { token });
    await admin.send('POST', `/${login}/disable`);
    await admin.edit(login, { expiresAt: inMs(-1) });
    expect([(await enable()).status, await codesOf(login)]).toEqual([204, ['expired']]);
    expect((await admin.events({ user: uuid }))[0]).toMatchObject({ type: 'user_enable' });
    expectProblem(await enable(), 403, 'forbidden');
    await admin.send('POST', `/${login}/enable`);
    expect(await codesOf(login)).toEqual([]);
  });

  test('only invited, no way in, and a required factor', async () => {
    const [invited, bare, email] = [uniqueLogin(), uniqueLogin(), uniqueEmail()];
    await admin.create({ login: invited, email, invite: true, roles: ['banker'] });
    await admin.create({ login: bare, email: uniqueEmail() });
    expect([await codesOf(invited), await codesOf(bare)]).toEqual([
      ['invited', 'factor_missing'],
      ['no_way_in'],
    ]);
    await api.post('/v1/password/reset', {
      token: (await mailbox.next(email, /invit/i)).token,
      password: PASSWORD,
    });
    await turnOnTotp(api, await api.tokenOf(invited));
    expect(await codesOf(invited)).toEqual([]);
  });

  test('what became of each mail, and a bounce until the address is another', async () => {
    const [login, wrong, right] = [uniqueLogin(), uniqueEmail(), uniqueEmail()];
    const expectMail = (mail: object[]) =>
      eventually(async () => expect((await admin.inspect(login)).mail).toMatchObject(mail));
    mailbox.onRecipient = (to) => (to === wrong ? refusal(450, 'Greylisted') : undefined);
    await admin.create({ login, email: wrong, invite: true });
    await expectMail([
      { kind: 'invitation', to: wrong, state: 'failing', cause: expect.stringContaining('Greylisted') },
    ]);
    mailbox.onRecipient = (to) => (to === wrong ? refusal(550, '5.1.1 No such user') : undefined);
    await expectMail([{ state: 'refused', cause: expect.stringContaining('No such user') }]);
    expect(await codesOf(login)).toEqual(['invited', 'mail_bounced']);

    await admin.edit(login, { email: right });
    await admin.send('POST', `/${login}/invite`);
    await eventually(async () =>
      expect((await admin.inspect(login)).mail).toContainEqual(
        expect.objectContaining({ kind: 'invitation', to: right, state: 'sent' }),
      ),
    );
    expect(await codesOf(login)).toEqual(['invited']);
  });

  test('a reset and a verification are mailed, and never shown', async () => {
    const [login, email] = [uniqueLogin(), uniqueEmail()];
    await admin.create({ login, email, password: PASSWORD, roles: ['editor'] });
    await mailbox.next(email, /Confirm/);
    expectProblem(await admin.send('POST', `/${login}/reset-mail`), 409, 'not_mailable');
    expect(await admin.send('POST', `/${login}/verification-mail`)).toMatchObject({ status: 202, text: '' });
    expect(
      (await api.post('/v1/email/verify', { token: (await mailbox.next(email, /Confirm/)).token })).status,
    ).toBe(204);
    expectProblem(await admin.send('POST', `/${login}/verification-mail`), 409, 'nothing_to_verify');

    expect(await admin.send('POST', `/${login}/reset-mail`)).toMatchObject({ status: 202, text: '' });
    const { token } = await mailbox.next(email, /Reset/);
    expect((await api.post('/v1/password/reset', { token, password: 'a new password' })).status).toBe(204);
    await admin.send('POST', `/${login}/disable`);
    expectProblem(await admin.send('POST', `/${login}/reset-mail`), 403, 'account_disabled');
  });

  test('factors are removed one at a time', async () => {
    const { login, token } = await api.newUser();
    await turnOnTotp(api, token);
    for (const passkey of [Passkey.at(api), Passkey.at(api)]) await passkey.addTo(api, token);
    const [lost, kept] = (await admin.inspect(login)).factors.passkeys;
    expect(statusesOf(await times(2, () => admin.send('DELETE', `/${login}/factors/${lost.id}`)))).toEqual([
      204, 404,
    ]);
    expect((await admin.inspect(login)).factors).toMatchObject({ totp: {}, passkeys: [kept] });
    expect((await api.get('/v1/session', token)).status).toBe(401);
    await admin.send('DELETE', `/${login}/factors/totp`);
    expect((await admin.inspect(login)).factors).toMatchObject({ totp: null, passkeys: [kept] });
  });

  test.each(['acme', 'vk'])(
    'a link to %s that is made ahead leads the first sign-in to its user',
    async (provider) => {
      const [person, logins] = [newPerson(), [uniqueLogin(), uniqueLogin()]];
      const users = await Promise.all(logins.map(async (login) => (await admin.create({ login })).body));
      const link = (login: string, subject = person.id) =>
        admin.send('PUT', `/${login}/identities/${provider}`, { subject });
      const replies = await Promise.all(logins.map((login) => link(login)));
      expect(statusesOf(replies)).toEqual([204, 409]);
      const winner = users[replies.findIndex(({ status }) => status === 204)];
      expect((await link(winner.login)).status).toBe(204);
      expectProblem(await link(winner.login, 'another'), 409, 'already_linked');
      expect([await codesOf(winner.login), (await providers.signIn(api, provider, person)).uuid]).toEqual([
        [],
        winner.uuid,
      ]);
    },
  );
});
