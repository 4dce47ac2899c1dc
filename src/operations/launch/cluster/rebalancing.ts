import { setTimeout as sleep } from 'node:timers/promises';
import { CommandError } from '../../../platform/common/failures.js';
import type { ShardReport, ShardStatsRecord } from '../../../platform/store/reports.js';
import { AdminApi } from './admin-api.js';
import type { ClusterDirectory, ClusterState } from './cluster-directory.js';
import { withoutLock } from './command-lock.js';
import { findFreeAddress } from './ports.js';
import { isNearShare } from './shares.js';
import { type Instance, shardsOf, shareOf, STORAGE_ROLE, type Topology } from './topology.js';

const POLL_MS = 1000;
const ASK_TIMEOUT_MS = 3000;
const STALL_MS = 120_000;

/** The topology with one more shard, shaped like its last one, on the next free ports. */
export async function withNewShard({ topology, removed = [] }: ClusterState): Promise<Topology> {
  const shards = shardsOf(topology);
  const model = shards.at(-1);
  let number = shards.length + 1;
  while ([...topology.replicasets.map(({ name }) => name), ...removed].includes(`s${number}`)) number++;
  const name = `s${number}`;

  const instances = [...topology.instances];
  const twins = topology.instances.filter(({ replicaset }) => replicaset === model?.name);
  for (const [index, twin] of twins.entries()) {
    // Directories are the one kind of option that two instances must not share.
    const options = Object.fromEntries(
      Object.entries(twin.options).filter(([option]) => !option.endsWith('dir')),
    );
    const letter = String.fromCharCode('a'.charCodeAt(0) + index);
    instances.push({
      ...twin,
      name: `${name}-${letter}`,
      replicaset: name,
      uri: await findFreeAddress(instances, twin),
      options,
    });
  }
  const replicaset = { name, roles: model?.roles ?? [STORAGE_ROLE], weight: model?.weight || 1 };
  return { ...topology, instances, replicasets: [...topology.replicasets, replicaset] };
}

/** Watches vshard move buckets until every shard has its share. */
export class Rebalancing {
  private readonly admin: AdminApi;

  constructor(private readonly directory: ClusterDirectory) {
    this.admin = new AdminApi(directory);
  }

  /** The bucket counts in words, and whether they are final. */
  async check(): Promise<{ summary: string; isDone: boolean }> {
    const { instances, replicasets } = this.directory.savedState().topology;
    const sending = await Promise.all(
      instances
        .filter(({ role }) => role === 'storage')
        .map((storage) =>
          this.admin.call<boolean>(storage, 'burrow_admin.hurry_rebalancer', [], POLL_MS).catch(() => false),
        ),
    );
    const [total, reports] = await Promise.any(
      instances.filter(({ role }) => role === 'router').map((router) => this.ask(router)),
    );

    const shards = replicasets.flatMap(({ name, weight }) => {
      const stats = reports.find((each): each is ShardStatsRecord => each.name === name && !each.failure);
      return weight === undefined ? [] : { name, stats, share: shareOf(total, name, replicasets) };
    });
    const isSettled = ({ stats, share }: (typeof shards)[number]): boolean =>
      stats?.moving_buckets === 0 && isNearShare(stats.buckets, share);
    return {
      summary: shards.map(({ name, stats }) => `${name} ${stats?.buckets ?? 'unreachable'}`).join(', '),
      isDone: !sending.includes(true) && shards.every(isSettled),
    };
  }

  private async ask(router: Instance): Promise<[total: number, reports: ShardReport[]]> {
    const total = await this.admin.call<number>(router, 'get_bucket_count', [], ASK_TIMEOUT_MS);
    return [total, await this.admin.call<ShardReport[]>(router, 'get_shard_stats', [], ASK_TIMEOUT_MS)];
  }

  /** Buckets move only while every storage is up, so `up` and `replace` may run meanwhile. */
  follow(): Promise<void> {
    return withoutLock(this.directory.settings.dataDir, () => this.watch());
  }

  private async watch(): Promise<void> {
    let lastSummary = '';
    let changedAt = performance.now();
    for (;;) {
      const { summary, isDone } = await this.check().catch(() => ({
        summary: 'no router answers',
        isDone: false,
      }));
      if (summary !== lastSummary) {
        console.log(`Buckets: ${summary}`);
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
