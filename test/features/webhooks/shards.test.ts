import { adminOf } from '../../support/admin.js';
import { pathOf, uniqueLogin } from '../../support/api.js';
import { describeWithRocks } from '../../support/backends.js';
import { ADMIN_TOKEN, CHEAP_HASHES, type Service } from '../../support/burrow.js';
import { Cluster } from '../../support/cluster.js';
import { freeze, membersOf, shardMap, userOn, wake } from '../../support/faults.js';
import { Mailbox, uniqueEmail } from '../../support/mailbox.js';
import { manageWebhooks, Receiver } from '../../support/receiver.js';
import { drawUntil, eventually, times } from '../../support/scratch.js';

describeWithRocks('on a cluster', () => {
  let cluster: Cluster;
  let receiver: Receiver;
  let mailbox: Mailbox;
  let api: Service;
  beforeAll(async () => {
    [cluster, receiver, mailbox] = await Promise.all([
      Cluster.prepare().up(),
      new Receiver().open(),
      new Mailbox().open(),
    ]);
    api = await cluster.serve({ ...CHEAP_HASHES, ...receiver.settings(), ...mailbox.settings });
  }, 120_000);

  test('a pause reaches every shard, and keeps its expired events from the sweeper', async () => {
    const { answer } = receiver;
    receiver.answer = (response) => response.writeHead(410).end();
    await userOn('s2', cluster, api);
    const { leader } = await membersOf(cluster, 's1');
    await eventually(async () =>
      expect(
        await cluster.eval(leader, 'return box.space.subscriptions:select()[1].holds.paused.is_on'),
      ).toBe(true),
    );
    const user = await userOn('s1', cluster, api);
    const first = 'box.space.deliveries:select()[1]';
    await cluster.eval(leader, `box.space.deliveries:update(${first}.id, {{'=', 'expires_at', 1}})`);
    await eventually(async () =>
      expect(await cluster.eval(leader, `return ${first}.expires_at`)).toBeGreaterThan(Date.now()),
    );
    receiver.answer = answer;
    await manageWebhooks(api, 'POST', `/${receiver.name}/resume`);
    await receiver.drained(api);
    expect(receiver.typesOf(user)).toEqual(['created']);
  });

  test("a shard's events and mail go out while another is frozen", async () => {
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
      await eventually(() =>
        expect(
          new Set(
            receiver.posts.filter(({ event }) => event.data.user.uuid === user.uuid).map(({ id }) => id),
          ).size,
        ).toBe(1001),
      );
    } finally {
      [leader, replica].forEach(wake);
    }
    await eventually(async () =>
      expect((await api.patch(other.path, other.token, { profile: { a: 1 } })).status).toBe(200),
    );
    await eventually(() => expect(receiver.typesOf(other)).toEqual(['created', 'updated']));
  }, 120_000);
});
