import { readFileSync } from 'node:fs';
import { PASSWORD, pathOf, uniqueLogin } from '../support/api.js';
import { Visitor } from '../support/browser.js';
import { ADMIN_TOKEN, CHEAP_HASHES, type Service, startService } from '../support/burrow.js';
import { Mailbox, uniqueEmail } from '../support/mailbox.js';
import { newPerson, Providers } from '../support/providers.js';
import { listenOnLoopback } from '../support/proxy.js';
import { times } from '../support/scratch.js';

const NEW_PASSWORD = 'a brand new password';

describe('the pages, without JavaScript', () => {
  let api: Service;
  let mailbox: Mailbox;
  let providers: Providers;
  let application: string;
  beforeAll(async () => {
    [mailbox, providers] = await Promise.all([new Mailbox().open(), new Providers().start()]);
    const reply =
      'HTTP/1.1 200 OK\r\nContent-Type: text/html\r\nConnection: close\r\n\r\n<main>The application</main>';
    application = `http://${(await listenOnLoopback((socket) => socket.once('data', () => socket.end(reply)))).uri}/`;
    api = await startService(
      { ...CHEAP_HASHES, ...mailbox.settings, ...providers.settings, BURROW_RETURN_URLS: application },
      { withClock: true },
    );
  });
  afterEach(async () => {
    Object.assign(providers, { fault: undefined, person: newPerson() });
    await api.shiftClock(0);
  });

  const arrive = () => Visitor.arrive(api.url, { javaScriptEnabled: false });
  const userOf = async (login: string) => (await api.get(pathOf(login), ADMIN_TOKEN)).body;
  const linkIn = async (email: string, subject: RegExp) =>
    /^http.*/m.exec((await mailbox.next(email, subject)).text)![0];
  async function signedIn(login: string) {
    const visitor = await arrive();
    await visitor.open('/');
    await visitor.submit('Sign in', { 'Login or e-mail address': login, Password: PASSWORD });
    return visitor;
  }

  test('register, confirm the address, forget the password, and come back', async () => {
    const [visitor, taken, login, email] = [
      await arrive(),
      await api.newUser(),
      uniqueLogin(),
      uniqueEmail(),
    ];
    await visitor.open('/');
    await visitor.press('Create an account');
    await visitor.submit('Create account', {
      Login: taken.login,
      'E-mail address': email,
      Password: PASSWORD,
    });
    expect(await visitor.error()).toBe('login: This login is taken.');
    expect(
      await Promise.all(
        ['Login', 'E-mail address', 'Password'].map((label) => visitor.field(label).inputValue()),
      ),
    ).toEqual([taken.login, email, '']);
    await visitor.submit('Create account', { Login: login, Password: 'short' });
    expect(await visitor.error()).toBe('password: This password must have at least 8 characters.');
    await visitor.submit('Create account', { Password: PASSWORD });
    expect(await visitor.text()).toMatch(new RegExp(`A link is on its way.*${login}.*Not verified`, 's'));

    const verifyLink = await linkIn(email, /Confirm/);
    await times(2, () => fetch(verifyLink));
    expect((await userOf(login)).emailVerified).toBe(false);
    await visitor.open(verifyLink);
    await visitor.press('Confirm address');
    expect((await userOf(login)).emailVerified).toBe(true);
    await visitor.press('Go to your account');
    await visitor.press('Sign out');

    await visitor.submit('Sign in', { 'Login or e-mail address': login, Password: 'forgotten' });
    expect(await visitor.error()).toBe('password: The login or the password is wrong.');
    await visitor.press('Forgot your password?');
    await visitor.submit('Send the link', { 'Login or e-mail address': email });
    const resetLink = await linkIn(email, /Reset/);
    await fetch(resetLink);
    await visitor.open(resetLink);
    await visitor.submit('Set password', { 'New password': 'short' });
    await visitor.submit('Set password', { 'New password': NEW_PASSWORD });
    await visitor.submit('Sign in', { 'Login or e-mail address': login, Password: NEW_PASSWORD });
    expect(await visitor.text()).toContain('Your account');
    await visitor.open(resetLink);
    expect(await visitor.text()).toContain('This link no longer works');

    expect(visitor.requests.filter(({ url, referer }) => !url.startsWith(api.url) || referer)).toEqual([]);
    expect(JSON.stringify(api.log)).not.toMatch(/bu[lr]_/);
  });

  test('the keyboard alone signs in, and the application gets the user back', async () => {
    const [{ page, text }, { login }] = [await arrive(), await api.newUser()];
    await page.goto(`/ui/sign-in?return_to=${encodeURIComponent(`${application}orders?a=1&b=2`)}`);
    for (const typed of ['', login, PASSWORD]) {
      await page.keyboard.press('Tab');
      await page.keyboard.type(typed);
    }
    await Promise.all([page.waitForURL(`${application}orders?a=1&b=2`), page.keyboard.press('Enter')]);
    expect(await text()).toBe('The application');
    expect((await (await page.goto('/v1/session'))!.json()).user.login).toBe(login);
  });

  test('the profile form changes what was edited and nothing else, and does not overwrite a newer change', async () => {
    const login = uniqueLogin();
    const profile = '{"city":"Oslo","bio":"\\na\\r\\nb","n":12345678901234567890,"raw":"\\u0000","old":"x"}';
    await api.send('POST', '/register', {
      raw: `{"login":"${login}","password":"${PASSWORD}","profile":${profile}}`,
    });
    const visitor = await signedIn(login);
    await visitor.submit('Save profile', { Name: 'Zoë "Z"', Old: '' });
    expect((await api.get(pathOf(login), ADMIN_TOKEN)).text).toContain(
      profile.replace('"old":"x"', '"name":"Zoë \\"Z\\""'),
    );

    await api.send('PATCH', pathOf(login), { token: ADMIN_TOKEN, json: { profile: { city: 'Bern' } } });
    await visitor.submit('Save profile', { Name: 'Zoe' });
    expect((await userOf(login)).profile).toMatchObject({ name: 'Zoe', city: 'Bern' });

    await api.send('PATCH', pathOf(login), { token: ADMIN_TOKEN, json: { profile: { city: 'Rome' } } });
    await visitor.submit('Save profile', { Name: 'Zo', City: 'Riga' });
    expect(await visitor.error()).toContain('changed elsewhere in the meantime, to “Rome”');
    expect((await userOf(login)).profile).toMatchObject({ name: 'Zoe', city: 'Rome' });
    await visitor.press('Save profile');
    expect((await userOf(login)).profile).toMatchObject({ name: 'Zo', city: 'Riga' });
  });

  test('change the address and the password, end a session, download the data, and delete the account', async () => {
    const [{ login, token, uuid }, email] = [await api.newUser(), uniqueEmail()];
    const visitor = await signedIn(login);
    await visitor.press('End the session of Unknown device');
    expect((await api.get('/v1/session', token)).status).toBe(401);

    await api.send('PATCH', pathOf(login), { token: ADMIN_TOKEN, json: { profile: { a: 1 } } });
    await visitor.press('Save address');
    expect(await visitor.text()).toContain('There was no change to save');

    await api.shiftClock(16 * 60_000);
    await visitor.submit('Save address', { 'E-mail address': email });
    expect(await visitor.error()).toMatch(/^currentPassword: You signed in a while ago/);
    await visitor.submit('Save address', { 'Current password': PASSWORD });
    await visitor.press('Send the link again');
    await times(2, () => mailbox.next(email, /Confirm/));
    await visitor.submit('Change password', { 'Current password': 'not this', 'New password': NEW_PASSWORD });
    expect(await visitor.error()).toBe('currentPassword: This password is wrong.');
    await visitor.submit('Change password', { 'Current password': PASSWORD, 'New password': NEW_PASSWORD });

    const [download] = await Promise.all([
      visitor.page.waitForEvent('download'),
      visitor.page.getByRole('link', { name: 'Download' }).click(),
    ]);
    const data = readFileSync(await download.path(), 'utf8');
    expect(JSON.parse(data)).toMatchObject({
      uuid,
      email,
      sessions: [{ current: true }],
      knownAddresses: ['127.0.0.1'],
    });
    expect(data).not.toContain('argon2');

    await visitor.press('Delete…');
    await visitor.submit('Delete my account', { 'Current password': NEW_PASSWORD });
    expect([await visitor.text(), (await userOf(login)).status]).toEqual([
      expect.stringContaining('The account is deleted'),
      404,
    ]);
  });

  test('sign in through a provider, link another, and keep a way in', async () => {
    const visitor = await arrive();
    await visitor.open(`/ui/sign-in?return_to=${encodeURIComponent(application)}`);
    providers.fault = 'declines';
    await visitor.press('Continue with Google');
    expect(await visitor.text()).toContain('cancelled at the provider');
    providers.fault = undefined;
    await visitor.press('Continue with Google');
    expect(await visitor.text()).toBe('The application');

    await visitor.open('/');
    await visitor.press('Unlink Google');
    await visitor.press('Unlink Google');
    expect(await visitor.text()).toContain('This is the only way to sign in');
    await visitor.press('Back to your account');
    for (const step of ['Link VK', 'Link VK', 'Unlink Google', 'Unlink Google']) await visitor.press(step);
    expect(await visitor.text()).toMatch(/Google\s+Not linked.*VK\s+Pat Doe/s);
    await visitor.submit('Set password', { 'New password': NEW_PASSWORD });
    expect(await visitor.text()).toContain('Change password');
  });

  test('an operator finds users, and acts on one', async () => {
    const [visitor, prefix] = [await arrive(), uniqueLogin()];
    const [user] = await times(30, (n) =>
      api.newUser({ email: `${prefix}${n}@example.com` }, `${prefix}?#%${n + 10}`),
    );
    await visitor.open('/ui/admin');
    await visitor.submit('Open the console', { 'Admin token': user.token });
    expect(await visitor.error()).toBe('token: This is not the admin token.');
    await visitor.submit('Open the console', { 'Admin token': ADMIN_TOKEN });

    const rows = () => visitor.page.locator('tbody tr').count();
    await visitor.submit('Search', { 'Search for': prefix });
    expect(await rows()).toBe(25);
    await visitor.press('Next page');
    expect(await rows()).toBe(5);
    await visitor.press('Previous page');
    expect([await rows(), await visitor.text()]).toEqual([25, expect.stringContaining('30 users')]);
    await visitor.submit('Search', { 'Search for': `${prefix}0@EXAMPLE.com` });
    await visitor.press(user.login);

    await visitor.press('End sessions…');
    expect((await api.get('/v1/session', user.token)).status).toBe(200);
    await visitor.press('End all sessions');
    expect((await api.get('/v1/session', user.token)).status).toBe(401);
    for (const step of ['Disable…', 'Disable user']) await visitor.press(step);
    expect((await api.signIn(user.login)).body.code).toBe('account_disabled');
    await times(10, () => api.signIn(user.login, 'wrong password'));
    for (const step of ['Lift the ban', 'Unlock', 'Make a reset link']) await visitor.press(step);
    await api.tokenOf(user.login);
    expect((await fetch(await visitor.field('Link').inputValue())).status).toBe(200);
    for (const step of ['Back to the user', 'Delete…', 'Delete user']) await visitor.press(step);
    expect((await userOf(user.login)).status).toBe(404);

    await api.shiftClock(3_600_000);
    await visitor.press('Cluster');
    expect(await visitor.text()).toContain('Admin token');
  });
});
