// What the admin API gives out, it takes back.

import { BurrowClient, etagOf } from '../../../src/client/index.js';
import { adminOf } from '../../support/admin.js';
import { type Api, PASSWORD, uniqueLogin } from '../../support/api.js';
import { ALL_GRANTS, Application, manageClients } from '../../support/application.js';
import { onAnyService } from '../../support/backends.js';
import { ADMIN_TOKEN } from '../../support/burrow.js';
import { turnOnTotp } from '../../support/factors.js';

onAnyService('what the admin API has given', (start) => {
  let api: Api;
  let admin: ReturnType<typeof adminOf>;
  beforeAll(async () => (admin = adminOf((api = await start()))));

  async function newRichUser() {
    const email = `a+${uniqueLogin()}@example.com`;
    const user = await api.newUser({ email, profile: { name: 'Ann', fax: null, list: [{ a: null }] } });
    await turnOnTotp(api, user.token);
    await admin.edit(user.login, { roles: ['b', 'a'], metadata: { plan: 'pro' }, emailVerified: true });
    return { ...user, email };
  }

  test('a user goes back to PATCH from each route that gives one, and only what differs changes', async () => {
    const { login, path, uuid } = await newRichUser();
    const read = await admin.send('GET', path);
    const others = [
      (await admin.send('GET', `?uuid=${uuid}`)).body.items[0],
      (await api.get(path, ADMIN_TOKEN)).body,
    ];
    const patch = (json: object, etag = read.headers.etag!) =>
      api.send('PATCH', `/v1/admin/users${path}`, {
        token: ADMIN_TOKEN,
        json,
        headers: { 'if-match': etag },
      });
    let { etag } = read.headers;
    for (const given of [read.body, ...others]) {
      const { status, headers } = await patch(given, etag);
      expect(status).toBe(200);
      etag = headers.etag;
    }
    expect((await patch({ ...read.body, roles: ['c'] }, etag)).status).toBe(200);
    expect((await patch(read.body)).status).toBe(412);
    expect(await admin.inspect(login)).toEqual({
      ...read.body,
      roles: ['c'],
      updatedAt: expect.any(String),
      mail: expect.any(Array),
    });
  });

  test('a change that PATCH cannot make is refused, and never ignored', async () => {
    const { login } = await api.newUser();
    const read = await admin.inspect(login);
    for (const [field, json] of Object.entries({
      disabled: { ...read, disabled: true },
      uuid: { ...read, uuid: crypto.randomUUID() },
      language: { ...read, language: 'de' },
      rolse: { ...read, rolse: [] },
      sessions: { sessions: [] },
    }))
      expect((await admin.edit(login, json)).body).toMatchObject({ status: 400, errors: [{ field }] });
  });

  test('a deleted user is made again from what was read, and is still disabled', async () => {
    const { login, path } = await newRichUser();
    await admin.send('POST', `${path}/disable`);
    const read = await admin.inspect(login);
    await api.send('DELETE', path, { token: ADMIN_TOKEN });
    expect((await admin.create({ ...read, password: PASSWORD })).status).toBe(201);
    const { email, emailVerified, profile, roles, metadata, disabled } = read;
    expect(await admin.inspect(login)).toMatchObject({
      email,
      emailVerified,
      profile,
      roles,
      metadata,
      disabled,
    });
    expect((await api.post('/login', { login, password: PASSWORD })).body.code).toBe('account_disabled');
  });

  test.each([{ public: true }, { grantTypes: ALL_GRANTS, apis: ['*'], requiredRole: 'staff' }])(
    'the client %j goes back to PATCH, and to POST for a copy',
    async (fields) => {
      const made = (await manageClients(api, 'POST', '', { name: 'Notes', ...fields })).body;
      const app = new Application(api, made.clientId);
      const read = (await app.manage('GET')).body;
      const anew = { updatedAt: expect.any(String) };
      for (const given of [made, read]) {
        expect((await app.manage('PATCH', given)).body).toEqual({ ...read, ...anew });
        const { clientId, clientSecret, createdAt, updatedAt } = (await manageClients(api, 'POST', '', given))
          .body;
        expect(clientId).not.toBe(app.id);
        expect(clientSecret ?? 'none').not.toBe(made.clientSecret);
        const copy = await manageClients(api, 'GET', `/${clientId}`);
        expect(copy.body).toEqual({ ...read, clientId, createdAt, updatedAt });
      }
      const refused = await app.manage('PATCH', { ...read, clientSecret: 'chosen' });
      expect(refused.body.errors).toMatchObject([{ field: 'clientSecret' }]);
    },
  );

  test('an address with a plus sign is found, and the error names the sign where it was not escaped', async () => {
    const { email, login } = await newRichUser();
    expect(await admin.list({ email })).toEqual([login]);
    for (const typed of [email, `+${email}`, '+a@example.com', 'a+@example.com'])
      expect((await admin.send('GET', `?email=${typed}`)).body.detail).toMatch(/plus sign.*%2B/);
  });

  test("a back end's token reads, changes and deletes a user through the typed client", async () => {
    const app = await Application.add(api, { grantTypes: ALL_GRANTS, scopes: ['admin:read', 'admin:write'] });
    const [reader, writer] = (['admin:read', 'admin:write'] as const).map(
      (scope) =>
        new BurrowClient({
          url: api.url,
          credentials: { clientId: app.id, clientSecret: app.secret!, scope },
        }),
    );
    const { login, uuid } = await api.newUser();
    expect(await reader.getUser(login)).toMatchObject({ uuid });
    for (const write of [() => reader.deleteUser(login), () => reader.patchUser(login, { profile: {} })])
      await expect(write()).rejects.toMatchObject({
        status: 403,
        message: expect.stringContaining('admin:users'),
      });
    await expect(writer.getSession()).rejects.toThrow("A client's token has no session");

    const details = await writer.inspectUser(login);
    const edited = await writer.editUser(login, { ...details, roles: ['x'] }, { ifMatch: etagOf(details) });
    expect(etagOf(await writer.getUser(login))).toBe(etagOf(edited));
    await writer.deleteUser(login, {}, { ifMatch: etagOf(edited) });
    await expect(writer.getUser(login)).rejects.toMatchObject({ status: 404 });
  });
});
