import { adminOf } from '../../support/admin.js';
import { pathOf, uniqueLogin } from '../../support/api.js';
import { describeWithRocks } from '../../support/backends.js';
import { ADMIN_TOKEN, CHEAP_HASHES } from '../../support/burrow.js';
import { Cluster } from '../../support/cluster.js';
import { freeze, membersOf, shardMap, userOn, wake } from '../../support/faults.js';
import { Mailbox, uniqueEmail } from '../../support/mailbox.js';
import { Receiver } from '../../support/receiver.js';
import { drawUntil, eventually, times } from '../../support/scratch.js';

describeWithRocks('while a shard is frozen', () => {
  test("another's events and mail go out", async () => {
    const [cluster, receiver, mailbox] = await Promise.all([
      Cluster.prepare().up(),
      new Receiver().open(),
      new Mailbox().open(),
    ]);
    const api = await cluster.serve({ ...CHEAP_HASHES, ...receiver.settings(), ...mailbox.settings });
    const email = uniqueEmail();
    const [user, other] = [await userOn('s1', cluster, api, { email }), await userOn('s2', cluster, api)];
    const { leader, replica } = await membersOf(cluster, 's2');
    // Each given-up address leaves a task, which may need the frozen shard.
    const shardOf = await shardMap(cluster);
    const leaving = await times(40, () => drawUntil(uniqueLogin, (login) => shardOf(login) === 's1'));
    for (const login of leaving)
      await adminOf(api).create({ login, email: uniqueEmail(), emailVerified: true });
    [leader, replica].forEach(freeze);
    try {
      await times(40, (n) => api.send('DELETE', pathOf(leaving[n]), { token: ADMIN_TOKEN }));
      await times(1000, (n) => api.patch(user.path, user.token, { profile: { n } }));
      await mailbox.resetLink(api, { ...user, email });
      // Too many to arrive at all, if each batch waited for the frozen shard.
      await eventually(() => expect(new Set(receiver.posts.map(({ id }) => id)).size).toBeGreaterThan(1000));
    } finally {
      [leader, replica].forEach(wake);
    }
    await eventually(async () =>
      expect((await api.patch(other.path, other.token, { profile: { a: 1 } })).status).toBe(200),
    );
    await eventually(() => expect(receiver.typesOf(other)).toEqual(['created', 'updated']));
  }, 120_000);
});
