import type { ShardStatsRecord } from '../../store/shard-stats.js';
import { connect } from '../../tarantool/index.js';
import type { ClusterDirectory } from './cluster-directory.js';
import type { Instance } from './topology.js';

export const SERVING = 'RolesConfigured';
const CONNECT_TIMEOUT_MS = 1000;
const CALL_TIMEOUT_MS = 60_000;

export interface InstanceDescription {
  /** Cartridge's state of the instance. It serves in `RolesConfigured`. */
  state: string;
  failure?: string;
  is_leader: boolean;
  stats?: Omit<ShardStatsRecord, 'name'>;
  copy_id?: string;
  /** The uuid of every instance that has joined, by its address. */
  uuids: Record<string, string | undefined>;
}

/** Calls instances with the cluster's own secrets, on a new connection each time: joining closes the old one. */
export class AdminApi {
  constructor(private readonly directory: ClusterDirectory) {}

  async call<Result>(
    instance: Instance,
    name: string,
    args: unknown[] = [],
    timeoutMs = CALL_TIMEOUT_MS,
  ): Promise<Result> {
    const login =
      instance.role === 'stateboard'
        ? { username: 'client', password: this.directory.stateboardPassword }
        : { username: 'admin', password: this.directory.cookie };
    const client = await connect({
      nodes: [instance.uri],
      ...login,
      attemptTimeoutMs: CONNECT_TIMEOUT_MS,
      connectRetries: 0,
      silenceTimeoutMs: timeoutMs,
    });
    try {
      const [result, refusal] = await client.call<[Result, { message: string }?]>(name, args, { timeoutMs });
      if (refusal) throw new Error(refusal.message);
      return result;
    } finally {
      await client.close();
    }
  }

  async describe(instance: Instance): Promise<InstanceDescription> {
    if (instance.role !== 'stateboard')
      return this.call(instance, 'burrow_admin.describe', [], CONNECT_TIMEOUT_MS);
    await this.call(instance, 'get_lock_delay', [], CONNECT_TIMEOUT_MS);
    return { state: SERVING, is_leader: false, uuids: {} };
  }
}
