import { AdminApi } from './admin-api.js';
import type { ClusterDirectory } from './cluster-directory.js';
import { InstanceProcess } from './instance-process.js';
import type { Instance, Topology } from './topology.js';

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

/** Copy ids by instance uuid, of all shards together. */
async function readInSyncCopies(
  admin: AdminApi,
  { instances }: Topology,
): Promise<Map<string, string> | undefined> {
  const stateboard = instances.find(({ role }) => role === 'stateboard') as Instance;
  const records = await admin
    .call<Record<string, { members: Record<string, string> }>>(
      stateboard,
      'get_in_sync',
      [],
      STATEBOARD_TIMEOUT_MS,
    )
    .catch(() => ({}));
  const members = Object.values(records).flatMap((record) => Object.entries(record.members));
  return members.length > 0 ? new Map(members) : undefined;
}

export async function readStatus(
  directory: ClusterDirectory,
  topology = directory.savedState().topology,
): Promise<ClusterStatus> {
  const admin = new AdminApi(directory);
  const [descriptions, inSyncCopies] = await Promise.all([
    Promise.all(topology.instances.map((instance) => admin.describe(instance).catch(() => undefined))),
    readInSyncCopies(admin, topology),
  ]);
  const uuids = new Map(descriptions.flatMap((description) => Object.entries(description?.uuids ?? {})));
  const listed = (instance: Instance): string | undefined => inSyncCopies?.get(uuids.get(instance.uri) ?? '');

  const instances = topology.instances.map((instance, index): InstanceStatus => {
    const description = descriptions[index];
    const { name, replicaset, role, uri } = instance;
    const isRecorded = topology.instances.some((each) => each.replicaset === replicaset && listed(each));
    const copyId = listed(instance);
    return {
      name,
      replicaset,
      role,
      leader: description?.is_leader ?? false,
      alive: description !== undefined,
      pid: new InstanceProcess(instance, directory).pid ?? null,
      uri,
      state: description?.state ?? null,
      // One that is down is taken to have its files still; one that answers must have the very same.
      inSync: isRecorded
        ? copyId !== undefined && (description ? description.copy_id === copyId : true)
        : null,
      buckets: description?.stats?.buckets ?? null,
      users: description?.stats?.users ?? null,
    };
  });

  const shardNames = new Set(
    instances.flatMap(({ role, replicaset }) => (role === 'storage' && replicaset) || []),
  );
  const shards = Array.from(shardNames, (name): ShardStatus => {
    const position = instances.findIndex(({ replicaset, leader }) => replicaset === name && leader);
    return {
      name,
      leader: instances[position]?.name ?? null,
      copies: descriptions[position]?.stats?.copies ?? 0,
      configuredCopies: instances.filter(({ replicaset }) => replicaset === name).length,
    };
  });
  return { instances, shards };
}
