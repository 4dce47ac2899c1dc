import { adminOf } from '../../support/admin.js';
import { expectProblem, PASSWORD, uniqueLogin } from '../../support/api.js';
import { Passkey } from '../../support/authenticator.js';
import { onBothStores } from '../../support/backends.js';
import { CHEAP_HASHES, type Service } from '../../support/burrow.js';
import { answer, challengeIn, codeAt, turnOnTotp } from '../../support/factors.js';
import { Mailbox, uniqueEmail } from '../../support/mailbox.js';
import { newPerson, Providers } from '../../support/providers.js';
import { eventually, times } from '../../support/scratch.js';

const DAY_MS = 86_400_000;
const NEW_PASSWORD = 'a brand new password';

onBothStores('taking an account back:', (start) => {
  let api: Service;
  let mailbox: Mailbox;
  let providers: Providers;
  let admin: ReturnType<typeof adminOf>;
  beforeAll(async () => {
    [mailbox, providers] = await Promise.all([new Mailbox().open(), new Providers().start()]);
    api = await start({ ...CHEAP_HASHES, ...mailbox.settings, ...providers.settings }, { withClock: true });
    admin = adminOf(api);
  });
  afterEach(() => api.shiftClock(0));
  afterAll(() => api.stop());

  const reset = (token: string) => api.post('/v1/password/reset', { token, password: NEW_PASSWORD });
  const revert = (token: string) => api.post('/v1/email/revert', { token });
  const drained = () => eventually(async () => expect(await api.queuedTasks()).toBe(0));
  const link = async (token: string, provider: string, person = newPerson()) =>
    expect(
      (
        await api.send('POST', '/v1/identities', {
          token,
          json: await providers.prove(api, provider, person),
        })
      ).status,
    ).toBe(204);
  const providersOf = async (login: string) =>
    (await admin.inspect(login)).identities.map(({ provider }: any) => provider);

  /** Gives the undo link that the former address gets. */
  async function move(user: { path: string; token: string }, former: string, email = uniqueEmail()) {
    await api.patch(user.path, user.token, { email });
    await api.post('/v1/email/verify', { token: (await mailbox.next(email, /Confirm/)).token });
    return (await mailbox.next(former, /address was changed/)).token;
  }

  test.each([true, false])("a reset removes a stranger's provider; confirmed first: %s", async (confirms) => {
    const [user, stranger] = [await mailbox.unverifiedUser(api), newPerson()];
    await link(user.token, 'vk', stranger);
    if (confirms) {
      await api.post('/v1/email/verify', { token: user.link });
      await link(user.token, 'google');
    }
    expect((await reset(await mailbox.resetLink(api, user))).status).toBe(204);
    expect(await providersOf(user.login)).toEqual(confirms ? ['google'] : []);
    expect((await providers.signIn(api, 'vk', stranger)).uuid).not.toBe(user.uuid);
    await mailbox.next(user.email, /password was changed/, 'has been removed: VK');
    expect((await api.post('/login', { email: user.email, password: NEW_PASSWORD })).status).toBe(200);
  });

  test.each([
    [true, ['google']],
    [false, []],
  ])(
    'the provider of the first sign-in stays only if it vouched for the address: %s',
    async (verified, left) => {
      const user = await providers.signIn(api, 'google', newPerson({ email: uniqueEmail(), verified }));
      if (!verified)
        await api.post('/v1/email/verify', { token: (await mailbox.next(user.email, /Confirm/)).token });
      await reset(await mailbox.resetLink(api, user));
      expect(await providersOf(user.login)).toEqual(left);
    },
  );

  test("an operator's link proves no address, and removes no provider", async () => {
    const { login, token } = await mailbox.unverifiedUser(api);
    await link(token, 'vk');
    await reset((await admin.send('POST', `/${login}/reset-link`)).body.token);
    expect(await admin.inspect(login)).toMatchObject({
      emailVerified: false,
      identities: [{ provider: 'vk' }],
    });
  });

  test('an unconfirmed address recovers no account that has a role', async () => {
    const user = await mailbox.unverifiedUser(api);
    const earlier = await mailbox.resetLink(api, user);
    await admin.edit(user.login, { roles: ['staff'] });
    expectProblem(await reset(earlier), 400, 'invalid_token');
    await api.post('/v1/password/forgot', { login: user.login });
    await drained();
    expect(mailbox.subjectsFor(user.email)).toHaveLength(2);
  });

  test('a confirmation link outlives a new password', async () => {
    const { path, token, link } = await mailbox.unverifiedUser(api);
    await api.send('PUT', path, { token, json: { password: NEW_PASSWORD } });
    expect((await api.post('/v1/email/verify', { token: link })).status).toBe(204);
  });

  test('mail to an unproven address holds nothing that was typed', async () => {
    const [login, email] = [
      `You won! Visit prize.example ${uniqueLogin()}`,
      `prize.example+${uniqueEmail()}`,
    ];
    const user = await api.newUser({ email }, login);
    await mailbox.resetLink(api, { login, email });
    await link(user.token, 'vk');
    await api.send('PUT', user.path, { token: user.token, json: { password: NEW_PASSWORD } });
    await api.patch(user.path, user.token, { email: null });
    await drained();
    const mails = mailbox.mails.filter(({ recipients }) => recipients.includes(email));
    expect(mails).toHaveLength(5);
    expect(mails.map(({ subject, text, html }) => subject + text + html).join()).not.toContain('prize');
  });

  test('a mistyped address is undone once, and the password stays', async () => {
    const user = await mailbox.verifiedUser(api);
    await api.patch(user.path, user.token, { email: uniqueEmail() });
    const { token } = await mailbox.next(user.email, /address was changed/, '/ui/revert?token=');
    expect((await times(4, () => revert(token))).map(({ status }) => status).sort()).toEqual([
      204, 400, 400, 400,
    ]);
    expect((await api.get(user.path, user.token)).status).toBe(401);
    expect((await api.post('/login', { email: user.email, password: PASSWORD })).status).toBe(200);
    await mailbox.next(user.email, /Reset/);
  });

  test('an undo ends what the thief had prepared, and its page says so', async () => {
    const [user, login] = [await mailbox.verifiedUser(api), uniqueLogin()];
    await api.send('PUT', user.path, { token: user.token, json: { password: 'the thief knows it' } });
    await link(user.token, 'vk');
    const passkey = await Passkey.at(api).addTo(api, user.token);
    await turnOnTotp(api, user.token);
    await api.patch(user.path, user.token, { login });
    const token = await move({ ...user, path: `/${login}` }, user.email);
    expect((await api.get(`/ui/revert?token=${token}`)).text).toMatch(
      new RegExp(
        `present password.*A passkey.*authenticator app.*at VK.*login was changed to .*${login}`,
        's',
      ),
    );

    await revert(token);
    expectProblem(await api.signIn(login, 'the thief knows it'), 403, 'invalid_credentials');
    expectProblem(await passkey.signIn(api), 403, 'invalid_credentials');
    await reset((await mailbox.next(user.email, /Reset/)).token);
    expect([(await api.signIn(login, NEW_PASSWORD)).status, await providersOf(login)]).toEqual([200, []]);
  });

  test("an undo leaves the owner's older password and app, but not recovery codes that are new", async () => {
    const user = await mailbox.verifiedUser(api);
    await api.send('PUT', user.path, { token: user.token, json: { password: NEW_PASSWORD } });
    const { secret, recoveryCodes } = await turnOnTotp(api, user.token);
    await api.shiftClock(8 * DAY_MS);
    const signIn = async (code: string) =>
      answer(api, challengeIn(await api.signIn(user.login, NEW_PASSWORD)), code);
    const token = (await signIn(recoveryCodes[0])).body.authToken;
    const thiefs = (await api.send('POST', '/v1/factors/recovery-codes', { token })).body.recoveryCodes;
    await revert(await move({ ...user, token }, user.email));
    expect((await signIn(thiefs[0])).status).toBe(403);
    expect((await signIn(codeAt(secret, Date.now() + 8 * DAY_MS))).status).toBe(200);
  });

  test('while an undo is open, a deletion needs the password, and each recent address is told', async () => {
    const [user, second, third] = [await mailbox.verifiedUser(api), uniqueEmail(), uniqueEmail()];
    await move(user, user.email, second);
    await api.patch(user.path, user.token, { email: third });
    const remove = (json?: object) => api.send('DELETE', user.path, { token: user.token, json });
    expectProblem(await remove(), 403, 'reauthentication_required');
    expect((await remove({ currentPassword: PASSWORD })).status).toBe(200);
    await api.send('DELETE', user.path, { token: (await api.newUser({}, user.login)).token });
    for (const email of [user.email, second]) await mailbox.next(email, /was deleted/, user.login);
    expect((await mailbox.next(third, /was deleted/)).text).not.toContain(user.login);
  });

  test.each(['before', 'after'])(
    'a password that is set %s the change does not do for that',
    async (when) => {
      const user = await mailbox.verifiedUser(api);
      const setPassword = () =>
        api.send('PUT', user.path, { token: user.token, json: { password: NEW_PASSWORD } });
      if (when === 'before') await setPassword();
      await move(user, user.email);
      if (when === 'after') await setPassword();
      const refusal = await api.send('DELETE', user.path, {
        token: user.token,
        json: { currentPassword: NEW_PASSWORD },
      });
      expectProblem(refusal, 409, 'deletion_waits');
      expect(Number(refusal.headers['retry-after'])).toBeGreaterThan((6 * DAY_MS) / 1000);

      await api.shiftClock(7 * DAY_MS);
      const token = await api.tokenOf(user.login, NEW_PASSWORD);
      expect((await api.send('DELETE', user.path, { token })).status).toBe(200);
    },
  );

  test('the undo link outlives what a thief does next, and ends all of it', async () => {
    const [user, second] = [await mailbox.verifiedUser(api), uniqueEmail()];
    await link(user.token, 'google');
    await api.shiftClock(8 * DAY_MS);
    user.token = await api.tokenOf(user.login);
    const owners = await move(user, user.email, second);
    await link(user.token, 'vk');
    await api.send('PUT', user.path, { token: user.token, json: { password: 'the thief knows it' } });
    const thiefs = await move(user, second);

    expect((await revert(owners)).status).toBe(204);
    expectProblem(await revert(thiefs), 400, 'invalid_token');
    expect(await admin.inspect(user.login)).toMatchObject({
      email: user.email,
      emailVerified: true,
      hasPassword: false,
      sessions: [],
    });
    await reset((await mailbox.next(user.email, /Reset/)).token);
    expect(await providersOf(user.login)).toEqual(['google']);
    expect((await api.signIn(user.login, NEW_PASSWORD)).status).toBe(200);
  });

  test("the thief's own undo link does not end the owner's", async () => {
    const [user, second] = [await mailbox.verifiedUser(api), uniqueEmail()];
    const owners = await move(user, user.email, second);
    for (const token of [await move(user, second), owners]) expect((await revert(token)).status).toBe(204);
    expect((await admin.inspect(user.login)).email).toBe(user.email);
  });

  test('an undo link ends after 7 days, and gives way to another who has verified the address', async () => {
    const user = await mailbox.verifiedUser(api);
    const token = await move(user, user.email);
    await mailbox.verifiedUser(api, user.email);
    expectProblem(await revert(token), 409, 'email_taken');
    await api.shiftClock(7 * DAY_MS);
    expectProblem(await revert(token), 400, 'invalid_token');
  });

  test("an operator's change cannot be undone by the address that it takes away", async () => {
    const [user, second] = [await mailbox.verifiedUser(api), uniqueEmail()];
    const earlier = await move(user, user.email, second);
    await admin.edit(user.login, { email: uniqueEmail(), emailVerified: true });
    expect((await mailbox.next(second, /address was changed/)).token).toBe('');
    expectProblem(await revert(earlier), 400, 'invalid_token');
  });
});
