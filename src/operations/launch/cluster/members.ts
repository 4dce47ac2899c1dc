import { CommandError, SettingsError } from '../../../platform/common/failures.js';
import { retryUntil } from '../../../platform/common/poll.js';
import { AuthenticationError } from '../../../tarantool/index.js';
import { AdminApi, type InstanceDescription, MISCONFIGURED, NOT_JOINED, SERVING } from './admin-api.js';
import type { ClusterDirectory } from './cluster-directory.js';
import type { Instance, Topology } from './topology.js';

// Reading a large snapshot takes minutes.
export const START_TIMEOUT_MS = 600_000;
export const STEP_TIMEOUT_MS = 60_000;
const REFUSAL_GRACE_MS = 5000;

export interface Member {
  instance: Instance;
  description: InstanceDescription;
}

/** The instances that a command works with, and its way of waiting for them. */
export class Members {
  readonly admin: AdminApi;
  readonly present: Instance[];
  readonly topology: Topology;
  private refusedSince: number | undefined;

  /**
   * @param absent The names of instances to go on without.
   * @param requireRunning Throws if it knows that waiting for the instance is in vain.
   */
  constructor(
    readonly directory: ClusterDirectory,
    absent: string[] = [],
    private readonly requireRunning?: (instance: Instance) => void,
  ) {
    this.admin = new AdminApi(directory);
    this.topology = directory.savedState().topology;
    this.present = this.topology.instances.filter(({ name }) => !absent.includes(name));
  }

  withRole(role: Instance['role']): Instance[] {
    return this.present.filter((instance) => instance.role === role);
  }

  retry<Result>(goal: string, timeoutMs: number, step: () => Promise<Result>): Promise<Result> {
    const checkedStep = (): Promise<Result> => {
      for (const instance of this.present) this.requireRunning?.(instance);
      return step();
    };
    return retryUntil(goal, timeoutMs, checkedStep, console.log);
  }

  /** vshard looks only once an hour at a cluster that it has found balanced. */
  async hurryRebalancer(): Promise<void> {
    await Promise.allSettled(
      this.withRole('storage').map((storage) => this.admin.call(storage, 'burrow_admin.hurry_rebalancer')),
    );
  }

  /** Waits until each instance has come as far as it can by itself. The stateboard is left out of the answer. */
  async describeAll(): Promise<Member[]> {
    const members: Member[] = [];
    for (const instance of this.present) {
      const goal = `reach ${instance.name} at ${instance.uri}`;
      const description = await this.retry(goal, START_TIMEOUT_MS, () => this.describeAtRest(instance));
      if (instance.role !== 'stateboard') members.push({ instance, description });
    }
    return members;
  }

  private async describeAtRest(instance: Instance): Promise<InstanceDescription> {
    const description = await this.admin.describe(instance).catch((error: unknown) => {
      if (!(error instanceof AuthenticationError)) throw error;
      const setting = instance.role === 'stateboard' ? 'BURROW_STATEBOARD_PASSWORD' : 'BURROW_CLUSTER_COOKIE';
      // A new instance listens for a moment before its password is set, so only one that goes on refusing counts.
      this.refusedSince ??= performance.now();
      if (performance.now() - this.refusedSince < REFUSAL_GRACE_MS) throw error;
      throw new SettingsError(`${instance.name} at ${instance.uri} does not accept ${setting}`);
    });
    this.refusedSince = undefined;
    const { state, failure = '', uri = instance.uri } = description;
    if (uri !== instance.uri)
      throw new SettingsError(`${instance.name} is listed at ${instance.uri}, but advertises ${uri}`);
    if ([SERVING, NOT_JOINED, MISCONFIGURED].includes(state) || description.awaits_data) return description;
    if (state.endsWith('Error'))
      throw new CommandError(`${instance.name} is in the state ${state}: ${failure}`);
    throw new Error(state === 'BootstrappingBox' ? 'it is fetching its data' : `it is in the state ${state}`);
  }
}
