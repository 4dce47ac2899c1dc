import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { bucketOfHash, mpcrc32 } from '../../src/tarantool/index.js';
import { clusterSettings, describeWithRocks } from '../support/backends.js';
import { ADMIN_TOKEN, CHEAP_HASHES, runBurrow, type Service } from '../support/burrow.js';
import { Cluster } from '../support/cluster.js';
import {
  expectEachBucketOnce,
  expectHealed,
  expectNothingLost,
  kill,
  membersOf,
  slowTest,
  startWorkload,
  userOn,
} from '../support/faults.js';
import { binOf, copyOfBurrow } from '../support/installation.js';
import { eventually, scratchDirectory, times } from '../support/scratch.js';

const CUT_TRANSFER = `
  local message, arrives = ...
  local storage, count = require('vshard').storage, 0
  local receive = storage.bucket_recv
  storage.internal.errinj.ERRINJ_RECOVERY_PAUSE = true
  storage.bucket_recv = function(...)
    count = count + 1
    if count < message then return receive(...) end
    storage.bucket_recv = receive
    if arrives then receive(...) end
    error('cut off')
  end
  return box.info.cluster.uuid`;

describeWithRocks('growth:', () => {
  let root: string;
  let cluster: Cluster;
  let api: Service;
  beforeAll(async () => {
    root = copyOfBurrow();
    cluster = await Cluster.prepare({ BURROW_CLUSTER_BUCKETS: '1200' }, binOf(root)).up();
    api = await cluster.serve(CHEAP_HASHES);
  });

  const shardStats = async () => (await api.get('/v1/admin/stats', ADMIN_TOKEN)).body.shards;
  const untilBucketsReach = (name: string) =>
    eventually(async () =>
      expect((await shardStats()).find((shard: any) => shard.name === name).buckets).toBeGreaterThan(0),
    );

  test('a migration reaches a replica, and a whole shard, that were down when it ran', async () => {
    const [s1, s2] = [await membersOf(cluster, 's1'), await membersOf(cluster, 's2')];
    await kill(s1.replica, s2.replica, s2.leader);
    writeFileSync(
      join(root, 'cluster/migrations/9999_probe.lua'),
      "return { up = function() box.schema.space.create('_probe', { if_not_exists = true }) end }",
    );
    const hasProbe = (instance: { uri: string }) => cluster.eval(instance, 'return box.space._probe ~= nil');
    expect(await runBurrow(['migrate'], clusterSettings(cluster.dataDir))).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('Shard s2 is not migrated'),
    });
    expect(await hasProbe(s1.leader)).toBe(true);

    await cluster.up();
    for (const instance of [s1.replica, s2.leader, s2.replica]) expect(await hasProbe(instance)).toBe(true);
  });

  test('a shard is added under load, with backups running', async () => {
    const users = await times(200, () => api.newUser());
    const workload = await startWorkload(cluster, [api]);
    const adding = cluster.run('add-shard');
    await untilBucketsReach('s3');

    const file = join(scratchDirectory(), 'backup');
    expect((await runBurrow(['backup', file], clusterSettings(cluster.dataDir))).code).toBe(0);
    const logins = readFileSync(file, 'utf8')
      .trim()
      .split('\n')
      .flatMap((line) => JSON.parse(line).user?.login ?? []);
    expect(logins).toEqual(expect.arrayContaining(users.map(({ login }) => login)));
    expect(new Set(logins).size).toBe(logins.length);

    const { code, stdout } = await adding;
    expect([code, stdout]).toEqual([
      0,
      expect.stringMatching(/Adding shard s3.*Buckets: s1 400, s2 400, s3 400\n/s),
    ]);
    await expectNothingLost(workload);
    expect(workload.outages).toEqual([]);
    for (const { path, token } of users) expect((await api.get(path, token)).status).toBe(200);
    expect((await shardStats())[2].users).toBeGreaterThan(0);
    expect(
      await cluster.eval((await membersOf(cluster, 's3')).replica, 'return box.space._probe ~= nil'),
    ).toBe(true);
    await expectHealed(cluster);
  });

  /** The receiver's own recovery is held back until `resume`, so that the sender settles its side first. */
  async function cutTransfer(message: number, arrives: boolean) {
    const leaders = {
      s1: (await membersOf(cluster, 's1')).leader,
      s2: (await membersOf(cluster, 's2')).leader,
    };
    const user = await userOn('s1', cluster, api);
    const bucket = bucketOfHash(mpcrc32(user.login), 1200);
    const destination = await cluster.eval(leaders.s2, CUT_TRANSFER, [message, arrives]);
    const send = 'return require("vshard").storage.bucket_send(...) == true';
    expect(await cluster.eval(leaders.s1, send, [bucket, destination])).toBe(false);
    return {
      user,
      stateOn: (shard: 's1' | 's2') =>
        cluster.eval(leaders[shard], 'return (box.space._bucket:get(...) or { status = "gone" }).status', [
          bucket,
        ]),
      resume: () =>
        cluster.eval(leaders.s2, 'require("vshard").storage.internal.errinj.ERRINJ_RECOVERY_PAUSE = false'),
    };
  }

  test.each([
    ['before the rows arrive', 1, false, 's1'],
    ['after the rows arrived', 1, true, 's1'],
    ['before the last message arrives', 2, false, 's2'],
    ['after the last message arrived', 2, true, 's2'],
  ] as const)(
    'a transfer that is cut off %s leaves the bucket on one shard',
    async (_, message, arrives, owner) => {
      const { user, stateOn, resume } = await cutTransfer(message, arrives);
      if (owner === 's2') await eventually(async () => expect(await stateOn('s1')).toBe('gone'));
      await resume();

      await eventually(async () => expect(await stateOn(owner)).toBe('active'));
      await expectEachBucketOnce(cluster, 1200);
      expect((await api.get(user.path, user.token)).status).toBe(200);
    },
  );

  slowTest('"up" does not call a cluster whole while a bucket stays half-moved', async () => {
    const { stateOn, resume } = await cutTransfer(2, false);
    const stateAfterUp = cluster.up().then(() => stateOn('s2'));
    await sleep(8000);
    await resume();
    expect(await stateAfterUp).toBe('active');
  });

  slowTest.each([
    ['the receiving', 's4', 's4'],
    ['a sending', 's5', 's1'],
  ])('%s leader is killed while buckets move', async (_, added, victim) => {
    const workload = await startWorkload(cluster, [api]);
    const adding = cluster.run('add-shard');
    await untilBucketsReach(added);
    const { leader, replica } = await membersOf(cluster, victim);
    await kill(leader);
    await eventually(async () => expect((await membersOf(cluster, victim)).leader.name).toBe(replica.name));
    await expectEachBucketOnce(cluster, 1200);
    await cluster.up();
    // It gives up if the kill came while it was still waiting for the instances; the buckets move all the same.
    await adding;

    await eventually(async () => {
      const counts = (await shardStats()).map(({ buckets }: any) => buckets);
      expect(Math.max(...counts) - Math.min(...counts)).toBeLessThan(8);
      expect(counts.reduce((a: number, b: number) => a + b)).toBe(1200);
    }, 90_000);
    await expectNothingLost(workload);
    await expectHealed(cluster);
  });

  slowTest.each([
    ['a sending', 's6', 's1'],
    ['the receiving', 's7', 's7'],
  ])('%s replica is killed: all buckets are served, and no more move', async (_, added, victim) => {
    const workload = await startWorkload(cluster, [api]);
    const adding = cluster.run('add-shard');
    await eventually(async () => expect((await membersOf(cluster, added)).leader.buckets).toBeDefined());
    const { replica } = await membersOf(cluster, victim);
    await untilBucketsReach(added);
    await kill(replica);
    await expectEachBucketOnce(cluster, 1200);
    const share = async () => (await membersOf(cluster, victim)).leader.buckets;
    const before = await share();
    await workload.progress(victim === added ? 's1' : victim, 1000);
    expect(await share()).toBe(before);
    expect(workload.outages).toEqual([]);

    await cluster.up();
    await adding;
    await expectNothingLost(workload);
    await expectHealed(cluster);
  });
});
