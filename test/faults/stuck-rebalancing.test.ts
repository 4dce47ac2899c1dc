import { randomBytes } from 'node:crypto';
import { cpSync } from 'node:fs';
import { CHEAP_HASHES } from '../support/burrow.js';
import { Cluster, topologyWith } from '../support/cluster.js';
import { describeSlow, expectHealed, membersOf } from '../support/faults.js';
import { eventually, times } from '../support/scratch.js';

const thirdShard = (weight: number) =>
  topologyWith({
    'instances.yml': 'burrow.s3-a: { advertise_uri: "127.0.0.1:3306", memtx_memory: 67108864 }',
    'replicasets.yml': `s3: { instances: [s3-a], roles: [app.roles.storage], weight: ${weight} }`,
  });

describeSlow('"status --check" fails, and says what is stuck,', () => {
  const folder = thirdShard(0);
  let cluster: Cluster;
  beforeAll(async () => {
    cluster = await Cluster.prepare({ BURROW_CLUSTER_TOPOLOGY: folder }).up();
  });

  const giveWeight = (weight: number) => (
    cpSync(thirdShard(weight), folder, { recursive: true }),
    cluster.up()
  );
  const onLeader = async (shard: string, source: string) =>
    cluster.eval((await membersOf(cluster, shard)).leader, source);
  const onStorages = async (source: string) => {
    for (const each of await cluster.instances())
      if (each.role === 'storage') await cluster.eval(each, source);
  };
  const expectStuck = (words: RegExp) =>
    eventually(async () => {
      expect(await cluster.run('status', '--check')).toMatchObject({
        code: 1,
        stdout: expect.stringMatching(words),
      });
    }, 40_000);
  const expectShare = async (buckets: number) => {
    await eventually(
      async () => expect((await membersOf(cluster, 's3')).leader.buckets).toBe(buckets),
      60_000,
    );
    await expectHealed(cluster);
  };

  test('when the rebalancer is disabled', async () => {
    await onStorages('require("vshard").storage.rebalancer_disable()');
    await giveWeight(1);
    await expectStuck(
      /no bucket has moved for \d+ s, .*s3 has 0 buckets and should have 100.*rebalancer disabled/,
    );
    await onStorages('require("vshard").storage.rebalancer_enable()');
    await cluster.up();
    await expectShare(100);
  });

  test('when a bucket stays half-moved', async () => {
    const bucket = await onLeader(
      's1',
      `require('vshard').storage.internal.errinj.ERRINJ_RECOVERY_PAUSE = true
      local bucket = box.space._bucket.index.status:min('active')
      box.space._bucket:update(bucket.id, {{'=', 'status', 'readonly'}})
      return bucket.id`,
    );
    await expectStuck(new RegExp(`on s1-a, these buckets stay half-moved.*: ${bucket} \\(readonly\\)`));
    await onLeader('s1', `require('vshard').storage.internal.errinj.ERRINJ_RECOVERY_PAUSE = false`);
    await cluster.up();
    await expectHealed(cluster);
  });

  test('when the receiver has no memory left', async () => {
    await giveWeight(0);
    await expectShare(0);
    const api = await cluster.serve(CHEAP_HASHES);
    for (let batch = 0; batch < 10; batch++)
      await times(30, () => api.newUser({ profile: { pad: randomBytes(7000).toString('hex') } }));
    await onLeader(
      's3',
      `local ballast = box.schema.space.create('ballast', {temporary = true})
      ballast:create_index('primary')
      for id = 1, 10000 do
        if not pcall(ballast.insert, ballast, {id, string.rep('x', 14000)}) then break end
      end`,
    );
    await giveWeight(1);
    await expectStuck(
      /s3 has \d+ buckets and should have 100.*s3-a could not take a bucket in: .*Failed to allocate/,
    );
    await onLeader('s3', 'box.cfg({memtx_memory = 2 ^ 28}) box.space.ballast:drop()');
    await expectShare(100);
  }, 180_000);
});
