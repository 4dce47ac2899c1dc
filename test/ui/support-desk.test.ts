// A day at the desk: each customer cannot get in, and staff have only the console.

import { adminOf } from '../support/admin.js';
import { PASSWORD, uniqueLogin } from '../support/api.js';
import { onTheFullestStore } from '../support/backends.js';
import { Visitor } from '../support/browser.js';
import { BEHIND_PROXY, CHEAP_HASHES, from, newAddress, type Service } from '../support/burrow.js';
import { turnOnTotp } from '../support/factors.js';
import { Mailbox, uniqueEmail } from '../support/mailbox.js';
import { eventually } from '../support/scratch.js';

const HOSTILE = '<img src=x onerror=alert(1)>';
const PHONE = [{ name: 'phone', colorScheme: 'dark', width: 390 }] as const;

onTheFullestStore('the support desk', (start) => {
  let api: Service;
  let mailbox: Mailbox;
  beforeAll(async () => {
    mailbox = await new Mailbox().open();
    api = await start({
      ...CHEAP_HASHES,
      ...BEHIND_PROXY,
      ...mailbox.settings,
      BURROW_REQUIRE_VERIFIED_EMAIL: 'true',
      BURROW_GUESS_LIMIT: '2',
      BURROW_ADDRESS_GUESS_LIMIT: '3/1h',
    });
  });

  async function customer(fields: object = {}) {
    const [login, email, family] = [uniqueLogin(), uniqueEmail(), uniqueLogin('Ñúñez').replace('-', '')];
    const user = {
      login,
      email,
      emailVerified: true,
      password: PASSWORD,
      profile: { name: `Zoë ${family}` },
      ...fields,
    };
    expect((await adminOf(api).create(user)).status).toBe(201);
    return { login, email, spoken: `zoe nunez${family.slice(5, 13)}`, address: newAddress() };
  }
  type Customer = Awaited<ReturnType<typeof customer>>;

  const signIn = ({ login, address }: Customer, password = PASSWORD) =>
    api.send('POST', '/login', { json: { login, password }, headers: from(address) });

  async function deskOf(role: string) {
    const [{ login }, visitor] = [
      await customer({ roles: [role] }),
      await Visitor.arrive(api.url, { viewport: { width: 390, height: 800 } }),
    ];
    await visitor.open('/ui/admin');
    await visitor.submit('Sign in', { 'Login or e-mail address': login, Password: PASSWORD });
    const answer = () => visitor.page.getByRole('region', { name: 'Can they sign in?' }).innerText();
    async function find({ spoken, login }: Customer) {
      await visitor.press('Users');
      await visitor.submit('Search', { 'Search for': spoken });
      await visitor.press(login);
      return answer();
    }
    return { visitor, find, answer, login };
  }

  test('support finds each by their name, sees why, and lets them in', async () => {
    const { visitor, find, answer, login } = await deskOf('burrow:support');
    expect(await visitor.page.locator('header').innerText()).toContain(`${login}, support`);

    const forgetful = await customer();
    for (const guess of ['wrong once', 'wrong twice']) await signIn(forgetful, guess);
    expect(await find(forgetful)).toContain('Locked out');
    await visitor.inspect('desk-locked', PHONE);
    await visitor.press('Unlock');
    await visitor.press('Mail a reset link');
    await api.post('/v1/password/reset', {
      token: (await mailbox.next(forgetful.email, /Reset/)).token,
      password: 'a new password',
    });
    expect((await signIn(forgetful, 'a new password')).status).toBe(200);

    const atOffice = await customer();
    for (const colleague of [1, 2, 3]) await signIn({ ...atOffice, login: uniqueLogin(String(colleague)) });
    expect((await signIn(atOffice)).status).toBe(429);
    expect(await find(atOffice)).toContain('IP address over its limit');
    await visitor.press(`Lift the limit of ${atOffice.address}`);
    expect((await signIn(atOffice)).status).toBe(200);

    const unverified = await customer({ emailVerified: false });
    await mailbox.next(unverified.email, /Confirm/);
    expect(await find(unverified)).toContain('Address not verified');
    await visitor.press('Mail a verification link');
    await api.post('/v1/email/verify', { token: (await mailbox.next(unverified.email, /Confirm/)).token });
    expect((await signIn(unverified)).status).toBe(200);

    const expired = await customer({ expiresAt: '2020-01-01' });
    expect(await find(expired)).toMatch(/Expired[^]*Only a manager can change that/);

    const withoutPhone = await customer();
    await turnOnTotp(api, (await signIn(withoutPhone)).body.authToken);
    await find(withoutPhone);
    await visitor.press('Remove the authenticator app');
    await visitor.press('Remove factor');
    expect((await signIn(withoutPhone)).status).toBe(200);

    await visitor.press('Disable…');
    await visitor.submit('Disable user', { Reason: HOSTILE, 'Ends on': '2099-03-01' });
    expect(await answer()).toMatch(/Banned\s+Disabled until 1 Mar 2099.*The reason: <img/);
    await visitor.press('History');
    await visitor.submit('Show', { By: login });
    expect(await visitor.text()).toMatch(
      new RegExp(`Account disabled · ${withoutPhone.login}\\s+Reason: <img[^]*Authenticator app removed`),
    );
    await visitor.inspect('desk-history');
    await visitor.press(withoutPhone.login);
    await visitor.press('Lift the ban');
    expect([await answer(), (await signIn(withoutPhone)).status]).toEqual([
      expect.stringContaining('Nothing stops a sign-in'),
      200,
    ]);
  });

  test('a manager lifts a ban and an expiry, each by its own button', async () => {
    const { visitor, find } = await deskOf('burrow:manager');
    const expired = await customer({ expiresAt: '2020-01-01' });
    await adminOf(api).send('POST', `/${expired.login}/disable`);
    expect(await find(expired)).toMatch(/Banned[^]*Expired/);
    await visitor.press('Lift the ban');
    expect(await adminOf(api).blockers(expired.login)).toEqual([{ code: 'expired' }]);
    await visitor.press('Lift the expiry');
    expect((await signIn(expired)).status).toBe(200);
  });

  test('a manager corrects the address of an invitation that has bounced', async () => {
    const { visitor, find } = await deskOf('burrow:manager');
    const [wrong, right] = [uniqueEmail(), uniqueEmail()];
    mailbox.onRecipient = (to) =>
      to === wrong ? Object.assign(new Error(`5.1.1 ${HOSTILE}`), { responseCode: 550 }) : undefined;
    const invited = await customer({ email: wrong, emailVerified: false, password: undefined, invite: true });
    await eventually(async () => expect(await adminOf(api).blockers(invited.login)).toHaveLength(2));
    expect(await find(invited)).toMatch(/Only invited[^]*Mail bounced[^]*5\.1\.1 <img/);
    await visitor.inspect('desk-bounced');
    await visitor.press('Correct the address');
    await visitor.submit('Save', { 'E-mail address': right });
    await api.post('/v1/password/reset', {
      token: (await mailbox.next(right, /invit/i)).token,
      password: PASSWORD,
    });
    expect((await signIn(invited)).status).toBe(200);
  });

  test('at 390 px, no word of the navigation or of a table is broken', async () => {
    const { visitor } = await deskOf('burrow:admin');
    for (const place of ['Users', 'Cluster', 'Clients']) {
      await visitor.press(place);
      const broken = await visitor.page
        .evaluate(`[...document.querySelectorAll('nav a, header button, th, time')].flatMap((element) => {
        const text = element.firstChild;
        return [...(text?.data ?? '').matchAll(/\\w+/g)].filter(({ 0: word, index }) => {
          const range = new Range();
          range.setStart(text, index);
          range.setEnd(text, index + word.length);
          return range.getClientRects().length > 1;
        }).map(([word]) => word);
      })`);
      expect([place, broken]).toEqual([place, []]);
      await visitor.inspect(`desk-${place.toLowerCase()}`, PHONE);
    }
  });
});
