import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { decodeJwt } from 'jose';
import { adminOf } from '../../support/admin.js';
import { type Api, expectInvalid } from '../../support/api.js';
import {
  ALL_GRANTS,
  answerIn,
  Application,
  CALLBACK,
  expectOAuthError,
  manageClients,
} from '../../support/application.js';
import { onAnyService } from '../../support/backends.js';
import { ADMIN_TOKEN, BEHIND_PROXY, CHEAP_HASHES, from, startService } from '../../support/burrow.js';
import { statusesOf } from '../../support/factors.js';
import { enter, post } from '../../support/forms.js';
import { SMALL_STORE } from '../../support/full-store.js';
import { uniqueEmail } from '../../support/mailbox.js';
import { times } from '../../support/scratch.js';
import { Surfer } from '../../support/surfer.js';
import { parseLines } from '../../support/transfer.js';

const PAYROLL = 'https://payroll.example/';

onAnyService("a client's defaults", (start) => {
  let api: Api;
  beforeAll(async () => (api = await start()));

  test('give it an address only once that is verified, unless it takes unverified ones', async () => {
    const email = uniqueEmail();
    const user = await api.newUser({ email });
    const claimsFor = async (app: Application) => {
      const { id_token, access_token } = await app.tokensFor(user);
      return [decodeJwt(id_token), (await app.userInfo(access_token)).body].map((each) => [
        each.email,
        each.email_verified,
      ]);
    };
    const [plain, trusting] = [
      await Application.add(api),
      await Application.add(api, { unverifiedEmail: true }),
    ];
    expect(await claimsFor(plain)).toEqual(Array(2).fill([undefined, undefined]));
    expect(await claimsFor(trusting)).toEqual(Array(2).fill([email, false]));
    await adminOf(api).edit(user.login, { emailVerified: true });
    expect(await claimsFor(plain)).toEqual(Array(2).fill([email, true]));
  });

  test('let it name no API, by any grant, until it is given one or *', async () => {
    const [app, user] = [await Application.add(api, { grantTypes: ALL_GRANTS }), await api.newUser()];
    const asked = await new Surfer(api, user.token).open(app.request({ resource: PAYROLL }));
    expect(answerIn(asked).error).toBe('invalid_target');
    expectOAuthError(await app.ownToken({ resource: PAYROLL }), 400, 'invalid_target');
    expectOAuthError(await app.call('device', { resource: PAYROLL }), 400, 'invalid_target');
    for (const [apis, status] of [
      [['*'], 200],
      [null, 400],
      [[PAYROLL], 200],
      [['urn:other'], 400],
    ]) {
      await app.manage('PATCH', { apis });
      expect([apis, (await app.ownToken({ resource: PAYROLL })).status]).toEqual([apis, status]);
    }
  });

  test('ask the user each time where another program could pose as it', async () => {
    const local = ['http://127.0.0.1/cb', 'http://localhost/cb', 'http://[::1]/cb', 'com.example.app:/cb'];
    const fields = { public: true, redirectUris: [...local, CALLBACK] };
    const [native, user] = [await Application.add(api, fields), await api.newUser()];
    await native.codeFor(user);
    const silently = async (app: Application, redirect_uri: string) =>
      answerIn(await new Surfer(api, user.token).open(app.request({ redirect_uri, prompt: 'none' })));
    for (const uri of [...local, 'http://127.0.0.1:49152/cb'])
      expect([uri, (await silently(native, uri)).error]).toEqual([uri, 'consent_required']);
    expect(await silently(native, CALLBACK)).toHaveProperty('code');
    expect(
      await silently(await Application.add(api, { ...fields, skipConsent: true }), local[0]),
    ).toHaveProperty('code');
  });
});

test('under https, a new redirect in clear is refused, and a stored one stays and is marked', async () => {
  const [stored, clear] = ['http://old.example.com/cb', 'http://app.example.com/cb'];
  const before = await startService();
  const { id } = await Application.add(before, { redirectUris: [stored] });
  await before.stop();

  const api = await startService({ ...before.environment, BURROW_PUBLIC_URL: 'https://id.example.com' });
  for (const field of ['redirectUris', 'postLogoutRedirectUris'])
    for (const uri of [clear, 'HTTP://127.0.0.1.example.com/cb']) {
      expectInvalid(await manageClients(api, 'POST', '', { name: 'a', [field]: [uri] }), field, /https/);
      expectInvalid(await manageClients(api, 'PATCH', `/${id}`, { [field]: [stored, uri] }), field, /https/);
    }
  const redirectUris = [stored, CALLBACK, 'http://localhost:3000/cb', 'http://[::1]/cb'];
  expect((await manageClients(api, 'PATCH', `/${id}`, { redirectUris })).body).toMatchObject({
    redirectUris,
  });
  const { cookie } = await enter(api, '/ui/admin/sign-in', { token: ADMIN_TOKEN });
  for (const path of ['/ui/admin/clients', `/ui/admin/clients/${id}`])
    expect((await api.send('GET', path, { headers: { cookie } })).text.match(/Not encrypted/g)).toHaveLength(
      1,
    );
});

test("the audit log has a client's changes, and each refusal with its user and cause", async () => {
  const api = await startService(CHEAP_HASHES);
  const [app, user] = [await Application.add(api, { grantTypes: ALL_GRANTS }), await api.newUser({}, 'kim')];
  const tokens = await app.tokensFor(user);
  await app.manage('PATCH', { redirectUris: [CALLBACK, 'https://new.example/cb'], requiredRole: 'staff' });
  await app.refresh(tokens.refresh_token);
  await app.refresh('unknown');
  const surfer = new Surfer(api, user.token);
  await surfer.open(app.request());
  await surfer.open(`/ui/device?user_code=${(await app.call('device', {})).body.user_code}`);
  await app.manage('PATCH', { redirectUris: ['https://new.example/cb'] });
  await api.stop();

  const lines = parseLines(readFileSync(join(api.environment.BURROW_DATA_DIR!, 'audit.log'), 'utf8'))
    .filter(({ description }) => /^(Add|Remove|Set|Deny) /.test(description))
    .map(({ type, tag, description }) =>
      [
        type,
        tag,
        description.replace(`client ${app.id} (Notes)`, 'NOTES').replace(/ \(admin token.*/, ''),
      ].join('|'),
    );
  expect(lines).toEqual([
    `client_change||Add ${CALLBACK} to redirectUris of NOTES`,
    ...ALL_GRANTS.slice(2).map((type) => `client_change||Add ${type} to grantTypes of NOTES`),
    'client_change||Add https://new.example/cb to redirectUris of NOTES',
    'client_change||Set requiredRole to "staff" for NOTES',
    'access_denied|kim|Deny NOTES tokens of user kim by refresh_token: the user lacks the role staff',
    'access_denied||Deny NOTES tokens of user (unknown) by refresh_token: it is unknown, expired, revoked or malformed',
    ...Array(2).fill('access_denied|kim|Deny user kim a sign-in to NOTES: the user lacks the role staff'),
    `client_change||Remove ${CALLBACK} from redirectUris of NOTES`,
  ]);
});

test("a stranger who fills the room for waiting requests gives way to others', and pushes none out", async () => {
  const api = await startService({ ...BEHIND_PROXY, ...SMALL_STORE });
  const app = await Application.add(api, { grantTypes: ALL_GRANTS });
  const long = Object.fromEntries(
    new URLSearchParams(app.request({ state: 'x'.repeat(7000) }).split('?')[1]),
  );
  const park = (address: string) => post(api, '/ui/authorize', '', long, from(address));
  const [earlier, device] = [await park('10.0.0.1'), (await app.call('device', {})).body];

  expect(new Set(statusesOf(await times(250, () => park('10.0.0.66'))))).toEqual(new Set([303, 503]));
  expect(new Set(statusesOf(await times(50, () => app.call('device', {}))))).toEqual(new Set([200]));
  expect((await park('10.0.0.2')).status).toBe(303);
  expect((await new Surfer(api).open(earlier.headers.location!)).path).toMatch(/^\/ui\/sign-in/);
  expectOAuthError(await app.poll(device.device_code), 400, 'authorization_pending');
});
