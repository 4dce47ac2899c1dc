import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { CHEAP_HASHES } from '../support/burrow.js';
import { Cluster, topologyWith } from '../support/cluster.js';
import {
  describeSlow,
  expectHealed,
  expectNothingLost,
  kill,
  membersOf,
  startWorkload,
} from '../support/faults.js';

describeSlow('three copies:', () => {
  test('a third storage joins under load, and two leaders die in turn', async () => {
    const topology = topologyWith({ 'instances.yml': 'burrow.s1-c:\n  advertise_uri: 127.0.0.1:3310' });
    const cluster = await Cluster.prepare({ BURROW_CLUSTER_TOPOLOGY: topology }).up();
    const workload = await startWorkload(cluster, [await cluster.serve(CHEAP_HASHES)]);
    const replicasets = join(topology, 'replicasets.yml');
    writeFileSync(replicasets, readFileSync(replicasets, 'utf8').replace('s1-b]', 's1-b, s1-c]'));
    await cluster.up();

    for (const copies of [2, 1]) {
      await kill((await membersOf(cluster, 's1')).leader);
      await workload.progress('s1', 300);
      expect((await cluster.status()).shards[0]).toMatchObject({ copies, configuredCopies: 3 });
    }
    await cluster.up();
    await expectNothingLost(workload);
    await expectHealed(cluster);
  });
});
