import { randomBytes } from 'node:crypto';
import { adminOf } from '../../support/admin.js';
import { expectInvalid, expectProblem, PASSWORD, pathOf, uniqueLogin } from '../../support/api.js';
import { FLAGS, Passkey } from '../../support/authenticator.js';
import { onBothStores } from '../../support/backends.js';
import { CHEAP_HASHES, runBurrow, type Service, startService } from '../../support/burrow.js';
import { Copies, statusesOf } from '../../support/factors.js';
import { Mailbox, uniqueEmail } from '../../support/mailbox.js';
import { newPerson, Providers } from '../../support/providers.js';
import { scratchDirectory, times } from '../../support/scratch.js';

onBothStores('passkeys', (start) => {
  let copies: Copies;
  let api: Service;
  let mailbox: Mailbox;
  let providers: Providers;
  beforeAll(async () => {
    [mailbox, providers] = await Promise.all([new Mailbox().open(), new Providers().start()]);
    ({ api } = copies = await Copies.start(start, { ...mailbox.settings, ...providers.settings }));
  });

  async function newOwner(changes: Partial<Passkey> = {}) {
    const user = await api.newUser();
    return { ...user, passkey: await Passkey.at(api, changes).addTo(api, user.token) };
  }
  const listOf = async (token: string) => (await api.get('/v1/passkeys', token)).body.items;
  const remove = ({ id }: Passkey, token: string, on = api) =>
    on.send('DELETE', `/v1/passkeys/${id}`, { token });

  test('several of any algorithm are added, named and removed, and sign in across copies and a changed login', async () => {
    const { login, path, token, uuid } = await api.newUser();
    const passkeys = [];
    for (const kind of ['es256', 'ed25519', 'rs256'] as const)
      passkeys.push(await Passkey.at(api, {}, kind).addTo(api, token, kind));
    const longest = await Passkey.at(api, { id: randomBytes(1023).toString('base64url') }).addTo(api, token);
    expect((await api.signIn(login)).status).toBe(200);
    await api.patch(path, token, { login: uniqueLogin() });
    for (const passkey of [...passkeys, longest]) {
      const { body } = await copies.other.post('/v1/login/passkey', await passkey.prove(api));
      expect((await api.get('/v1/session', body.authToken)).body).toMatchObject({
        user: { uuid },
        session: { methods: ['passkey'] },
      });
    }

    expect((await api.patch(`/v1/passkeys/${longest.id}`, token, { name: ' Мой <ключ> ' })).status).toBe(204);
    for (const name of ['', 'a\nb', 'x'.repeat(65)])
      expectInvalid(await api.patch(`/v1/passkeys/${longest.id}`, token, { name }), 'name', /one line/);
    expect((await remove(passkeys[0], token)).status).toBe(204);
    expectProblem(await passkeys[0].signIn(api), 403, 'invalid_credentials');
    expect(await listOf(token)).toMatchObject(
      ['ed25519', 'rs256', 'Мой <ключ>'].map((name) => ({ name, lastUsedAt: expect.any(String) })),
    );
    expect((await api.send('POST', '/v1/passkeys/options', { token })).body.excludeCredentials).toHaveLength(
      3,
    );
    expectProblem(await longest.offerTo(api, token), 409, 'passkey_exists');
  });

  test('one with user verification counts as both factors', async () => {
    const user = await copies.guard(await newOwner());
    expect((await api.signIn(user.login)).body.methods).toContain('passkey');
    const token = (await user.passkey.signIn(api)).body.authToken;
    expect((await api.send('POST', '/v1/factors/recovery-codes', { token })).status).toBe(200);
    user.passkey.flags = FLAGS.present;
    expectProblem(await user.passkey.signIn(api), 403, 'second_factor_required');
  });

  test("another user's cannot be renamed, removed, taken over or signed in as", async () => {
    const [owner, stranger] = [await newOwner(), await newOwner()];
    expectProblem(await remove(owner.passkey, stranger.token), 404, 'not_found');
    expectProblem(
      await api.patch(`/v1/passkeys/${owner.passkey.id}`, stranger.token, { name: 'mine' }),
      404,
      'not_found',
    );
    const twin = await Passkey.at(api, { id: owner.passkey.id }).addTo(api, stranger.token);
    for (const own of [twin, stranger.passkey])
      expectProblem(
        await Object.assign(own, { userHandle: owner.passkey.userHandle }).signIn(api),
        403,
        'invalid_credentials',
      );
    expect((await owner.passkey.signIn(api)).body.uuid).toBe(owner.uuid);
  });

  test('a challenge is answered once, in a race too, and not after ten minutes', async () => {
    const { passkey, token } = await newOwner();
    const options = (await api.send('POST', '/v1/login/passkey/options')).body;
    const replies = await times(6, (index) =>
      copies.either(index).post('/v1/login/passkey', passkey.get(options)),
    );
    expect(statusesOf(replies)).toEqual([200, 403, 403, 403, 403, 403]);

    const creation = (await api.send('POST', '/v1/passkeys/options', { token })).body;
    const add = (index: number) =>
      copies.either(index).send('POST', '/v1/passkeys', { token, json: Passkey.at(api).create(creation) });
    expect(statusesOf(await times(4, add))).toEqual([201, 400, 400, 400]);

    const [early, late] = [await passkey.prove(api), await passkey.prove(api)];
    await copies.wait(9 * 60_000);
    expect((await copies.other.post('/v1/login/passkey', early)).status).toBe(200);
    await copies.wait(60_001);
    expect((await copies.other.post('/v1/login/passkey', late)).body.detail).toMatch(/expired/);
  });

  test('a challenge is good for its own purpose and session alone, and cannot be made up', async () => {
    const { passkey, token, login } = await newOwner();
    const creation = (await api.send('POST', '/v1/passkeys/options', { token })).body;
    const { challenge } = (await api.send('POST', '/v1/login/passkey/options')).body;
    for (const wrong of [
      creation.challenge,
      challenge.slice(0, 12) + randomBytes(29).toString('base64url'),
      '',
    ])
      expectProblem(
        await api.post('/v1/login/passkey', passkey.get({ challenge: wrong, rpId: 'localhost' })),
        403,
        'invalid_credentials',
      );
    for (const [options, bearer] of [
      [{ ...creation, challenge }, token],
      [creation, await api.tokenOf(login)],
    ])
      expectInvalid(
        await api.send('POST', '/v1/passkeys', { token: bearer, json: Passkey.at(api).create(options) }),
        'response',
        /challenge/,
      );
  });

  test('a counter may stay 0, and one that has counted must rise', async () => {
    const { passkey } = await newOwner();
    const statuses = [];
    for (const counter of [0, 0, 5, 5, 4, 0, 2 ** 32 - 1])
      statuses.push((await Object.assign(passkey, { counter }).signIn(api)).status);
    expect(statuses).toEqual([200, 200, 200, 403, 403, 403, 200]);
  });

  test('it signs in after its provider has begun to sync it, and from a client that pads base64', async () => {
    const { passkey } = await newOwner();
    passkey.flags |= FLAGS.mayBeSynced | FLAGS.synced;
    const { id, response } = await passkey.prove(api);
    const padded = (text: string) => Buffer.from(text, 'base64url').toString('base64');
    const json = {
      id: padded(id),
      response: Object.fromEntries(Object.entries(response).map(([name, text]) => [name, padded(text)])),
    };
    expect((await api.post('/v1/login/passkey', json)).status).toBe(200);
  });

  test('an attestation is ignored, so its certificates lead nowhere', async () => {
    const attestation = {
      fmt: 'packed',
      attStmt: { alg: -7, sig: randomBytes(70), x5c: [randomBytes(300)] },
    };
    expect((await (await newOwner({ attestation })).passkey.signIn(api)).status).toBe(200);
  });

  test.each<[string, Partial<Passkey>, RegExp]>([
    ['another origin', { origin: 'http://localhost:1' }, /origin/],
    ['no user present', { flags: FLAGS.verified }, /presen/i],
    ["another site's frame", { clientData: { crossOrigin: true } }, /frame/],
    ['another ceremony', { clientData: { type: 'payment.get' } }, /type/],
  ])('%s is refused by name', async (_, changes, cause) => {
    const { passkey, token } = await newOwner();
    expectInvalid(await Passkey.at(api, changes).offerTo(api, token), 'response', cause);
    const reply = await Object.assign(passkey, changes).signIn(api);
    expect([reply.status, reply.body.detail]).toEqual([403, expect.stringMatching(cause)]);
  });

  test('another key, another domain and any broken field are refused, and are no fault', async () => {
    const { passkey, token } = await newOwner();
    const options = (await api.send('POST', '/v1/login/passkey/options')).body;
    const forger = Passkey.at(api, { id: passkey.id, userHandle: passkey.userHandle });
    for (const json of [forger.get(options), passkey.get({ ...options, rpId: 'example.com' })])
      expectProblem(await api.post('/v1/login/passkey', json), 403, 'invalid_credentials');

    const creation = Passkey.at(api).create((await api.send('POST', '/v1/passkeys/options', { token })).body);
    const assertion = passkey.get(options);
    for (const junk of [undefined, null, 7, '', 'AAAA', 'bnVsbA', {}]) {
      for (const name of Object.keys(assertion.response))
        expectProblem(
          await api.post('/v1/login/passkey', {
            ...assertion,
            response: { ...assertion.response, [name]: junk },
          }),
          403,
          'invalid_credentials',
        );
      for (const name of ['clientDataJSON', 'attestationObject'])
        expectInvalid(
          await api.send('POST', '/v1/passkeys', {
            token,
            json: { ...creation, response: { ...creation.response, [name]: junk } },
          }),
          'response',
          /./,
        );
    }
    expect((await api.post('/v1/login/passkey', assertion)).status).toBe(200);
  });

  test('a disabled user is refused, and so are a replay after that and the next user of the login', async () => {
    const { passkey, path, login } = await newOwner();
    const used = await passkey.prove(api);
    await api.post('/v1/login/passkey', used);
    await adminOf(api).send('POST', `${path}/disable`);
    expectProblem(await passkey.signIn(api), 403, 'account_disabled');
    await adminOf(api).send('POST', `${path}/enable`);
    expect((await api.post('/v1/login/passkey', used)).body.detail).toMatch(/answered already/);
    await api.send('DELETE', pathOf(login), { token: api.environment.BURROW_ADMIN_TOKEN });
    await api.register(login);
    expectProblem(await passkey.signIn(api), 403, 'invalid_credentials');
  });

  test('an account may have nothing else, and keeps its last way in through a race', async () => {
    const { passkey, login, token } = await newOwner();
    const second = await Passkey.at(api).addTo(api, token);
    await api.send('POST', '/v1/identities', { token, json: await providers.prove(api, 'vk', newPerson()) });
    expect((await api.send('DELETE', '/v1/password', { token })).status).toBe(204);
    expect((await api.send('DELETE', '/v1/identities/vk', { token })).status).toBe(204);
    expectProblem(await api.signIn(login), 403, 'invalid_credentials');
    expect(
      statusesOf(await Promise.all([remove(passkey, token), remove(second, token, copies.other)])),
    ).toEqual([204, 409]);
    expect(statusesOf([await passkey.signIn(api), await second.signIn(api)])).toEqual([200, 403]);
    expectProblem(
      await api.send('DELETE', '/v1/password', { token: (await api.newUser()).token }),
      409,
      'last_way_in',
    );
  });

  test('a user has at most 20', async () => {
    const { token } = await api.newUser();
    expect(statusesOf(await times(22, () => Passkey.at(api).offerTo(api, token)))).toEqual([
      ...Array(20).fill(201),
      409,
      409,
    ]);
  });

  test('a reset removes those from before the address was proven, and an undo those from a week before its change on', async () => {
    const user = await mailbox.unverifiedUser(api);
    const strangers = await Passkey.at(api).addTo(api, user.token);
    await api.post('/v1/email/verify', { token: user.link });
    const owners = await Passkey.at(api).addTo(api, user.token);
    await api.post('/v1/password/reset', { token: await mailbox.resetLink(api, user), password: PASSWORD });
    await mailbox.next(user.email, /password was changed/, 'A passkey that was added before');

    await copies.wait(8 * 86_400_000);
    const prepared = await Passkey.at(api).addTo(api, await api.tokenOf(user.login));
    await copies.wait(6 * 86_400_000);
    const [token, email] = [await api.tokenOf(user.login), uniqueEmail()];
    await api.patch(user.path, token, { email });
    const thiefs = await Passkey.at(api).addTo(api, token);
    await mailbox.next(email, /passkey was added/);
    await api.post('/v1/email/revert', {
      token: (await mailbox.next(user.email, /address was changed/)).token,
    });
    const statuses = await Promise.all(
      [strangers, owners, prepared, thiefs].map(async (each) => (await each.signIn(api)).status),
    );
    expect(statuses).toEqual([403, 200, 403, 403]);
  });
});

test('a parent domain and further origins can be set, and a domain that is not the host is refused', async () => {
  const settings = { BURROW_PUBLIC_URL: 'https://id.example.com/auth', BURROW_PASSKEY_DOMAIN: 'Example.com' };
  const api = await startService({
    ...CHEAP_HASHES,
    ...settings,
    BURROW_CORS_ORIGINS: 'https://app.example.com',
    BURROW_PASSKEY_ORIGINS: 'android:apk-key-hash:abc',
  });
  const passkey = await new Passkey('https://id.example.com').addTo(api, (await api.newUser()).token);
  expect((await api.send('POST', '/v1/login/passkey/options')).body.rpId).toBe('example.com');
  const statuses = [];
  for (const origin of ['https://app.example.com', 'android:apk-key-hash:abc', 'https://blog.example.com'])
    statuses.push((await Object.assign(passkey, { origin }).signIn(api)).status);
  expect(statuses).toEqual([200, 200, 403]);
  const wrong = { ...settings, BURROW_PASSKEY_DOMAIN: 'ample.com', BURROW_DATA_DIR: scratchDirectory() };
  expect((await runBurrow(['serve'], wrong)).stderr).toMatch(
    /BURROW_PASSKEY_DOMAIN must cover id.example.com/,
  );
});

test('a public URL with an IP address has none, and says why', async () => {
  const api = await startService({ BURROW_PUBLIC_URL: 'http://192.0.2.1' });
  const reply = await api.send('POST', '/v1/login/passkey/options');
  expect([reply.status, reply.body.detail]).toEqual([409, expect.stringMatching(/BURROW_PUBLIC_URL/)]);
  expect((await api.get('/ui/sign-in')).text).not.toContain('data-passkey');
});
