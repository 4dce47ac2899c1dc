import { execFileSync } from 'node:child_process';
import { adminOf } from '../support/admin.js';
import { PASSWORD, uniqueLogin } from '../support/api.js';
import { onBothStores } from '../support/backends.js';
import { LOOKS, Visitor } from '../support/browser.js';
import { CHEAP_HASHES, type Service } from '../support/burrow.js';
import { codeAt, STEP_MS, turnOnTotp } from '../support/factors.js';
import { Mailbox } from '../support/mailbox.js';
import { newPerson, Providers } from '../support/providers.js';
import { fileWith } from '../support/scratch.js';
import { toolPath } from '../support/tools.js';

const NAME = 'Login or e-mail address';

onBothStores('factors on the pages', (start) => {
  let api: Service;
  let mailbox: Mailbox;
  let providers: Providers;
  let atLocalhost: string;
  beforeAll(async () => {
    [mailbox, providers] = await Promise.all([new Mailbox().open(), new Providers().start()]);
    const settings = { BURROW_EMAIL_SIGN_IN: 'true', BURROW_SECOND_FACTOR_ROLES: 'staff' };
    api = await start(
      { ...CHEAP_HASHES, ...mailbox.settings, ...providers.settings, ...settings },
      { withClock: true },
    );
    atLocalhost = api.url.replace('127.0.0.1', 'localhost');
  });
  afterEach(() => api.shiftClock(0));

  // A page looks the same on either store.
  const inspect = async (visitor: Visitor, name: string) =>
    api.environment.BURROW_TARANTOOL_NODES ??
    visitor.inspect(name, process.env.SCREENSHOTS ? LOOKS : [LOOKS[1]]);
  const pathAt = ({ page }: Visitor) => new URL(page.url()).pathname;

  async function signIn(visitor: Visitor, login: string, page = '/ui/sign-in') {
    await visitor.open(page);
    await visitor.submit('Sign in', { [NAME]: login, Password: PASSWORD });
  }

  /** Chromium's own, which answers by itself while it is `on`. */
  async function withAuthenticator() {
    const visitor = await Visitor.arrive(atLocalhost);
    const devTools = await visitor.page.context().newCDPSession(visitor.page);
    await devTools.send('WebAuthn.enable');
    const { authenticatorId } = await devTools.send('WebAuthn.addVirtualAuthenticator', {
      options: {
        protocol: 'ctap2',
        transport: 'internal',
        hasResidentKey: true,
        hasUserVerification: true,
        isUserVerified: true,
      },
    });
    const turn = (state: 'on' | 'off') =>
      devTools.send('WebAuthn.setAutomaticPresenceSimulation', { authenticatorId, enabled: state === 'on' });
    return Object.assign(visitor, { turn });
  }

  test('without JavaScript: an app is set up from its QR code, asked for, trusted and turned off', async () => {
    const { login } = await api.newUser({}, uniqueLogin('Jörg & <b>'));
    const visitor = await Visitor.arrive(api.url, { javaScriptEnabled: false });
    await signIn(visitor, login);
    await visitor.press('Manage');
    expect(await visitor.text()).toContain(`open this page at ${atLocalhost.slice(7)}`);
    await visitor.press('Set up');
    await visitor.page.emulateMedia({ colorScheme: 'dark' });
    const picture = fileWith(await visitor.page.screenshot(), 'page.png');
    const scanned = execFileSync(toolPath('zbarimg'), ['--quiet', '--raw', '--nodbus', picture], {
      encoding: 'utf8',
    });
    const uri = new URL(scanned.trim());
    const secret = uri.searchParams.get('secret')!;
    expect(decodeURIComponent(uri.pathname)).toBe(`/Burrow:${login}`);
    await visitor.press('Back to sign-in security');
    await visitor.press('Set up');
    await visitor.submit('Turn on', { Code: 'abc' });
    expect(await visitor.error()).toBe('code: This code is wrong, or was used already.');
    expect((await visitor.text()).replaceAll(' ', '')).toContain(secret);
    await visitor.submit('Turn on', { Code: codeAt(secret) });
    const recoveryCodes = await visitor.page.locator('code').allInnerTexts();
    await visitor.open('/ui/account/totp');
    expect([recoveryCodes.length, await visitor.text()]).toEqual([
      10,
      expect.stringContaining('10 codes are left'),
    ]);

    await visitor.press('Sign out');
    await signIn(visitor, login);
    await visitor.field('Trust this browser for 30 days').check();
    await visitor.submit('Continue', { Code: codeAt(secret, Date.now() + STEP_MS) });
    await visitor.press('Sign out');
    await signIn(visitor, login);
    await visitor.press('Manage');
    expect(await visitor.text()).not.toContain('Turn off');
    await visitor.press('sign in again');
    await visitor.submit('Sign in', { [NAME]: login, Password: PASSWORD });
    await visitor.press('Use a recovery code');
    await visitor.submit('Continue', { 'Recovery code': recoveryCodes[0] });
    await visitor.press('End the trust in Chrome on Linux');
    await visitor.press('Turn off…');
    await visitor.press('Turn off');
    expect((await api.signIn(login)).status).toBe(200);
  });

  test('a provider and a mailed code lead to the factor, and on to where the user was going', async () => {
    const [user, person] = [await mailbox.verifiedUser(api), newPerson()];
    await api.send('POST', '/v1/identities', {
      token: user.token,
      json: await providers.prove(api, 'vk', person),
    });
    const { recoveryCodes, secret } = await turnOnTotp(api, user.token);
    const visitor = await Visitor.arrive(api.url);
    const entrance = `/ui/sign-in?${new URLSearchParams({ return_to: `${api.url}/ui/account/delete` })}`;
    await visitor.open(entrance);
    await visitor.press('Continue with VK');
    await inspect(visitor, 'factor');
    await visitor.submit('Continue', { Code: codeAt(secret, Date.now() + STEP_MS) });
    expect(pathAt(visitor)).toBe('/ui/account/delete');

    await visitor.page.context().clearCookies();
    await visitor.open(entrance);
    await visitor.press('Sign in with a mailed code');
    await visitor.submit('Send the code', { 'E-mail address': user.email });
    await visitor.submit('Sign in', { Code: 'wrong' });
    await inspect(visitor, 'mailed-code');
    await visitor.submit('Sign in', {
      Code: /\d{6}/.exec((await mailbox.next(user.email, /sign-in code/)).text)![0],
    });
    await api.shiftClock(5 * 60_000);
    await visitor.submit('Continue', { Code: recoveryCodes[0] });
    expect(await visitor.text()).toContain('That sign-in took too long');
    await api.shiftClock(0);
    await visitor.submit('Sign in', { [NAME]: user.login, Password: PASSWORD });
    await visitor.submit('Continue', { Code: recoveryCodes[0] });
    expect(pathAt(visitor)).toBe('/ui/account/delete');
    await mailbox.next(user.email, /recovery code was used/);
  });

  test('at localhost a passkey is added, signs in by autofill and by its button, and is all that an account needs', async () => {
    const [{ login }, visitor] = [await api.newUser(), await withAuthenticator()];
    await visitor.turn('off');
    await signIn(visitor, login);
    await api.shiftClock(16 * 60_000);
    await visitor.press('Manage');
    await visitor.press('sign in again');
    await visitor.submit('Sign in', { [NAME]: login, Password: PASSWORD });
    expect(visitor.page.url()).toBe(`${atLocalhost}/ui/account/security`);
    await visitor.turn('on');
    await visitor.submit('Add a passkey', { 'Name of a new passkey': '<img src=x> Laptop' });
    await visitor.page.getByRole('button', { name: 'Add a passkey' }).click();
    expect(await visitor.page.getByRole('alert').innerText()).toMatch(
      /has a passkey for your account already/,
    );
    await inspect(visitor, 'security');
    await visitor.press('Remove…');
    await visitor.press('Remove password');
    await visitor.press('Change the passkey <img src=x> Laptop');
    await visitor.press('Remove this passkey');
    expect(await visitor.text()).toContain('This is the only way to sign in');
    await inspect(visitor, 'passkey');

    await visitor.page.context().clearCookies();
    await visitor.page.goto('/ui/sign-in', { waitUntil: 'commit' });
    await visitor.page.waitForURL('**/ui/account');

    // The button takes over from an autofill that is waiting.
    await visitor.turn('off');
    await Promise.all([visitor.page.waitForResponse('**/passkey/options'), visitor.press('Sign out')]);
    await visitor.page.waitForLoadState('networkidle');
    await visitor.turn('on');
    await visitor.press('Use a passkey');
    expect(await visitor.text()).toContain(`Signed in as ${login}`);
  });

  test('a user whose role requires a factor enrols first, and an admin takes theirs to the console', async () => {
    const [{ login }, visitor] = [await api.newUser(), await withAuthenticator()];
    await adminOf(api).edit(login, { roles: ['staff', 'burrow:admin'] });
    providers.person = newPerson();
    // As some password managers do it: no autofill, and a copy of the answer whose methods throw.
    await visitor.page.addInitScript(`
      PublicKeyCredential.isConditionalMediationAvailable = undefined;
      const create = navigator.credentials.create.bind(navigator.credentials);
      const copy = (source, names) =>
        Object.setPrototypeOf(Object.fromEntries(names.map((name) => [name, source[name]])), Object.getPrototypeOf(source));
      navigator.credentials.create = async (options) => {
        const real = await create(options);
        return Object.defineProperty(copy(real, ['rawId']), 'response', { value: copy(real.response, ['clientDataJSON', 'attestationObject']) });
      };`);
    await signIn(
      visitor,
      login,
      `/ui/sign-in?${new URLSearchParams({ return_to: `${atLocalhost}/ui/account/delete` })}`,
    );
    const enrolment = visitor.page.url();
    await visitor.open('/ui/account/data');
    expect(await visitor.text()).toContain('Your account needs a second factor');
    await visitor.open(enrolment);
    await visitor.field('Name of a new passkey').pressSequentially('x'.repeat(70));
    await visitor.field('Current password').fill('not the password');
    await visitor.page.getByRole('button', { name: 'Add a passkey' }).click();
    expect(await visitor.page.getByRole('alert').innerText()).toBe('This password is wrong.');
    await visitor.submit('Add a passkey', { 'Current password': PASSWORD });
    expect(pathAt(visitor)).toBe('/ui/account/delete');

    await visitor.open('/ui/account/link/vk');
    await visitor.submit('Link VK', { 'Current password': PASSWORD });
    await visitor.press('Manage');
    await visitor.press('Set up');
    await inspect(visitor, 'totp');
    const secret = (await visitor.page.locator('code').innerText()).replaceAll(' ', '');
    await visitor.submit('Turn on', { Code: codeAt(secret) });
    await inspect(visitor, 'recovery-codes');

    await signIn(visitor, login, '/ui/admin');
    await visitor.submit('Continue', { Code: codeAt(secret, Date.now() + STEP_MS) });
    await visitor.press('Sign out');
    await visitor.press('Use a passkey');
    await visitor.open(`/ui/admin/users/${login}`);
    expect(await visitor.text()).toMatch(/10 recovery codes left[^]*\bx{64}\b/);
    await visitor.press('Remove all…');
    await visitor.press('Remove factors');
    expect([pathAt(visitor), (await adminOf(api).inspect(login)).factors.totp]).toEqual([
      '/ui/admin/sign-in',
      null,
    ]);
  });

  test("a page may run no script but Burrow's own", async () => {
    expect((await api.get('/ui/register')).headers['content-security-policy']).toMatch(
      /^default-src 'none';.*; script-src 'self'; connect-src 'self'$/,
    );
  });
});
