import { adminOf } from '../../support/admin.js';
import { expectInvalid, PASSWORD, uniqueLogin } from '../../support/api.js';
import { Application } from '../../support/application.js';
import { Passkey } from '../../support/authenticator.js';
import { onTheFullestStore, storeLoginOf } from '../../support/backends.js';
import {
  ADMIN_TOKEN,
  BEHIND_PROXY,
  CHEAP_HASHES,
  from,
  newAddress,
  type Service,
} from '../../support/burrow.js';
import { copyOf, turnOnTotp } from '../../support/factors.js';
import { Mailbox, uniqueEmail } from '../../support/mailbox.js';
import { newPerson, Providers } from '../../support/providers.js';
import { cutter, MOMENTS, startProxy } from '../../support/proxy.js';
import { times } from '../../support/scratch.js';
import { backEndWith, staffWith } from '../../support/staff.js';
import { Surfer, wordsOn } from '../../support/surfer.js';

onTheFullestStore('history', (start) => {
  let api: Service;
  let admin: ReturnType<typeof adminOf>;
  let mailbox: Mailbox;
  let providers: Providers;
  beforeAll(async () => {
    [mailbox, providers] = await Promise.all([new Mailbox().open(), new Providers().start()]);
    api = await start({ ...CHEAP_HASHES, ...BEHIND_PROXY, ...mailbox.settings, ...providers.settings });
    admin = adminOf(api);
  });

  const storyOf = async (user: string) =>
    (await admin.events({ user })).map(({ type, actor }) => `${type} by ${actor.kind}`).reverse();

  test('tells all that a user has done, in order, and holds none of their secrets', async () => {
    const user = await mailbox.verifiedUser(api);
    const { token, path, login, uuid } = user;
    await api.signIn(login, 'not my password');
    await api.patch(path, token, { profile: { name: 'Ann' } });
    await api.send('POST', '/v1/identities', { token, json: await providers.prove(api, 'vk', newPerson()) });
    await api.send('DELETE', '/v1/identities/vk', { token });
    const app = await Application.add(api);
    const { refresh_token } = await app.tokensFor(user);
    await api.send('DELETE', `/v1/grants/${app.id}`, { token });
    await api.get('/v1/admin/users', token);
    await admin.events({ limit: '1' });
    const { secret } = await turnOnTotp(api, token);
    await Passkey.at(api).addTo(api, token);
    await api.send('DELETE', '/v1/session', { token });
    const link = await mailbox.resetLink(api, user);
    await api.post('/v1/password/reset', { token: link, password: 'my next password' });

    const story = await storyOf(uuid);
    // It is written after its answer, so the next write may overtake it.
    expect(story.splice(story.indexOf('auth_fail by anonymous'), 1)).toEqual(['auth_fail by anonymous']);
    const own =
      'user_create auth_ok email_verify profile_change identity_link identity_unlink grant_change auth_client grant_change access_denied factor_change factor_change disconnect';
    expect(story).toEqual([
      ...own.split(' ').map((type) => `${type} by user`),
      'reset_request by anonymous',
      'password_change by user',
    ]);
    const text = JSON.stringify([
      await admin.events({ user: uuid }),
      await admin.events({ user: uuid, type: 'mail' }),
    ]);
    for (const each of [
      PASSWORD,
      'not my password',
      'my next password',
      '$argon2',
      token,
      link,
      secret,
      refresh_token,
      app.secret,
    ])
      expect(text).not.toContain(each);
  });

  test('says who changed what, from where, with the old and the new values', async () => {
    const [{ login, uuid }, { app, token }, address] = [
      await api.newUser({ profile: { a: 1, b: 'x' } }),
      await backEndWith(api, 'admin:users'),
      newAddress(),
    ];
    const [later, email] = [uniqueLogin(), uniqueEmail()];
    const metadata = `{"n":12345678901234567890,"apiKey":"k-123","billing":{"Secret":"s-456"},"long":"${'x'.repeat(400)}"}`;
    const raw = `{"login":"${later}","email":"${email}","roles":["editor"],"expiresAt":"2099-01-01","profile":{"a":2,"b":null},"metadata":${metadata}}`;
    await api.send('PATCH', `/v1/admin/users/${login}`, {
      token,
      raw,
      headers: { ...from(address), 'x-request-id': 'ticket-7' },
    });

    const { body, text } = await api.get(`/v1/admin/events?actor=${app.id}`, ADMIN_TOKEN);
    const change = (field: string, old: unknown, value: unknown) => ({ field, old, new: value });
    expect(Object.fromEntries(body.items.map(({ type, details }: any) => [type, details.changes]))).toEqual({
      login_change: [change('login', login, later)],
      email_change: [change('email', null, email)],
      role_change: [change('roles', [], ['editor'])],
      expiry_change: [change('expiresAt', null, '2099-01-01T00:00:00.000Z')],
      profile_change: [change('a', 1, 2), change('b', 'x', null)],
      metadata_change: [
        change('n', null, expect.any(Number)),
        change('apiKey', null, '(hidden)'),
        change('billing', null, '(hidden)'),
        change('long', null, '(402 bytes)'),
      ],
    });
    expect(text).toContain('"new":12345678901234567890');
    expect(body.items[0]).toMatchObject({
      actor: { kind: 'client', id: app.id, name: expect.stringMatching(/^desk/) },
      user: { uuid, login: later },
      organization: null,
      address,
      requestId: 'ticket-7',
    });
    expect((await admin.events({ user: uuid })).at(-1)).toMatchObject({
      type: 'user_create',
      user: { login: later },
    });
  });

  test('a write that is refused or changes nothing leaves no change in it', async () => {
    const [{ login, uuid }, other] = [await api.newUser(), await api.newUser()];
    expect((await admin.edit(login, { roles: ['editor'], login: other.login })).status).toBe(400);
    expect((await admin.edit(login, { roles: [], profile: {} })).status).toBe(200);
    await admin.send('POST', `/${login}/enable`);
    expect(await storyOf(uuid)).toEqual(['user_create by user', 'auth_ok by user']);
  });

  test('of many changes at once, each begins where another ended', async () => {
    const { login, uuid } = await api.newUser();
    await times(20, (n) => admin.edit(login, { metadata: { n } }));
    const changes = (await admin.events({ user: uuid, type: 'metadata_change' })).map(
      ({ details }) => details.changes[0],
    );
    expect(changes).toHaveLength(20);
    expect([...changes.map((each) => each.new), null]).toEqual([
      (await admin.inspect(login)).metadata.n,
      ...changes.map(({ old }) => old),
    ]);
  });

  test('after a deletion it says what happened, and nothing of the person', async () => {
    const [{ login, uuid, email }, staff] = [
      await mailbox.verifiedUser(api),
      await staffWith(api, 'burrow:manager'),
    ];
    await admin.edit(login, { profile: { name: 'Zebedee' }, email: uniqueEmail() });
    await admin.send('POST', `/${login}/disable`, { reason: 'Zebedee sent spam' });
    await staff.surfer.submit(await staff.surfer.open(`/ui/admin/users/${login}/delete`));
    const { uuid: successor } = await api.newUser({}, login);

    const events = [
      ...(await admin.events({ user: uuid })),
      ...(await admin.events({ user: uuid, type: 'mail' })),
    ];
    expect(events[0]).toMatchObject({
      type: 'user_drop',
      user: { uuid, login: null },
      actor: { kind: 'staff', id: staff.uuid, name: staff.login },
    });
    expect(events.map(({ type }) => type)).toEqual(
      expect.arrayContaining(['user_disable', 'email_change', 'user_create', 'mail']),
    );
    expect(JSON.stringify(events)).not.toMatch(new RegExp(`${login}|${email}|Zebedee|example.com`));
    expect(await storyOf(successor)).toHaveLength(2);

    expect((await admin.events({ actor: staff.login }))[0].id).toBe(events[0].id);
    await admin.send('DELETE', `/${staff.login}`);
    expect((await admin.events({ user: uuid }))[0].actor).toEqual({
      kind: 'staff',
      id: staff.uuid,
      name: null,
    });
  });

  test('a user sees their own, without which member of staff it was, from where or why', async () => {
    const [{ login }, { surfer }, other] = [
      await api.newUser(),
      await staffWith(api, 'burrow:support'),
      await api.newUser(),
    ];
    await surfer.submit(await surfer.open(`/ui/admin/users/${login}/disable`), { reason: 'Suspected fraud' });
    await surfer.open(`/ui/admin/users/${login}/delete`);
    await admin.send('POST', `/${login}/enable`);
    await admin.send('POST', `/${login}/unlock-address`, { address: '203.0.113.9' });
    const token = await api.tokenOf(login);

    const { body, text } = await api.get('/v1/events', token);
    expect(body.items.map(({ type }: any) => type)).toEqual([
      'auth_ok',
      'user_unlock',
      'user_enable',
      'user_disable',
      'auth_ok',
      'user_create',
    ]);
    expect(text).not.toContain('203.0.113.9');
    expect(body.items[3]).toMatchObject({
      actor: { kind: 'staff', id: null, name: null },
      address: null,
      requestId: null,
    });
    const own = new Surfer(api, token, { 'accept-language': 'de' });
    const [page, download] = [await own.open('/ui/account/history'), await own.open('/ui/account/data')];
    expect(wordsOn(page)).toMatch(/Konto gesperrt.*durch unser Team/);
    expect(download.body.history).toEqual(body.items);
    expect([text, page.text, download.text].join()).not.toMatch(/fraud|staff-/);
    expectInvalid(await api.get(`/v1/events?user=${other.uuid}`, token), 'user', /is not one of/);
  });

  test('a password that was typed as a login is not kept', async () => {
    const typed = uniqueLogin('hunter2');
    await api.signIn(typed);
    const events = await admin.events({ type: 'auth_fail', limit: '1' });
    expect(events).toMatchObject([{ user: null, details: { failure: 'no_such_user' } }]);
    expect(JSON.stringify(events)).not.toContain(typed);
  });

  test("the installation's has changes of clients, without their secrets", async () => {
    const app = await Application.add(api);
    await app.manage('PATCH', { name: 'Renamed' });
    const { clientSecret } = (await app.manage('POST', undefined, '/secret')).body;
    await app.manage('DELETE');
    const events = await admin.events({ type: 'client_change', actor: 'admin', limit: '4' });
    expect(events.map(({ details }) => details.change)).toEqual([
      'deleted',
      'secret_renewed',
      'changed',
      'created',
    ]);
    expect(events[2].details.changes).toEqual([{ field: 'name', old: 'Notes', new: 'Renamed' }]);
    expect(JSON.stringify(events)).not.toMatch(new RegExp(`${clientSecret}|${app.secret}`));
  });

  test('pages over all shards, newest first, and by time', async () => {
    const { app, token } = await backEndWith(api, 'admin:users');
    const logins = await times(9, () => uniqueLogin());
    for (const login of logins) await api.send('POST', '/v1/admin/users', { token, json: { login } });
    const events: any[] = [];
    for (let cursor = ''; cursor !== null;) {
      const { body } = await api.get(
        `/v1/admin/events?actor=${app.id}&limit=4&cursor=${cursor}`,
        ADMIN_TOKEN,
      );
      events.push(...body.items);
      cursor = body.nextCursor;
    }
    expect(events.map(({ user }) => user.login).sort()).toEqual(logins.sort());
    expect(events.map(({ time }) => time)).toEqual(
      events
        .map(({ time }) => time)
        .sort()
        .reverse(),
    );
    const [before, after] = [events[1].time, events[7].time];
    expect(await admin.events({ actor: app.id, before, after })).toEqual(
      events.filter(({ time }) => time < before && time > after),
    );
    expect(await admin.events({ actor: 'nobody at all' })).toEqual([]);
    for (const name of ['user', 'type', 'cursor', 'after'])
      expectInvalid(await api.get(`/v1/admin/events?${name}=x`, ADMIN_TOKEN), name, /must be/);
  });

  test('a write that is cut off and repeated is in it once', async () => {
    const proxy = await startProxy(storeLoginOf(api).nodes[0]);
    const copy = await start({ ...copyOf(api), BURROW_TARANTOOL_NODES: proxy.uri });
    for (const moment of MOMENTS) {
      const [{ login, uuid }, cut] = [await api.newUser(), cutter(proxy, moment)];
      await cut('unlock_user', () => adminOf(copy).send('POST', `/${login}/unlock`));
      await cut('disable_user', () => adminOf(copy).send('POST', `/${login}/disable`));
      await cut('delete_user_by_login', () => adminOf(copy).send('DELETE', `/${login}`));
      expect((await storyOf(uuid)).slice(2)).toEqual(
        ['unlock', 'disable', 'drop'].map((name) => `user_${name} by admin_token`),
      );
    }
    await copy.stop();
  });
});
