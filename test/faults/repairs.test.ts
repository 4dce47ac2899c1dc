import { cpSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describeWithRocks } from '../support/backends.js';
import { CHEAP_HASHES, type Service } from '../support/burrow.js';
import { Cluster, topologyWith } from '../support/cluster.js';
import {
  expectEachBucketOnce,
  kill,
  membersOf,
  restore,
  slowTest,
  untilWritable,
  userOn,
} from '../support/faults.js';
import { binOf, copyOfBurrow } from '../support/installation.js';
import { eventually, scratchDirectory } from '../support/scratch.js';

const DROP_BUCKETS = `local count, keeper = ...
  for _, bucket in ipairs(box.space._bucket:select({}, {limit = count})) do
    for _, status in ipairs({'sending', 'sent'}) do box.space._bucket:replace({bucket.id, status, 'nowhere', {generation = 1}}) end
  end`;

describeWithRocks('repairs:', () => {
  let root: string;
  let topology: string;
  let cluster: Cluster;
  let api: Service;
  beforeAll(async () => {
    [root, topology] = [copyOfBurrow(), topologyWith({})];
    cluster = await Cluster.prepare({ BURROW_CLUSTER_TOPOLOGY: topology }, binOf(root)).up();
    api = await cluster.serve(CHEAP_HASHES);
  });
  afterEach(() => restore(cluster));

  const expectWarning = (pattern: RegExp) =>
    eventually(async () =>
      expect(await cluster.run('status', '--check')).toMatchObject({
        code: 1,
        stdout: expect.stringMatching(pattern),
      }),
    );

  test('up mends an older configuration, a commit that stays locked, and one cut off between its renames', async () => {
    const [router] = await cluster.instances();
    const [s1, s2] = [await membersOf(cluster, 's1'), await membersOf(cluster, 's2')];
    const configOf = (instance: { name: string }) => join(cluster.folderOf(instance), 'config');
    const earlier = scratchDirectory();
    cpSync(configOf(s1.replica), earlier, { recursive: true });
    expect(
      await cluster.eval(router, `return require('cartridge').config_patch_clusterwide({probe = 'new'})`),
    ).toBe(true);
    await kill(s1.replica, s2.replica);
    renameSync(configOf(s1.replica), `${configOf(s1.replica)}.prepare`);
    renameSync(earlier, configOf(s1.replica));
    renameSync(configOf(s2.replica), `${configOf(s2.replica)}.prepare`);
    for (const each of [s1.replica, s2.replica]) await cluster.startAlone(each);
    await cluster.eval(
      s2.leader,
      'assert(__cartridge_clusterwide_config_prepare_2pc(burrow_admin.get_config()))',
    );

    await expectWarning(
      new RegExp(`${s1.replica.name} has an older configuration.*in the middle of a change`, 's'),
    );
    await eventually(async () => expect(await api.metric('burrow_cluster_configurations')).toBe(2));
    await cluster.up();
    for (const each of [s1.replica, s2.replica])
      expect(await cluster.eval(each, 'return burrow_admin.get_config().probe')).toBe('new');
    expect(
      await cluster.eval(router, `return require('cartridge').config_patch_clusterwide({probe = 'newer'})`),
    ).toBe(true);
  });

  test('missing and doubled buckets are reported, and repaired only when the loss is accepted', async () => {
    const [s1, s2] = [await membersOf(cluster, 's1'), await membersOf(cluster, 's2')];
    const user = await userOn('s2', cluster, api);
    await cluster.eval(s1.leader, DROP_BUCKETS, [5]);
    await cluster.eval(s2.leader, 'assert(vshard.storage.bucket_force_create(...))', [
      await cluster.eval(s1.leader, 'return box.space._bucket.index.pk:max().id'),
    ]);
    await expectWarning(
      /5 buckets are on no shard.*1 buckets are on two shards.*cluster repair --accept-data-loss/,
    );
    expect(await api.metric('burrow_cluster_unserved_buckets')).toBe(4);
    expect(await cluster.run('up')).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('5 buckets are on no shard'),
    });
    expect((await cluster.run('repair')).code).toBe(2);

    expect(await cluster.run('repair', '--accept-data-loss')).toMatchObject({ code: 0, stderr: '' });
    await expectEachBucketOnce(cluster, 300);
    await untilWritable(api, user);
  });

  test('a bad option stops up with its cause', async () => {
    const { replica } = await membersOf(cluster, 's2');
    await kill(replica);
    const broken = topologyWith({ 'instances.yml': 'default:\n  checkpoint_count: 0' });
    expect(await cluster.run('up', `--cluster-topology=${broken}`)).toMatchObject({
      code: 2,
      stderr: expect.stringContaining("Incorrect value for option 'checkpoint_count'"),
    });
  });

  async function restartReplicaWith(migration: string) {
    const { replica } = await membersOf(cluster, 's1');
    writeFileSync(
      join(root, 'cluster/migrations/9999_probe.lua'),
      `return { up = function() ${migration} end }`,
    );
    await kill(replica);
    // As `startAlone`, but from the installation that has the migration.
    const { code } = await cluster.run('up');
    return { replica, code };
  }

  slowTest(
    'a failing migration is named by up and by promote, and its shard goes back to the former leader',
    async () => {
      const user = await userOn('s1', cluster, api);
      const { replica, code } = await restartReplicaWith("error('no such luck')");
      expect(code).toBe(1);
      expect(await cluster.run('promote', replica.name)).toMatchObject({
        code: 1,
        stderr: expect.stringMatching(/A migration failed.*no such luck/),
      });
      await untilWritable(api, user);
      rmSync(join(root, 'cluster/migrations/9999_probe.lua'));
      await cluster.signal(replica, 'SIGKILL');
    },
  );

  slowTest('a migration that holds the thread for longer than a failover takes is not undone', async () => {
    const block = "local ffi = require('ffi') ffi.cdef('unsigned sleep(unsigned);') ffi.C.sleep(7)";
    const { replica, code } = await restartReplicaWith(
      `${block} box.schema.space.create('probe', { if_not_exists = true })`,
    );
    expect(code).toBe(0);
    await eventually(async () =>
      expect(await cluster.eval(replica, 'return box.space.probe ~= nil')).toBe(true),
    );
  });

  slowTest('a first up that is cut off while it makes the buckets is completed', async () => {
    const fresh = await Cluster.prepare().up();
    await fresh.eval((await membersOf(fresh, 's1')).leader, DROP_BUCKETS, [100]);
    const unflag = `local groups = require('cartridge').config_get_deepcopy('vshard_groups')
      groups.default.bootstrapped = false
      local files = table.copy(burrow_admin.get_config())
      files['vshard_groups.yml'] = require('yaml').encode(groups)
      assert(__cartridge_clusterwide_config_reapply(files))`;
    for (const each of (await fresh.instances()).slice(0, -1)) await fresh.eval(each, unflag);
    await eventually(async () =>
      expect((await fresh.run('status')).stdout).toContain('100 buckets are on no shard'),
    );
    await fresh.up();
    await expectEachBucketOnce(fresh, 300);
    await fresh.run('down');
  });
});
