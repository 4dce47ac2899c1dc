import { setTimeout as sleep } from 'node:timers/promises';
import { CommandError } from '../../common/failures.js';
import type { ShardReport, ShardStatsRecord } from '../../store/shard-stats.js';
import { formatAddress } from '../../tarantool/index.js';
import { AdminApi } from './admin-api.js';
import type { Report } from './bootstrap.js';
import type { ClusterDirectory } from './cluster-directory.js';
import { findObstacle } from './ports.js';
import { endpointOf, type Instance, STORAGE_ROLE, type Topology } from './topology.js';

const POLL_MS = 1000;
const STALL_MS = 120_000;
// vshard's rebalancer_disbalance_threshold: closer than this, it moves nothing.
const TOLERATED_SHARE = 0.01;

/** The topology with one more shard, shaped like its last one, on the next free ports. */
export async function withNewShard(topology: Topology): Promise<Topology> {
  const shards = topology.replicasets.filter(({ roles }) => roles.includes(STORAGE_ROLE));
  const model = shards.at(-1);
  let number = shards.length + 1;
  while (topology.replicasets.some(({ name }) => name === `s${number}`)) number++;
  const name = `s${number}`;

  const instances = [...topology.instances];
  const storagePorts = instances
    .filter(({ role }) => role === 'storage')
    .map(({ uri }) => endpointOf(uri).port);
  let port = Math.max(...storagePorts);
  for (const [index, twin] of topology.instances
    .filter(({ replicaset }) => replicaset === model?.name)
    .entries()) {
    const { host } = endpointOf(twin.uri);
    const isUsable = async (uri: string): Promise<boolean> =>
      !instances.some((each) => each.uri === uri) && !(await findObstacle(uri))?.endsWith('is taken');
    while (!(await isUsable(formatAddress({ host, port: ++port }))));
    // Directories are the one kind of option that two instances must not share.
    const options = Object.fromEntries(
      Object.entries(twin.options).filter(([option]) => !option.endsWith('dir')),
    );
    const letter = String.fromCharCode('a'.charCodeAt(0) + index);
    instances.push({
      ...twin,
      name: `${name}-${letter}`,
      replicaset: name,
      uri: formatAddress({ host, port }),
      options,
    });
  }
  const replicaset = { name, roles: model?.roles ?? [STORAGE_ROLE], weight: model?.weight || 1 };
  return { ...topology, instances, replicasets: [...topology.replicasets, replicaset] };
}

/** Watches vshard move buckets until every shard has its share. */
export class Rebalancing {
  private readonly admin: AdminApi;

  constructor(
    private readonly topology: Topology,
    directory: ClusterDirectory,
  ) {
    this.admin = new AdminApi(directory);
  }

  /** The bucket counts in words, and whether they are final. */
  async check(): Promise<{ summary: string; isDone: boolean }> {
    const { instances, replicasets } = this.topology;
    const router = instances.find(({ role }) => role === 'router') as Instance;
    const sending = await Promise.all(
      instances
        .filter(({ role }) => role === 'storage')
        .map((storage) =>
          this.admin.call<boolean>(storage, 'burrow_admin.hurry_rebalancer', [], POLL_MS).catch(() => false),
        ),
    );
    const total = await this.admin.call<number>(router, 'get_bucket_count');
    const reports = await this.admin.call<ShardReport[]>(router, 'get_shard_stats');

    const totalWeight = replicasets.reduce((sum, { weight = 0 }) => sum + weight, 0);
    const shards = replicasets.flatMap(({ name, weight }) => {
      const stats = reports.find((each): each is ShardStatsRecord => each.name === name && !each.failure);
      return weight === undefined ? [] : { name, stats, share: (total * weight) / totalWeight };
    });
    const isSettled = ({ stats, share }: (typeof shards)[number]): boolean =>
      stats?.moving_buckets === 0 && Math.abs(stats.buckets - share) <= 1 + share * TOLERATED_SHARE;
    return {
      summary: shards.map(({ name, stats }) => `${name} ${stats?.buckets ?? 'unreachable'}`).join(', '),
      isDone: !sending.includes(true) && shards.every(isSettled),
    };
  }

  async follow(report: Report): Promise<void> {
    let [lastSummary, changedAt] = ['', performance.now()];
    for (;;) {
      const { summary, isDone } = await this.check().catch(() => ({
        summary: 'the router does not answer',
        isDone: false,
      }));
      if (summary !== lastSummary) {
        report(`Buckets: ${summary}`);
        [lastSummary, changedAt] = [summary, performance.now()];
      }
      if (isDone) return;
      if (performance.now() - changedAt > STALL_MS) {
        throw new CommandError(
          `No bucket has moved for ${STALL_MS / 1000} s. Buckets move only while every storage is up, and go on ` +
            'by themselves once it is. See "burrow cluster status".',
        );
      }
      await sleep(POLL_MS);
    }
  }
}
