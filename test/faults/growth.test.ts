import { cpSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { clusterSettings, describeWithRocks } from '../support/backends.js';
import { ADMIN_TOKEN, CHEAP_HASHES, runBurrow, type Service } from '../support/burrow.js';
import { Cluster } from '../support/cluster.js';
import {
  expectHealed,
  expectNothingLost,
  kill,
  membersOf,
  slowTest,
  startWorkload,
} from '../support/faults.js';
import { eventually, scratchDirectory, times } from '../support/scratch.js';

/** An installation of its own, to which a migration can be added. */
function copyOfBurrow() {
  const root = scratchDirectory();
  for (const name of ['bin', 'dist', 'cluster', 'package.json'])
    cpSync(name, join(root, name), { recursive: true });
  symlinkSync(resolve('node_modules'), join(root, 'node_modules'));
  return root;
}

describeWithRocks('growth:', () => {
  let root: string;
  let cluster: Cluster;
  let api: Service;
  beforeAll(async () => {
    root = copyOfBurrow();
    cluster = await Cluster.prepare({ BURROW_CLUSTER_BUCKETS: '1200' }, join(root, 'bin/burrow.cjs')).up();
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
      "return { up = function() box.schema.space.create('probe', { if_not_exists = true }) end }",
    );
    const hasProbe = (instance: { uri: string }) => cluster.eval(instance, 'return box.space.probe ~= nil');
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
      await cluster.eval((await membersOf(cluster, 's3')).replica, 'return box.space.probe ~= nil'),
    ).toBe(true);
    await expectHealed(cluster);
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
});
