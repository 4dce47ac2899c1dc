import { CommandError } from '../../common/failures.js';
import { retryUntil } from '../../common/poll.js';
import { AdminApi, type InstanceDescription } from './admin-api.js';
import type { ClusterDirectory } from './cluster-directory.js';
import type { Instance, Topology } from './topology.js';

// Reading a large snapshot takes minutes.
const START_TIMEOUT_MS = 600_000;
const STEP_TIMEOUT_MS = 60_000;
const SERVING = 'RolesConfigured';
const NOT_JOINED = 'Unconfigured';

export type Report = (line: string) => void;

/** Takes running instances to a working cluster. Each step does only what is missing. */
export class Bootstrap {
  private readonly admin: AdminApi;

  /** @param requireRunning Throws if it knows that waiting for the instance is in vain. */
  constructor(
    private readonly topology: Topology,
    private readonly directory: ClusterDirectory,
    private readonly report: Report,
    private readonly requireRunning: (instance: Instance) => void = () => undefined,
  ) {
    this.admin = new AdminApi(directory);
  }

  async run(): Promise<void> {
    const states = await this.waitForAll([SERVING, NOT_JOINED]);
    // An instance that has not joined would found a second cluster, so one that has is asked where there is one.
    const joined = this.topology.instances.filter((_, index) => states[index]?.state === SERVING);
    const [router] = this.withRole('router') as [Instance];
    const member = joined.find(({ role }) => role !== 'stateboard') ?? router;

    await this.step('apply the topology', member, 'burrow_admin.join', [this.replicasets()]);
    await this.waitForAll([SERVING]);
    await this.step('bootstrap vshard', router, 'burrow_admin.bootstrap_vshard');
    await this.step('turn on failover', router, 'burrow_admin.set_failover', [this.failover()]);

    const login = [this.directory.settings.tarantoolUsername, this.directory.servicePassword];
    for (const each of this.withRole('router')) {
      await this.step("create the service's user", each, 'burrow_admin.ensure_service_user', login);
    }
    const applied = await this.step<Record<string, string[]>>('migrate', router, 'apply_migrations');
    for (const [shard, names] of Object.entries(applied).sort()) {
      if (names.length > 0) this.report(`Migrated ${shard}: ${names.join(', ')}`);
    }
  }

  private withRole(role: Instance['role']): Instance[] {
    return this.topology.instances.filter((instance) => instance.role === role);
  }

  private step<Result>(
    goal: string,
    instance: Instance,
    name: string,
    args: unknown[] = [],
  ): Promise<Result> {
    return retryUntil(goal, STEP_TIMEOUT_MS, () => {
      this.topology.instances.forEach(this.requireRunning);
      return this.admin.call<Result>(instance, name, args);
    });
  }

  private async waitForAll(states: string[]): Promise<InstanceDescription[]> {
    const descriptions: InstanceDescription[] = [];
    for (const instance of this.topology.instances) {
      const goal = `reach ${instance.name} at ${instance.uri}`;
      descriptions.push(await retryUntil(goal, START_TIMEOUT_MS, () => this.describeIfIn(states, instance)));
    }
    return descriptions;
  }

  private async describeIfIn(states: string[], instance: Instance): Promise<InstanceDescription> {
    this.topology.instances.forEach(this.requireRunning);
    const description = await this.admin.describe(instance);
    const { state, failure = '' } = description;
    if (state.endsWith('Error'))
      throw new CommandError(`${instance.name} is in the state ${state}: ${failure}`);
    if (!states.includes(state)) throw new Error(`it is in the state ${state}`);
    return description;
  }

  private replicasets(): object[] {
    return this.topology.replicasets.map((replicaset) => ({
      ...replicaset,
      uris: this.topology.instances
        .filter((each) => each.replicaset === replicaset.name)
        .map(({ uri }) => uri),
    }));
  }

  private failover(): object {
    return {
      ...this.topology.failover,
      state_provider: 'tarantool',
      tarantool_params: {
        uri: this.withRole('stateboard')[0]?.uri,
        password: this.directory.stateboardPassword,
      },
    };
  }
}
