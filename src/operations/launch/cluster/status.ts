import { memoryPercentOf } from '../../../platform/store/memory.js';
import { AdminApi } from './admin-api.js';
import { type BucketPlacement, locateBuckets } from './buckets.js';
import type { ClusterDirectory } from './cluster-directory.js';
import { type Configuration, findNewest, vshardOf } from './configuration.js';
import { InstanceProcess } from './instance-process.js';
import type { Member } from './members.js';
import { type Instance, shardsOf, type Topology } from './topology.js';

const STATEBOARD_TIMEOUT_MS = 1000;

export interface InstanceStatus extends Pick<Instance, 'name' | 'replicaset' | 'role' | 'uri'> {
  leader: boolean;
  /** Whether it answers. A frozen process has a pid, but is not alive. */
  alive: boolean;
  pid: number | null;
  state: string | null;
  /** Whether a storage holds every acknowledged write. Null if the stateboard cannot say. */
  inSync: boolean | null;
  buckets: number | null;
  users: number | null;
  /** For how long a replica has not been known to have all that its leader has. */
  lagSeconds: number | null;
  diskFreeBytes: number | null;
  /** At 100, a storage takes no new data. */
  memoryPercent: number | null;
  /** The version of the extension that it runs. */
  extension: string | null;
}

export interface ShardStatus {
  name: string;
  leader: string | null;
  /** The copies that its leader writes to; 0 without a leader. */
  copies: number;
  configuredCopies: number;
}

export interface ClusterStatus {
  instances: InstanceStatus[];
  shards: ShardStatus[];
}

/** All that one look at the cluster shows. */
export interface Observation extends ClusterStatus {
  /** Those that answer. */
  members: Member[];
  /** One for each shard that has one which serves. */
  leaders: Member[];
  configuration?: Configuration;
  /** Only if every shard has a leader that can take it. */
  placement?: BucketPlacement;
  hasCoordinator: boolean;
}

type InSyncRecords = Record<string, { members: Record<string, string> }>;

function statusOf(
  topology: Topology,
  directory: ClusterDirectory,
  members: Member[],
  records: InSyncRecords,
): ClusterStatus {
  const uuids = new Map(members.flatMap(({ description }) => Object.entries(description.uuids)));
  const copyIds = new Map(Object.values(records).flatMap((record) => Object.entries(record.members)));
  const listed = ({ uri }: Instance): string | undefined => copyIds.get(uuids.get(uri) ?? '');
  const leaderOf = (shard: string | null): Member | undefined =>
    members
      .filter(({ instance, description }) => instance.replicaset === shard && description.is_leader)
      // A deposed leader that is cut off does not know it yet.
      .toSorted((a, b) => Number(b.description.is_serving) - Number(a.description.is_serving))[0];

  const instances = topology.instances.map((instance): InstanceStatus => {
    const description = members.find((member) => member.instance === instance)?.description;
    const { name, replicaset, role, uri } = instance;
    const isRecorded = topology.instances.some((each) => each.replicaset === replicaset && listed(each));
    const copyId = listed(instance);
    const leader = leaderOf(replicaset);
    return {
      name,
      replicaset,
      role,
      leader: leader?.instance === instance,
      alive: description !== undefined,
      pid: new InstanceProcess(instance, directory).pid ?? null,
      uri,
      state: description?.state ?? null,
      // One that is down or starting is taken to have its files still; any other must have the very same.
      inSync: isRecorded ? copyId !== undefined && (description?.copy_id ?? copyId) === copyId : null,
      buckets: description?.stats?.buckets ?? null,
      users: description?.stats?.users ?? null,
      lagSeconds: leader?.description.stats?.lags?.[uuids.get(uri) ?? ''] ?? null,
      diskFreeBytes: description?.disk_free ?? null,
      memoryPercent: description?.stats ? memoryPercentOf(description.stats) : null,
      extension: description?.extension?.version ?? null,
    };
  });
  const shards = shardsOf(topology).map(({ name }) => ({
    name,
    leader: leaderOf(name)?.instance.name ?? null,
    copies: leaderOf(name)?.description.stats?.copies ?? 0,
    configuredCopies: instances.filter(({ replicaset }) => replicaset === name).length,
  }));
  return { instances, shards };
}

export async function observe(
  directory: ClusterDirectory,
  topology = directory.savedState().topology,
): Promise<Observation> {
  const admin = new AdminApi(directory);
  const stateboard = topology.instances.find(({ role }) => role === 'stateboard') as Instance;
  const askStateboard = <Result>(name: string): Promise<Result | undefined> =>
    admin.call<Result>(stateboard, name, [], STATEBOARD_TIMEOUT_MS).catch(() => undefined);
  const describe = async (instance: Instance): Promise<Member> => ({
    instance,
    description: await admin.describe(instance),
  });
  const [answers, records = {}, coordinator] = await Promise.all([
    Promise.allSettled(topology.instances.map(describe)),
    askStateboard<InSyncRecords>('get_in_sync'),
    askStateboard<object | null>('get_coordinator'),
  ]);
  const members = answers.flatMap((answer) => (answer.status === 'fulfilled' ? answer.value : []));
  const status = statusOf(topology, directory, members, records);
  const leaders = status.shards.flatMap(({ leader }) =>
    members.filter(({ instance, description }) => instance.name === leader && description.is_serving),
  );
  const configuration = await findNewest(admin, members).catch(() => undefined);
  const placement =
    configuration && leaders.length === status.shards.length
      ? await locateBuckets(admin, leaders, vshardOf(configuration).bucket_count).catch(() => undefined)
      : undefined;
  return { ...status, members, leaders, configuration, placement, hasCoordinator: Boolean(coordinator) };
}
