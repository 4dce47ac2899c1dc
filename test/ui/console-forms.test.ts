import { adminOf } from '../support/admin.js';
import { PASSWORD, uniqueLogin } from '../support/api.js';
import { CALLBACK, manageClients } from '../support/application.js';
import { ADMIN_TOKEN, CHEAP_HASHES, type Service, startService } from '../support/burrow.js';
import { Mailbox, uniqueEmail } from '../support/mailbox.js';
import { newPerson, Providers } from '../support/providers.js';
import { eventually, fileWith, signalProcess } from '../support/scratch.js';
import { staffWith } from '../support/staff.js';
import { fieldOn, Surfer, wordsOn } from '../support/surfer.js';

const SCHEMA = {
  type: 'object',
  required: ['team'],
  properties: { team: { type: 'string', title: 'Team' } },
};

let api: Service;
let admin: ReturnType<typeof adminOf>;
let surfer: Surfer;
let mailbox: Mailbox;
let providers: Providers;

async function enterConsole(service: Service) {
  const own = new Surfer(service);
  await own.submitTo(await own.open('/ui/admin'), '/admin/sign-in', { token: ADMIN_TOKEN });
  return own;
}

beforeAll(async () => {
  [mailbox, providers] = await Promise.all([new Mailbox().open(), new Providers().start()]);
  api = await startService({
    ...CHEAP_HASHES,
    ...mailbox.settings,
    ...providers.settings,
    BURROW_TARANTOOL_TIMEOUT: '1s',
  });
  [admin, surfer] = [adminOf(api), await enterConsole(api)];
});

const send = async (path: string, fields: Record<string, string>) =>
  surfer.submit(await surfer.open(`/ui/admin/${path}`), fields);

test("a verified user's new address is not verified, unless staff say so", async () => {
  const [login, first] = [uniqueLogin(), uniqueEmail()];
  await admin.create({ login, email: first, emailVerified: true });
  const isVerifiedAfter = async (fields: Record<string, string>) => {
    await send(`users/${login}/edit`, { emailVerified: 'on', ...fields });
    return (await admin.inspect(login)).emailVerified;
  };
  expect(await isVerifiedAfter({ email: first.toUpperCase() })).toBe(true);
  expect(await isVerifiedAfter({ email: uniqueEmail(), vouches: 'on' })).toBe(true);
  expect(await isVerifiedAfter({ email: uniqueEmail() })).toBe(false);
  expect(await isVerifiedAfter({ email: uniqueEmail() })).toBe(true);
});

test.each(['delete', 'disable', 'end-sessions', 'edit'])(
  'a page to %s a user does nothing to the next holder of the login',
  async (action) => {
    const { login } = await api.newUser();
    const page = await surfer.open(`/ui/admin/users/${login}/${action}`);
    await admin.send('DELETE', `/${login}`);
    const successor = await api.newUser({}, login);
    expect(wordsOn(await surfer.submit(page, { roles: 'editor' }))).toContain(
      "its login is now another user's",
    );
    expect((await api.get('/v1/session', successor.token)).body.user).toMatchObject({
      uuid: successor.uuid,
      roles: [],
    });
  },
);

test('a former login leads to the user, in a link and in the search', async () => {
  const [{ login, uuid }, later] = [await api.newUser(), uniqueLogin('later')];
  await admin.edit(login, { login: later });
  for (const path of [`/users/${login}`, `?q=${login}`, `?q=${uuid.toUpperCase()}`])
    expect(wordsOn(await surfer.open(`/ui/admin${path}`))).toContain(later);
  expect(wordsOn(await surfer.open('/ui/admin/?q=nobody-has-this'))).toContain('No user matches');
});

test.each([
  [{ invite: 'on', email: 'a@example.com', password: PASSWORD }, 'Password must be empty for an invitation'],
  [{ invite: 'on' }, 'The address is needed to mail an invitation'],
  [{ roles: 'Support Team' }, 'For one role, write Support-Team'],
  [{ roles: 'editor, burrow:admn' }, 'Roles must not have burrow:admn'],
  [{ expiresAt: '2026-02-30' }, 'The expiry must be a day'],
])('a new user with %j is refused in the words of the form', async (fields, words) => {
  const login = uniqueLogin();
  expect(wordsOn(await send('new', { login, ...fields }))).toContain(words);
  expect(await admin.list({ prefix: login })).toEqual([]);
});

test("another's verified address is refused, for a new user and in an edit", async () => {
  const [{ email }, { login }] = [await mailbox.verifiedUser(api), await api.newUser()];
  for (const page of [
    await send('new', { login: uniqueLogin(), email }),
    await send(`users/${login}/edit`, { email }),
  ])
    expect(wordsOn(page)).toContain('Another account has verified this address');
  expect(await admin.list({ email })).toHaveLength(1);
});

test("the form for a new user has the schema's fields, which an invited user may fill in", async () => {
  const strict = await startService({
    ...CHEAP_HASHES,
    ...mailbox.settings,
    BURROW_PROFILE_SCHEMA: fileWith(JSON.stringify(SCHEMA), 'schema.json'),
  });
  const own = await enterConsole(strict);
  const form = await own.open('/ui/admin/new');
  const [team, email] = [fieldOn(form, 'Team').name, uniqueEmail()];
  expect((await own.submit(form, { login: 'ann', password: PASSWORD })).status).toBe(400);
  await own.submit(form, { login: 'ann', password: PASSWORD, [team]: 'Sales' });
  expect((await adminOf(strict).inspect('ann')).profile).toEqual({ team: 'Sales' });

  await own.submit(await own.open('/ui/admin/new'), { login: 'bob', email, invite: 'on' });
  const guest = new Surfer(strict);
  const invitation = await guest.open(`/ui/reset?token=${(await mailbox.next(email, /invit/i)).token}`);
  await guest.submit(invitation, { password: PASSWORD, [team]: 'Legal' });
  expect((await adminOf(strict).inspect('bob')).profile).toEqual({ team: 'Legal' });
});

describe("a client's form", () => {
  const usual = () => ({
    name: uniqueLogin('App'),
    authorization_code: 'on',
    redirectUris: CALLBACK,
    scopes: 'openid',
  });
  const named = async (name: string) =>
    (await manageClients(api, 'GET')).body.items.filter((client: any) => client.name === name);

  test.each([
    [
      { redirectUris: `${CALLBACK},https://b.example/cb` },
      { redirectUris: [CALLBACK, 'https://b.example/cb'] },
    ],
    [
      { redirectUris: `${CALLBACK}, com.example.app:/cb;\r\n` },
      { redirectUris: [CALLBACK, 'com.example.app:/cb'] },
    ],
    [{ redirectUris: `${CALLBACK}?a=1,2` }, { redirectUris: [`${CALLBACK}?a=1,2`] }],
    [{ scopes: 'openid,email, profile' }, { scopes: ['openid', 'email', 'profile'] }],
  ])('reads %j as it is meant', async (fields, stored) => {
    const given = { ...usual(), ...fields };
    await send('clients/new', given);
    expect(await named(given.name)).toMatchObject([stored]);
  });

  test.each([
    [{ redirectUris: '' }, 'Redirect URIs are needed'],
    [{ redirectUris: 'localhost:3000' }, 'Redirect URIs must be whole URIs'],
    [{ scopes: ' , ' }, 'Scopes must not be empty'],
    [{ authorization_code: '' }, 'This must be ticked'],
    [{ public: 'on', client_credentials: 'on' }, 'This needs a secret'],
    [{ requiredRole: 'Support Team' }, 'The role must have'],
  ])('refuses %j', async (fields, words) => {
    const given = { ...usual(), ...fields };
    expect(wordsOn(await send('clients/new', given))).toContain(words);
    expect(await named(given.name)).toEqual([]);
  });

  test('refuses a name that is taken', async () => {
    const given = usual();
    await send('clients/new', given);
    expect(wordsOn(await send('clients/new', { ...given, name: ` ${given.name.toLowerCase()}` }))).toContain(
      "Name is another client's already",
    );
  });
});

test("unlinking a user's only way in says what follows", async () => {
  const { login, token } = await providers.signIn(api, 'vk', newPerson());
  const ask = async () =>
    wordsOn(await surfer.click(await surfer.open(`/ui/admin/users/${login}`), 'Unlink…'));
  expect(await ask()).toContain('This is their only way to sign in');
  await api.send('PUT', `/${login}`, { token, json: { password: PASSWORD } });
  expect(await ask()).not.toContain('only way');
});

test('an admin is warned before they shut themselves out', async () => {
  const { surfer: own, login } = await staffWith(api, 'burrow:admin');
  for (const action of ['disable', 'delete'])
    expect(wordsOn(await own.open(`/ui/admin/users/${login}/${action}`))).toContain(
      'This is your own account',
    );
  const warning = await own.submit(await own.open(`/ui/admin/users/${login}/edit`), {
    roles: 'burrow:viewer',
  });
  expect([wordsOn(warning), fieldOn(warning, 'Roles').value]).toEqual([
    expect.stringContaining('You will no longer be an admin'),
    'burrow:viewer',
  ]);
  expect((await admin.inspect(login)).roles).toEqual(['burrow:admin']);
  await own.submit(warning, { roles: 'burrow:viewer', givesUp: 'on' });
  expect((await admin.inspect(login)).roles).toEqual(['burrow:viewer']);
});

test('a conflict keeps the edit', async () => {
  const { login } = await api.newUser();
  const form = await surfer.open(`/ui/admin/users/${login}/edit`);
  await admin.edit(login, { roles: ['theirs'] });
  const conflict = await surfer.submit(form, { roles: 'mine' });
  expect([wordsOn(conflict), fieldOn(conflict, 'Roles').value]).toEqual([
    expect.stringContaining('theirs'),
    'mine',
  ]);
});

test('the logo stays in the console, and one shard has no bar that is always full', async () => {
  const { text } = await surfer.open('/ui/admin/cluster');
  expect(text).toContain('<a class="brand" href="/ui/admin">');
  expect(text.match(/(?<=<progress aria-label=")\w+/g)).toEqual(['Memory']);
});

test("when the store does not answer, each page leads to the cluster's, which says so", async () => {
  const { surfer: staff } = await staffWith(api, 'burrow:viewer');
  signalProcess(api.storePid, 'SIGSTOP');
  const [ofToken, ofStaff] = await Promise.all([surfer.open('/ui/admin'), staff.open('/ui/admin')]).finally(
    () => signalProcess(api.storePid, 'SIGCONT'),
  );
  expect([ofToken.path, wordsOn(ofToken)]).toEqual([
    expect.stringContaining('/cluster'),
    expect.stringContaining('The embedded store does not answer'),
  ]);
  expect(wordsOn(ofStaff)).toContain('Sign in with the admin token to see what is down');
  for (const { text } of [ofToken, ofStaff]) expect(text).toContain('<nav aria-label="Console">');
  await eventually(async () => expect((await surfer.open('/ui/admin')).path).toBe('/ui/admin'));
});
