import { describeWithRocks } from '../support/backends.js';
import { CHEAP_HASHES } from '../support/burrow.js';
import { Cluster, topologyWith } from '../support/cluster.js';
import {
  expectEqualCopies,
  kill,
  loseLeaderBehindPausedReplica,
  membersOf,
  shardMap,
  startWorkload,
  userOn,
} from '../support/faults.js';
import { Chance } from '../support/random/chance.js';
import { Clients, NO_LIMITS } from '../support/random/clients.js';
import { eventually } from '../support/scratch.js';

function startCluster(waitsForReplicas: boolean) {
  const topology = topologyWith({ 'instances.yml': `default:\n  wait_for_replicas: ${waitsForReplicas}` });
  return Cluster.prepare({ BURROW_CLUSTER_TOPOLOGY: topology }).up();
}

describeWithRocks('the fault suite can fail:', () => {
  test('with the waiting turned off, it reports lost writes', async () => {
    const cluster = await startCluster(false);
    const workload = await startWorkload(cluster, [await cluster.serve(CHEAP_HASHES)]);
    await loseLeaderBehindPausedReplica(cluster, 's1');
    await workload.progress('s1');

    const losers = new Set(
      (await workload.finish()).filter((each) => each.includes('lost')).map((each) => each.split(':')[0]),
    );
    process.stderr.write(
      `  without waiting: ${losers.size} users lost writes, of ${workload.acknowledgements.length} acknowledged\n`,
    );
    expect(losers.size).toBeGreaterThan(0);
    await cluster.run('down');
  });

  test.each([
    ['off', true],
    ['on', false],
  ])(
    "with the waiting %s, the random run's checker finds a history that cannot be: %s",
    async (waiting, isFound) => {
      const cluster = await startCluster(waiting === 'on');
      const clients = new Clients([await cluster.serve({ ...CHEAP_HASHES, ...NO_LIMITS })]);
      const shardOf = await shardMap(cluster);
      clients.start(new Chance('without waiting'));
      await eventually(() => expect(clients.counts.answered).toBeGreaterThan(100));
      await loseLeaderBehindPausedReplica(cluster, 's1');
      await clients.requireProgress('s1', shardOf);
      await clients.stop();
      expect(await clients.readBack()).toEqual([]);

      const violations = clients.violations();
      process.stderr.write(`  waiting ${waiting}: ${violations.length} histories cannot be\n`);
      expect(new Set(violations.map(({ login }) => shardOf(login)))).toEqual(new Set(isFound ? ['s1'] : []));
      // A lost write, and not a mere error.
      expect(violations.filter(({ operation }) => operation.reply.status >= 500)).toEqual([]);
      await cluster.run('down');
    },
  );

  test('it notices copies that differ outside the users, and a shard that takes no write', async () => {
    const cluster = await startCluster(true);
    const api = await cluster.serve({ ...CHEAP_HASHES, BURROW_TARANTOOL_TIMEOUT: '500ms' });
    const [shardOf, { leader, replica }] = [await shardMap(cluster), await membersOf(cluster, 's1')];
    await userOn('s1', cluster, api);
    await eventually(() => expectEqualCopies(cluster, [leader, replica]));
    await cluster.eval(leader, `box.schema.space.create('probe'):create_index('primary')`);
    const drop = 'box.space.probe:before_replace(function(old) return old end) return true';
    await eventually(() => cluster.eval(replica, drop));
    await cluster.eval(leader, 'box.space.probe:insert({1})');
    await expect(expectEqualCopies(cluster, [leader, replica])).rejects.toThrow('probe');

    await kill(leader, replica);
    const clients = new Clients([api]);
    await clients.requireProgress('s2', shardOf);
    await expect(clients.requireProgress('s1', shardOf, 1000)).rejects.toThrow('Shard s1 takes no write');
  });
});
