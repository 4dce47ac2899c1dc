import { adminOf } from '../support/admin.js';
import { PASSWORD, pathOf } from '../support/api.js';
import { describeWithRocks } from '../support/backends.js';
import { LOOKS, Visitor } from '../support/browser.js';
import { ADMIN_TOKEN, CHEAP_HASHES, type Service, startService } from '../support/burrow.js';
import { Cluster } from '../support/cluster.js';
import { kill, membersOf } from '../support/faults.js';
import { Mailbox } from '../support/mailbox.js';
import { Providers } from '../support/providers.js';
import { eventually, times } from '../support/scratch.js';
import { importUsers } from '../support/transfer.js';

const MARKUP = '"><img src=x onerror=alert(1)>';
const LONG_LOGIN = MARKUP + 'W'.repeat(200);

async function openConsole(api: Service) {
  const visitor = await Visitor.arrive(api.url);
  await visitor.open('/ui/admin');
  await visitor.submit('Open the console', { 'Admin token': ADMIN_TOKEN });
  return visitor;
}

describe('every page passes axe, fits a phone, and shows markup as text', () => {
  let api: Service;
  let mailbox: Mailbox;
  beforeAll(async () => {
    mailbox = await new Mailbox().open();
    api = await startService({
      ...CHEAP_HASHES,
      ...mailbox.settings,
      ...(await new Providers().start()).settings,
    });
  });

  test('the console with no users', async () => {
    const visitor = await openConsole(api);
    await visitor.inspect('console-empty');
    await visitor.press('Cluster');
    await visitor.inspect('console-embedded');
    await visitor.press('Sign out');
    await visitor.inspect('console-sign-in');
  });

  test('before signing in', async () => {
    const visitor = await Visitor.arrive(api.url);
    const user = await mailbox.verifiedUser(api);
    const pages = {
      'sign-in': 'sign-in',
      forgot: 'forgot',
      sent: 'forgot/sent',
      reset: `reset?token=${await mailbox.resetLink(api, user)}`,
      verify: `verify?token=${(await mailbox.unverifiedUser(api)).link}`,
      verified: 'verify/done',
      'dead-link': 'reset?token=x',
      missing: 'no/such/page',
      register: `register?error=${encodeURIComponent(MARKUP)}`,
    };
    for (const [name, path] of Object.entries(pages)) {
      await visitor.open(`/ui/${path}`);
      await visitor.inspect(name);
    }
    await visitor.submit('Create account', { Login: MARKUP, 'E-mail address': MARKUP, Password: PASSWORD });
    await visitor.inspect('register-refused');
  });

  test('the account, empty and with long names', async () => {
    const profile = { name: LONG_LOGIN, [LONG_LOGIN]: `</textarea>\n${MARKUP}`, roles: [LONG_LOGIN] };
    await api.register('alice');
    await api.register(LONG_LOGIN, { email: `${'w'.repeat(64)}@${'long.'.repeat(30)}example.com`, profile });
    await api.send('POST', '/login', {
      json: { login: LONG_LOGIN, password: PASSWORD },
      headers: { 'user-agent': LONG_LOGIN },
    });
    for (const [name, login] of Object.entries({ account: 'alice', 'account-long': LONG_LOGIN })) {
      const visitor = await Visitor.arrive(api.url);
      await visitor.open('/');
      await visitor.submit('Sign in', { 'Login or e-mail address': login, Password: PASSWORD });
      expect(await visitor.text()).toContain(login);
      await visitor.inspect(name);
      if (login === 'alice') continue;
      await visitor.press('Delete…');
      await visitor.inspect('delete');
      for (const step of ['Keep my account', 'Link VK']) await visitor.press(step);
      await visitor.inspect('link');
    }
  });

  test.each(['ru', 'de', 'es'])('in %s, on a phone', async (locale) => {
    const visitor = await Visitor.arrive(api.url, { locale });
    const [user, invited] = [await mailbox.verifiedUser(api), `invited-${locale}@example.com`];
    await adminOf(api).create({ login: `new-${locale}`, email: invited, invite: true });
    const reset = await mailbox.resetLink(api, await mailbox.verifiedUser(api));
    await api.patch(user.path, user.token, { email: `moved-${locale}@example.com` });
    await adminOf(api).edit(user.login, { roles: ['staff'] });
    const check = async (name: string) => {
      await visitor.inspect(`${locale}-${name}`, LOOKS.slice(1));
      const ownText = (await visitor.text()).replace(
        /\S*(user-|new-|@)\S*|Burrow|GitHub|Acme|Google|Facebook|VK|Chrome|Linux|JSON|UTC|staff|localhost\S+|QR|PIN/g,
        '',
      );
      expect(ownText).not.toMatch(locale === 'ru' ? /[a-z]/i : /\b(the|your|you|to)\b/i);
    };
    const visit = async (pages: Record<string, string>) => {
      for (const [name, path] of Object.entries(pages))
        await visitor.open(`/ui/${path}`).then(() => check(name));
    };
    const submit = async (fields: Record<string, string>) => {
      for (const [name, text] of Object.entries(fields))
        await visitor.page.locator(`[name=${name}]`).fill(text);
      await Promise.all([
        visitor.page.waitForEvent('load'),
        visitor.page.locator('main button').first().click(),
      ]);
    };
    await visit({
      forgot: 'forgot',
      sent: 'forgot/sent',
      reset: `reset?token=${reset}`,
      invitation: `reset?token=${(await mailbox.next(invited, /invited/)).token}`,
      verify: `verify?token=${(await mailbox.unverifiedUser(api)).link}`,
      verified: 'verify/done',
      revert: `revert?token=${(await mailbox.next(user.email, /changed/)).token}`,
      'dead-link': 'revert?token=x',
      missing: 'no/such/page',
      register: 'register',
    });
    await submit({ login: 'a', password: 'short' }).then(() => check('register-refused'));
    await visit({ 'sign-in': 'sign-in?done=reverted' });
    await submit({ login: user.login, password: PASSWORD }).then(() => check('account'));
    await visit({
      security: 'account/security',
      delete: 'account/delete',
      link: 'account/link/vk',
      'sign-out': 'sign-out',
    });
  });

  test('an admin signs in as themselves, invites a user, and edits them', async () => {
    await adminOf(api).create({ login: 'root', password: PASSWORD, roles: ['burrow:admin'] });
    const visitor = await Visitor.arrive(api.url);
    await visitor.open('/ui/admin');
    await visitor.submit('Sign in', { 'Login or e-mail address': 'root', Password: PASSWORD });
    await visitor.press('Add a user');
    await visitor.submit('Add the user', {
      Login: 'carol',
      'E-mail address': 'carol@example.com',
      Roles: 'a, b',
    });
    await mailbox.next('carol@example.com', /invited/);
    await visitor.inspect('console-invited');
    await visitor.press('Edit');
    await visitor.submit('Save', { Login: 'Caroline', 'Metadata, as JSON': '{plan' });
    expect(await visitor.error()).toMatch(/^metadata: Metadata is not valid JSON/);
    await adminOf(api).edit('carol', { roles: ['a'] });
    await visitor.submit('Save', { Roles: 'a, c', 'Metadata, as JSON': '{}' });
    expect(await visitor.error()).toMatch(/^roles: This was changed elsewhere in the meantime, to “a”/);
    await visitor.field('Roles').fill('a');
    await visitor.field('The address is verified').check();
    await visitor.submit('Save', { Login: 'Caroline', 'Metadata, as JSON': '{"plan": null}' });
    expect(await adminOf(api).inspect('caroline')).toMatchObject({
      roles: ['a'],
      emailVerified: true,
      metadata: { plan: null },
    });
    await visitor.open('/ui/admin?role=a&state=active');
    expect(await visitor.page.locator('tbody a').allInnerTexts()).toEqual(['Caroline']);
  });

  test('the console with users', async () => {
    await importUsers(
      await times(30, (n) => ({
        login: `member${n}`,
        email: `member${n}@example.com`,
        emailVerified: n % 4 > 0,
        disabled: n === 11,
      })),
      api.environment,
    );
    const visitor = await openConsole(api);
    await visitor.inspect('console-users');
    const pages = {
      'console-bad-search': `?role=${encodeURIComponent(MARKUP)}&q=${encodeURIComponent(MARKUP)}`,
      'console-new': '/new',
      'console-edit': '/users/member11/edit',
      'console-user': '/users/member11',
      'console-ban': '/users/member11/disable',
      'console-history': '/history',
      'console-ask': `/users${pathOf(LONG_LOGIN)}/delete`,
      'console-user-long': `/users${pathOf(LONG_LOGIN)}`,
    };
    for (const [name, path] of Object.entries(pages)) {
      await visitor.open(`/ui/admin${path}`);
      await visitor.inspect(name);
    }
    await visitor.press('Make a reset link');
    await visitor.inspect('console-link');
  });

  test.each(['ffd400', '001'])('with the colour %s and a long product name', async (BURROW_PRODUCT_COLOR) => {
    const branded = await startService({
      BURROW_PRODUCT_COLOR,
      BURROW_PRODUCT_NAME: `${MARKUP} of a very long company name`,
    });
    const visitor = await Visitor.arrive(branded.url);
    await visitor.open('/');
    await visitor.inspect(`brand-${BURROW_PRODUCT_COLOR}`);
  });
});

describeWithRocks('the picture of a cluster', () => {
  test('shows each leader and replica, and what is down', async () => {
    const cluster = await Cluster.prepare().up();
    const api = await cluster.serve();
    await importUsers(await times(500, (n) => ({ login: `u${n}` })), api.environment);
    const visitor = await openConsole(api);
    const shows = (pattern: RegExp) =>
      eventually(async () => {
        await visitor.open('/ui/admin/cluster');
        expect((await visitor.text()).replace(/\s+/g, ' ')).toMatch(pattern);
      });
    const [first, second] = [await membersOf(cluster, 's1'), await membersOf(cluster, 's2')];
    await shows(
      new RegExp(
        `Users 500 .* s1 Healthy ${first.leader.name} Leader, serving \\S+ ${first.replica.name} Replica, in sync \\S+ Buckets 150 Users \\d+ Memory \\d+ of 512 MB`,
      ),
    );
    await visitor.inspect('console-cluster');

    await Promise.all([first.replica, second.leader, second.replica].map((instance) => kill(instance)));
    await shows(
      /leave out the shards that are down.* s1 1 of 2 copies .* Replica, down .* s2 Down .*, down .*, down/,
    );
    await visitor.inspect('console-cluster-down');
  });
});
