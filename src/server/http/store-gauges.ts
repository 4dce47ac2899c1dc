import { pausedAt, slowedUntil, sumBacklogs } from '../../platform/store/backlogs.js';
import { extensionVersionsOf } from '../../platform/store/extension.js';
import { countConfigurations, countUnservedBuckets, lagOf } from '../../platform/store/health.js';
import type { Installation } from '../../platform/store/installation.repository.js';
import type {
  Backlog,
  ClusterHealth,
  InstanceHealth,
  ShardReport,
  ShardStatsRecord,
} from '../../platform/store/reports.js';

export interface StoreView {
  isConnected: boolean;
  shards: ShardReport[];
  health?: ClusterHealth;
  installation?: Installation;
  /** When `health` was asked for, in seconds since 1970. */
  time: number;
}

/** One without a value is left out. */
type Sample = [labels: Record<string, string>, value: number | boolean | undefined];

export interface StoreGauge {
  name: string;
  help: string;
  labelNames: string[];
  read: (view: StoreView) => Sample[];
}

function ofShard(name: string, help: string, field: keyof ShardStatsRecord): StoreGauge {
  return {
    name: `shard_${name}`,
    help,
    labelNames: ['shard'],
    read: ({ shards }) =>
      shards.map((shard) => [
        { shard: shard.name },
        shard.failure === undefined && shard[field] !== undefined ? Number(shard[field]) : undefined,
      ]),
  };
}

function ofExtension(field: 'rows' | 'bytes', help: string): StoreGauge {
  return {
    name: `shard_extension_${field}`,
    help,
    labelNames: ['shard', 'space'],
    read: ({ shards }) =>
      shards.flatMap((shard) =>
        ((shard.failure === undefined && shard.extension_spaces) || []).map((space): Sample => [
          { shard: shard.name, space: space.name },
          space[field],
        ]),
      ),
  };
}

function ofInstance(
  name: string,
  help: string,
  read: (instance: InstanceHealth, view: StoreView) => Sample[1],
): StoreGauge {
  return {
    name: `instance_${name}`,
    help,
    labelNames: ['name', 'role'],
    read: (view) =>
      (view.health?.instances ?? []).map((each) => [{ name: each.name, role: each.role }, read(each, view)]),
  };
}

function ofCluster(
  name: string,
  help: string,
  read: (health: ClusterHealth, shards: ShardReport[]) => Sample[1],
): StoreGauge {
  return {
    name: `cluster_${name}`,
    help,
    labelNames: [],
    read: ({ health, shards }) => [[{}, health && read(health, shards)]],
  };
}

function ofWebhook(
  name: string,
  help: string,
  read: (backlog: Backlog, view: StoreView) => number,
): StoreGauge {
  return {
    name: `webhook_${name}`,
    help,
    labelNames: ['webhook'],
    read: (view) => sumBacklogs(view.shards).map((each) => [{ webhook: each.name }, read(each, view)]),
  };
}

export const STORE_GAUGES: StoreGauge[] = [
  {
    name: 'store_connected',
    help: '1 while the embedded store or some router is connected',
    labelNames: [],
    read: ({ isConnected }) => [[{}, isConnected]],
  },
  {
    name: 'backup_age_seconds',
    help: 'Since the last backup began that was read back whole; infinite if there was none',
    labelNames: [],
    read: ({ installation, time }) => [
      [{}, installation && time - (installation.backed_up_at ?? -Infinity) / 1000],
    ],
  },
  {
    name: 'shard_up',
    help: '1 while the shard has a leader that serves',
    labelNames: ['shard'],
    read: ({ shards }) => shards.map(({ name, failure }) => [{ shard: name }, failure === undefined]),
  },
  ofShard('copies', 'Instances that hold every acknowledged write', 'copies'),
  ofShard('configured_copies', 'Instances in the replica set', 'configured_copies'),
  ofShard('buckets', 'Buckets that it serves', 'buckets'),
  ofShard('users', 'Users', 'users'),
  ofShard('tasks', 'Mail and other tasks in the queue', 'tasks'),
  ofShard(
    'memory_used_bytes',
    'Memory that counts against the limit, at which the shard is full',
    'memory_used',
  ),
  ofShard('memory_data_bytes', 'Of that, the rows and indexes themselves', 'memory_data'),
  ofShard('memory_limit_bytes', 'Memory limit of the leader', 'memory_limit'),
  ofExtension('rows', "Rows in one of the extension's spaces"),
  ofExtension('bytes', 'Memory of those rows and their indexes'),

  ofWebhook('backlog', 'Events that wait for it', ({ backlog }) => backlog),
  ofWebhook('paused', '1 from a 410 until an operator resumes it', (backlog) =>
    Number(pausedAt(backlog) !== undefined),
  ),
  ofWebhook('slowed', '1 while it is held back after a 429, 502 or 504', (backlog, { time }) =>
    Number(slowedUntil(backlog, time * 1000) !== undefined),
  ),
  ofWebhook('oldest_seconds', 'Age of the oldest of those', ({ oldest_at }, { time }) =>
    oldest_at === undefined ? 0 : Math.max(0, time - oldest_at / 1000),
  ),

  ofCluster('unserved_buckets', 'Buckets that are moving or missing; below 0, doubled', countUnservedBuckets),
  ofCluster('configurations', 'Different configurations among the instances', countConfigurations),
  ofCluster(
    'extension_versions',
    'Different versions of the extension, where none counts as one',
    ({ instances }) => extensionVersionsOf(instances).size,
  ),
  ofCluster('coordinator_up', '1 while a router holds the coordinator', (health) => health.has_coordinator),

  ofInstance('up', '1 while it answers', (instance) => instance.is_alive),
  ofInstance('unfit', '1 while a storage could not lead', (instance) => instance.trouble !== undefined),
  ofInstance(
    'extension_broken',
    "1 while a leader runs none of the extension's procedures",
    ({ extension }) => extension?.failure !== undefined,
  ),
  ofInstance('lag_seconds', 'How long a replica has been behind its leader', ({ name }, { shards }) =>
    lagOf(name, shards),
  ),
  ofInstance('disk_free_bytes', 'Room on the disk of its files', (instance) => instance.disk_free),
  ofInstance('disk_size_bytes', 'Size of that disk', (instance) => instance.disk_size),
  ofInstance(
    'clock_offset_seconds',
    "How far its clock is ahead of the service's",
    ({ time }, view) => time && time - view.time,
  ),
];
