import { describeWithRocks } from '../support/backends.js';
import { CHEAP_HASHES } from '../support/burrow.js';
import { Cluster } from '../support/cluster.js';
import {
  describeSlow,
  expectEachBucketOnce,
  expectHealed,
  expectNothingLost,
  membersOf,
  startWorkload,
} from '../support/faults.js';
import { eventually } from '../support/scratch.js';
import { describeFrom, describeWithNewerForCluster, goBack, NEWER_TARANTOOLS } from '../support/versions.js';

describeSlow('a newer Tarantool:', () =>
  describeWithNewerForCluster('a cluster that moves to it', () => {
    const [{ PATH, series } = { PATH: '', series: '' }] = NEWER_TARANTOOLS;

    test('in the rolling order, under load, goes on and can grow', async () => {
      const cluster = await Cluster.prepare().up();
      const newer = new Cluster(cluster.dataDir, { ...cluster.environment, PATH });
      const workload = await startWorkload(cluster, [await cluster.serve(CHEAP_HASHES)]);
      const upgrade = async (instance: { name: string }) => {
        await cluster.signal(instance, 'SIGTERM');
        // Any other instance that had died would be started here too.
        expect(await newer.run('up')).toMatchObject({
          code: 0,
          stdout: expect.stringMatching(`^Started ${instance.name}\n${instance.name}: The data moves`),
        });
        await Promise.all([workload.progress('s1'), workload.progress('s2')]);
      };
      const shards = [await membersOf(cluster, 's1'), await membersOf(cluster, 's2')];
      for (const instance of [{ name: 'stateboard' }, ...shards.map(({ replica }) => replica)])
        await upgrade(instance);
      for (const { leader, replica } of shards) {
        expect(await newer.run('promote', replica.name)).toMatchObject({ code: 0 });
        await workload.progress(leader.replicaset!);
        await expectHealed(cluster);
        await upgrade(leader);
      }
      await upgrade({ name: 'router' });
      for (const command of [['add-shard'], ['replace', 's1-a']])
        expect(await newer.run(...command)).toMatchObject({ code: 0 });
      await expectNothingLost(workload);
      await expectEachBucketOnce(cluster, 300);
      await expectHealed(cluster);
      await cluster.run('down');
    }, 240_000);

    test('all at once can go back to its copies', async () => {
      const cluster = await Cluster.prepare().up();
      const api = await cluster.serve(CHEAP_HASHES);
      const [early, instances] = [await api.newUser(), await cluster.instances()];
      await cluster.run('down');
      await new Cluster(cluster.dataDir, { ...cluster.environment, PATH }).up();
      await eventually(() => api.newUser());
      await cluster.run('down');
      expect(await cluster.run('up')).toMatchObject({
        code: 1,
        stderr: expect.stringContaining(`written by Tarantool ${series}`),
      });

      for (const instance of instances) goBack(cluster.folderOf(instance), series);
      expect(await cluster.run('repair', '--accept-data-loss')).toMatchObject({ code: 0 });
      await eventually(async () => expect((await api.signIn(early.login)).status).toBe(200));
      await expectHealed(cluster);
    });
  }),
);

describeWithRocks('on a cluster that 0.1.0 made,', () =>
  describeFrom('2.10')('buckets that arrive as raw MessagePack', () => {
    test('are taken in', async () => {
      const cluster = await Cluster.prepare().up();
      await cluster.eval(
        (await membersOf(cluster, 's1')).leader,
        `box.schema.func.drop('vshard.storage.bucket_recv')
         box.schema.func.create('vshard.storage.bucket_recv', {setuid = true, takes_raw_args = true})`,
      );
      const workload = await startWorkload(cluster, [await cluster.serve(CHEAP_HASHES)]);
      expect(await cluster.run('remove-shard', 's2')).toMatchObject({ code: 0 });
      await expectNothingLost(workload);
    });
  }),
);
