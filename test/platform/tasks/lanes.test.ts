import { adminOf } from '../../support/admin.js';
import { uniqueLogin } from '../../support/api.js';
import { onBothStores } from '../../support/backends.js';
import { CHEAP_HASHES } from '../../support/burrow.js';
import { Mailbox, uniqueEmail } from '../../support/mailbox.js';
import { eventually, times } from '../../support/scratch.js';

onBothStores('lanes', (start) => {
  test('invitations and confirmations that hang hold up neither a reset nor a sign-in code', async () => {
    const mailbox = await new Mailbox().open();
    const api = await start({ ...CHEAP_HASHES, ...mailbox.settings, BURROW_EMAIL_SIGN_IN: 'true' });
    const user = await mailbox.verifiedUser(api);
    let release = () => {};
    const released = new Promise<void>((resolve) => (release = resolve));
    mailbox.onRecipient = (address) => (address === user.email ? undefined : released);
    const create = async (invite: boolean) => {
      const email = uniqueEmail();
      const fields = invite ? { invite } : { password: 'a password of some length' };
      expect((await adminOf(api).create({ login: uniqueLogin(), email, ...fields })).status).toBe(201);
      return email;
    };

    // Each is more than a queue has under way, on either shard.
    const held = await times(24, () => create(true));
    const ordinary = uniqueEmail();
    mailbox.onRecipient = (address) => ([user.email, ordinary].includes(address) ? undefined : released);
    await mailbox.unverifiedUser(api, ordinary);
    held.push(...(await times(24, () => create(false))));

    await mailbox.resetLink(api, user);
    expect((await api.post('/v1/login/email', { email: user.email })).status).toBe(202);
    await mailbox.next(user.email, /code/i);
    expect(await api.queuedTasks()).toBeGreaterThanOrEqual(held.length);

    release();
    await eventually(() =>
      expect(held.filter((email) => mailbox.subjectsFor(email).length !== 1)).toEqual([]),
    );
  });
});
