import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { ADMIN_TOKEN, expectProblem } from '../support/api.js';
import { describeWithRocks } from '../support/backends.js';
import { CHEAP_HASHES, runBurrow, type Service } from '../support/burrow.js';
import { Cluster } from '../support/cluster.js';
import {
  backEndOf,
  callAs,
  extensionWith,
  migration,
  resultOf,
  WITH_EXTENSION,
} from '../support/extensions.js';
import {
  expectEachBucketOnce,
  expectHealed,
  kill,
  loseLeaderBehindPausedReplica,
  membersOf,
  userOn,
} from '../support/faults.js';
import { eventually, times } from '../support/scratch.js';

describeWithRocks('an extension on a cluster in trouble', () => {
  const folder = extensionWith();
  let cluster: Cluster;
  let api: Service;
  beforeAll(async () => {
    cluster = await Cluster.prepare({ ...WITH_EXTENSION, BURROW_EXTENSION: folder }).up();
    api = await cluster.serve(CHEAP_HASHES);
  });
  /** Rows that moved would miss the migration, or get it twice. */
  async function expectNoMoveBetweenMigrations() {
    const [{ leader: sender }, { leader: receiver }] = [
      await membersOf(cluster, 's1'),
      await membersOf(cluster, 's3'),
    ];
    const record = 'box.space.burrow_extension_migrations';
    const row = await cluster.eval(receiver, `return ${record}:delete('0002_more.lua')`);
    const send = `local _, failure = vshard.storage.bucket_send(box.space._bucket.index.status:min('active').id, ...)
      return failure and failure.message`;
    expect(
      await cluster.eval(sender, send, [await cluster.eval(receiver, 'return box.info.cluster.uuid')]),
    ).toMatch(/at 0001_spaces.lua, and the sender's at 0002_more.lua/);
    await cluster.eval(receiver, `${record}:insert(...)`, [row]);
    await expectEachBucketOnce(cluster, 300);
  }
  const warnings = async () => (await cluster.run('status')).stdout;

  test("acknowledged writes survive a leader's death and an added shard, each once, and every walk finds them", async () => {
    const { slots, pets } = await backEndOf(api);
    const users = await times(16, async () => ({
      ...(await api.newUser()),
      points: 0,
      pets: [] as string[],
    }));
    const still = await times(200, (n) => slots.save({ clinic: n, number: 0, town: 'Still' }));
    const [saved, violations] = [[] as number[], [] as unknown[]];
    let [isRunning, walks] = [true, 0];

    const insist = async (user: any, name: string, args: object) => {
      for (const key = randomUUID(); ; await sleep(20)) {
        const reply = await callAs(api, user, name, args, key);
        if (reply.status !== 503) return reply.body.result ?? violations.push(reply.body);
      }
    };
    const live = async (user: (typeof users)[number]) => {
      for (; isRunning; await sleep(20)) {
        const id = randomUUID();
        await insist(user, 'add_pet', { id });
        user.pets.push(id);
        const points = await insist(user, 'add_points', { points: 1 });
        if (points !== ++user.points) violations.push({ points, expected: user.points });
      }
    };
    const outage = (error: any) => void (error.statusCode === 503 || violations.push(error));
    const save = async () => {
      for (let clinic = 1000; isRunning; clinic++)
        await slots.insert({ clinic, number: 1, town: 'New' }).then(() => saved.push(clinic), outage);
    };
    const walk = async () => {
      for (; isRunning; await sleep(20)) {
        const found: number[] = [];
        const collect = async () => {
          for await (const { clinic } of slots.streamBy('town', 'Still', { limit: 60 })) found.push(clinic);
          if (found.join() !== still.map(({ clinic }) => clinic).join()) violations.push({ found });
          walks++;
        };
        await collect().catch(outage);
      }
    };
    const running = Promise.all([...users.map(live), save(), walk()]);
    const progress = async () => {
      const before = users.map(({ points }) => points);
      await eventually(
        () => expect(users.every(({ points }, at) => points > before[at] + 3)).toBe(true),
        40_000,
      );
    };
    try {
      await progress();
      await loseLeaderBehindPausedReplica(cluster, 's1');
      await progress();
      await cluster.up();
      const walksBefore = walks;
      expect(await cluster.run('add-shard')).toMatchObject({ code: 0 });
      expect(walks).toBeGreaterThan(walksBefore);
      await progress();
    } finally {
      isRunning = false;
      await running;
    }

    expect(violations).toEqual([]);
    for (const user of users) {
      expect((await resultOf(callAs(api, user, 'list_pets'))).sort()).toEqual(user.pets.sort());
      expect(await resultOf(callAs(api, user, 'add_points', { points: 0 }))).toBe(user.points);
    }
    expect((await slots.findBy('town', 'New')).map(({ clinic }) => clinic)).toEqual(
      expect.arrayContaining(saved),
    );
    const acknowledged = users.reduce((sum, user) => sum + user.pets.length, 0);
    expect(await pets.findBy('primary', {})).toHaveLength(acknowledged);
    expect(await api.metric('burrow_shard_extension_rows{shard="s3",space="slots"}')).toBeGreaterThan(0);
    await expectEachBucketOnce(cluster, 300);
    await expectHealed(cluster);
    process.stderr.write(
      `  ${2 * acknowledged + saved.length} acknowledged, none lost; ${walks} whole walks\n`,
    );
  }, 180_000);

  test("another version shows in the status, and an edited migration stops one shard's procedures and no sign-in", async () => {
    const [user, other] = [await userOn('s2', cluster, api), await userOn('s1', cluster, api)];
    const { replica } = await membersOf(cluster, 's2');
    const first = 'migrations/0001_spaces.lua';
    await kill(replica);
    extensionWith({ 'init.lua': (text) => `${text} oops` }, folder, folder);
    expect(await cluster.run('up')).toMatchObject({
      code: 1,
      stderr: expect.stringMatching(/is broken: .*init.lua:\d+/),
    });
    extensionWith(
      { 'init.lua': (text) => text.replace(' oops', ''), [first]: (text) => `${text}-- edited\n` },
      folder,
      folder,
    );
    await cluster.startAlone(replica);
    await expectHealed(cluster);
    expect(await warnings()).toMatch(
      new RegExp(`EXTENSION[^]*different versions of the extension: .*\\w{8} on ${replica.name}[;.]`),
    );
    expect(await api.metric('burrow_cluster_extension_versions')).toBe(2);

    expect(await cluster.run('promote', replica.name)).toMatchObject({ code: 0 });
    await eventually(async () =>
      expect(await warnings()).toMatch(/runs no procedure .*0001_spaces.lua was edited/),
    );
    expectProblem(await callAs(api, user, 'list_pets'), 503, 'unavailable');
    expect([(await api.signIn(user.login)).status, await resultOf(callAs(api, other, 'list_pets'))]).toEqual([
      200,
      [],
    ]);

    const added = migration(
      `box.space.pets:create_index('both', { parts = { 'species', 'user' }, unique = false })`,
    );
    extensionWith(
      { [first]: (text) => text.replace('-- edited\n', ''), 'migrations/0002_more.lua': added },
      folder,
      folder,
    );
    const { stdout } = await runBurrow(['migrate'], api.environment);
    expect(stdout.trim().split('\n')).toEqual(
      ['s1', 's2', 's3'].map((name) => `${name}: applied extension/0002_more.lua`),
    );
    await expectNoMoveBetweenMigrations();
    await resultOf(callAs(api, user, 'add_pet', { id: randomUUID(), species: 'newt' }));
    expect(await (await backEndOf(api)).pets.findBy('both', 'newt')).toMatchObject([{ user: user.uuid }]);
    expect((await api.send('DELETE', user.path, { token: ADMIN_TOKEN })).status).toBe(200);
    expect((await cluster.run('up')).stdout).toContain('do not run the extension as it is now');
  }, 120_000);
});
