import type { Diagnostics, ShardStatsRecord } from '../../../platform/store/reports.js';
import { connect } from '../../../tarantool/index.js';
import type { ClusterDirectory } from './cluster-directory.js';
import type { Instance } from './topology.js';

export const SERVING = 'RolesConfigured';
export const NOT_JOINED = 'Unconfigured';
/** It failed to apply its configuration. */
export const MISCONFIGURED = 'OperationError';
const CONNECT_TIMEOUT_MS = 1000;
const CALL_TIMEOUT_MS = 60_000;

/** How the moving of buckets goes on a shard. */
export interface Transfers {
  owned: number;
  /** Since a bucket last came or went, or the weights or the copies changed. */
  idle_seconds: number;
  half_moved: { id: number; status: string; seconds: number }[];
  /** The rest of a sentence about the storage. */
  obstacle?: string;
}

export interface InstanceDescription extends Diagnostics {
  /** Cartridge's state of the instance. It serves in `RolesConfigured`. */
  state: string;
  failure?: string;
  is_leader: boolean;
  /** Only a storage says. */
  is_serving?: boolean;
  uri?: string;
  replicaset_uuid?: string;
  /** It has no data, and its replica set has offered none. */
  awaits_data?: boolean;
  /** A change of the configuration is prepared on it. */
  is_locked?: boolean;
  /** The last term that it has seen, and how many writes it has. */
  progress?: [number, number];
  stats?: Omit<ShardStatsRecord, 'name'>;
  transfers?: Transfers;
  copy_id?: string;
  /** The uuid of every instance that has joined, by its address. An expelled one is under its uuid. */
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
      const [result, refusal] = await client.call<[Result, { message?: string; err?: string }?]>(name, args, {
        timeoutMs,
      });
      if (refusal) throw new Error(refusal.message ?? refusal.err);
      return result;
    } finally {
      await client.close();
    }
  }

  async describe(instance: Instance): Promise<InstanceDescription> {
    if (instance.role !== 'stateboard')
      return this.call(instance, 'burrow_admin.describe', [], CONNECT_TIMEOUT_MS);
    const diagnostics = await this.call<Diagnostics>(instance, 'get_vitals', [], CONNECT_TIMEOUT_MS);
    return { ...diagnostics, state: SERVING, is_leader: false, uuids: {} };
  }
}
