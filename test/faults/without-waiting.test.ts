import { describeWithRocks } from '../support/backends.js';
import { CHEAP_HASHES } from '../support/burrow.js';
import { Cluster, topologyWith } from '../support/cluster.js';
import { loseLeaderBehindPausedReplica, startWorkload } from '../support/faults.js';

describeWithRocks('the fault suite can fail:', () => {
  test('with the waiting turned off, it reports lost writes', async () => {
    const topology = topologyWith({ 'instances.yml': 'default:\n  wait_for_replicas: false' });
    const cluster = await Cluster.prepare({ BURROW_CLUSTER_TOPOLOGY: topology }).up();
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
  });
});
