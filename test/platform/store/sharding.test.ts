import { uniqueLogin } from '../../support/api.js';
import { Cluster } from '../../support/cluster.js';
import { eventually, times } from '../../support/scratch.js';
import { describeOnSharedCluster, SHARED_CLUSTER_DIR } from '../../support/shared-cluster.js';

describeOnSharedCluster('sharding', () => {
  const cluster = new Cluster(SHARED_CLUSTER_DIR!);

  test('users are on both shards and their replicas, in the buckets that vshard computes', async () => {
    const api = await cluster.serve();
    const logins = await times(40, (index) => uniqueLogin(['Anna', 'Иван', '李', '😀'][index % 4]));
    await Promise.all(logins.map((login) => api.newUser({}, login)));
    const keys = logins.map((login) => login.toLowerCase());

    const instances = await cluster.instances();
    const expectedBuckets = await cluster.eval(
      instances.find(({ role }) => role === 'router')!,
      `local buckets = {}
       for _, key in ipairs(...) do buckets[key] = require('vshard').router.bucket_id_mpcrc32(key) end
       return buckets`,
      [keys],
    );
    const ownedBuckets = (instance: { uri: string }) =>
      cluster.eval(
        instance,
        `local buckets = {}
         for _, key in ipairs(...) do
           local user, session = box.space.users:get(key), box.space.sessions.index.user:min(key)
           if user and box.space._bucket:get(user.bucket_id) and session.bucket_id == user.bucket_id then
             buckets[key] = user.bucket_id
           end
         end
         return buckets`,
        [keys],
      );

    const storages = instances.filter(({ role }) => role === 'storage');
    const shards = await Promise.all(storages.filter(({ leader }) => leader).map(ownedBuckets));
    expect(shards.map((shard) => Object.keys(shard).length > 0)).toEqual([true, true]);
    expect({ ...shards[0], ...shards[1] }).toEqual(expectedBuckets);
    await eventually(async () => {
      expect(await Promise.all(storages.filter(({ leader }) => !leader).map(ownedBuckets))).toEqual(shards);
    });
  });

  test('failover is stateful, and the migrations rock has applied the migrations', async () => {
    const storage = (await cluster.instances()).find(({ role }) => role === 'storage')!;
    expect(await cluster.eval(storage, `return require('cartridge').failover_get_params()`)).toMatchObject({
      mode: 'stateful',
      state_provider: 'tarantool',
    });
    expect(await cluster.eval(storage, `return require('migrator').get_applied_local()`)).toContain(
      '0001_initial.lua',
    );
    expect(await cluster.eval(storage, `return box.cfg.feedback_enabled == true`)).toBe(false);
  });
});
