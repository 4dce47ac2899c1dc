import { AdminApi } from './admin-api.js';
import type { ClusterDirectory } from './cluster-directory.js';
import { InstanceProcess } from './instance-process.js';
import type { Instance } from './topology.js';

export interface InstanceStatus extends Pick<Instance, 'name' | 'replicaset' | 'role' | 'uri'> {
  leader: boolean;
  /** Whether it answers. A frozen process has a pid, but is not alive. */
  alive: boolean;
  pid: number | null;
  state: string | null;
  buckets: number | null;
  users: number | null;
}

export interface ClusterStatus {
  instances: InstanceStatus[];
}

export async function readStatus(directory: ClusterDirectory): Promise<ClusterStatus> {
  const admin = new AdminApi(directory);
  const statusOf = async (instance: Instance): Promise<InstanceStatus> => {
    const description = await admin.describe(instance).catch(() => undefined);
    const { name, replicaset, role, uri } = instance;
    return {
      name,
      replicaset,
      role,
      leader: description?.is_leader ?? false,
      alive: description !== undefined,
      pid: new InstanceProcess(instance, directory).pid ?? null,
      uri,
      state: description?.state ?? null,
      buckets: description?.stats?.buckets ?? null,
      users: description?.stats?.users ?? null,
    };
  };
  return { instances: await Promise.all(directory.savedState().topology.instances.map(statusOf)) };
}
