import { execFileSync } from 'node:child_process';
import { copyFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Cluster } from '../cluster.js';
import { mountDisks } from '../disks.js';
import { Network } from '../network.js';
import { atEnd, scratchDirectory } from '../scratch.js';

const HOSTS = ['router-1', 'router-2', 's1-a', 's1-b', 's1-c', 's2-a', 's2-b', 'stateboard'];
const MOST_SHARDS_EVER = 60;
export const BUCKETS = 600;

/**
 * A cluster that `burrow cluster up` runs, but whose instances have a network namespace and a disk each.
 * A shard that is added later shares the hosts of the one that it is modelled on.
 */
export function prepareSpreadCluster() {
  const network = new Network(HOSTS);
  // So that `up` can try the ports from outside the namespaces.
  writeFileSync('/proc/sys/net/ipv4/ip_nonlocal_bind', '1');
  const folder = scratchDirectory();
  const tarantool = execFileSync('sh', ['-c', 'command -v tarantool'], { encoding: 'utf8' }).trim();
  const launcher = `#!/bin/sh
    address=$TARANTOOL_ADVERTISE_URI$TARANTOOL_LISTEN
    exec \${address:+nsenter --net=/run/netns/\${address%:*}} ${tarantool} "$@"`;
  writeFileSync(join(folder, 'tarantool'), launcher, { mode: 0o755 });
  const { PATH } = process.env;
  process.env.PATH = `${folder}:${PATH}`;
  atEnd(() => (process.env.PATH = PATH));

  const sections = HOSTS.map((name) =>
    name === 'stateboard'
      ? 'burrow-stateboard: { listen: "stateboard:4401" }'
      : `burrow.${name}: { advertise_uri: "${name}:3301" }`,
  );
  writeFileSync(join(folder, 'instances.yml'), sections.join('\n'));
  writeFileSync(
    join(folder, 'replicasets.yml'),
    `router-1: { instances: [router-1], roles: [app.roles.router, failover-coordinator] }
router-2: { instances: [router-2], roles: [app.roles.router, failover-coordinator] }
s1: { instances: [s1-a, s1-b, s1-c], roles: [app.roles.storage] }
s2: { instances: [s2-a, s2-b], roles: [app.roles.storage] }`,
  );
  copyFileSync('cluster/failover.yml', join(folder, 'failover.yml'));

  const cluster = new Cluster(scratchDirectory(), {
    BURROW_CLUSTER_TOPOLOGY: folder,
    BURROW_CLUSTER_BUCKETS: String(BUCKETS),
  });
  const shards = Array.from({ length: MOST_SHARDS_EVER }, (_, index) => `s${index + 1}`);
  mountDisks(
    cluster,
    shards.flatMap((shard) => [`${shard}-a`, `${shard}-b`, `${shard}-c`]),
  );
  return { cluster, network };
}
