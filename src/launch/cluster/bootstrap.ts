import { CommandError, SettingsError } from '../../common/failures.js';
import { retryUntil } from '../../common/poll.js';
import type { ShardReport } from '../../store/shard-stats.js';
import { AuthenticationError } from '../../tarantool/index.js';
import { AdminApi, type InstanceDescription, SERVING } from './admin-api.js';
import type { ClusterDirectory } from './cluster-directory.js';
import { readStatus } from './status.js';
import type { Instance, Topology } from './topology.js';

// Reading a large snapshot takes minutes.
const START_TIMEOUT_MS = 600_000;
const STEP_TIMEOUT_MS = 60_000;
const REFUSAL_GRACE_MS = 5000;
const NOT_JOINED = 'Unconfigured';

export type Report = (line: string) => void;

/** Takes running instances to a working cluster. Each step does only what is missing. */
export class Bootstrap {
  private readonly admin: AdminApi;
  private refusedSince: number | undefined;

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
    const [router] = this.withRole('router') as [Instance];
    await this.join(router);
    await this.step('turn on failover', router, 'burrow_admin.set_failover', [this.failover()]);
    await this.step('bootstrap vshard', router, 'burrow_admin.bootstrap_vshard');

    const login = [this.directory.savedState().settings.tarantoolUsername, this.directory.servicePassword];
    for (const each of this.withRole('router')) {
      await this.step("create the service's user", each, 'burrow_admin.ensure_service_user', login);
    }
    await this.retry('get every shard in sync', START_TIMEOUT_MS, () => this.requireShardsInSync(router));
    // A leader migrates when it starts to lead. This is for files that came while it was running.
    const applied = await this.step<Record<string, string[]>>('migrate', router, 'apply_migrations');
    for (const [shard, names] of Object.entries(applied).sort()) {
      if (names.length > 0) this.report(`Migrated ${shard}: ${names.join(', ')}`);
    }
  }

  private async join(founder: Instance): Promise<void> {
    const descriptions = await this.waitForAll([SERVING, NOT_JOINED]);
    const { instances } = this.topology;
    // An instance that has not joined would found a second cluster, so one that has is asked where there is one.
    const position = descriptions.findIndex(({ uuids }) => Object.keys(uuids).length > 0);
    const member = instances[position] ?? founder;

    const emptied = instances.filter(
      ({ uri }, index) => descriptions[index]?.state === NOT_JOINED && descriptions[position]?.uuids[uri],
    );
    for (const { replicaset, role } of emptied) {
      if (
        role === 'storage' &&
        instances.every((each) => each.replicaset !== replicaset || emptied.includes(each))
      ) {
        throw new CommandError(
          `Every storage of shard ${String(replicaset)} has lost its files. Stop one, put its files back and run this ` +
            'again; or restore a backup into a new cluster.',
        );
      }
    }
    for (const instance of emptied) {
      this.report(`${instance.name} has lost its files, and starts afresh`);
      const config = await this.admin.call(member, 'burrow_admin.get_config');
      // It restarts at once, which may cut off its answer. The wait below tells whether it worked.
      await this.admin.call(instance, 'burrow_admin.adopt_config', [config]).catch(() => undefined);
    }
    await this.step('apply the topology', member, 'burrow_admin.join', [this.replicasets()]);
    await this.waitForAll([SERVING]);
  }

  private async requireShardsInSync(router: Instance): Promise<void> {
    for (const shard of await this.admin.call<ShardReport[]>(router, 'get_shard_stats')) {
      if (shard.failure !== undefined) {
        await this.requireCompleteCopy(shard.name);
        throw new Error(`shard ${shard.name}: ${shard.failure}`);
      }
      if (shard.copies < shard.configured_copies)
        throw new Error(`a replica of shard ${shard.name} is behind`);
    }
    const { instances } = await readStatus(this.directory, this.topology);
    const unlisted = instances.find(({ role, inSync }) => role === 'storage' && !inSync);
    if (unlisted) throw new Error(`the stateboard does not list ${unlisted.name} as in sync`);
  }

  /** No wait brings a shard back whose every in-sync copy is gone. */
  private async requireCompleteCopy(shard: string): Promise<void> {
    const { instances } = await readStatus(this.directory, this.topology);
    const own = instances.filter(({ replicaset }) => replicaset === shard);
    if (own.every(({ inSync, state }) => inSync === false && state === SERVING)) {
      throw new CommandError(
        `Shard ${shard} stays down: the only copy with all its acknowledged writes is gone. Put its files back, ` +
          `or go on from an older copy with "burrow cluster promote ${own[0]?.name ?? ''} --accept-data-loss".`,
      );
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
    return this.retry(goal, STEP_TIMEOUT_MS, () => this.admin.call<Result>(instance, name, args));
  }

  private retry<Result>(goal: string, timeoutMs: number, step: () => Promise<Result>): Promise<Result> {
    const checkedStep = (): Promise<Result> => {
      this.topology.instances.forEach(this.requireRunning);
      return step();
    };
    return retryUntil(goal, timeoutMs, checkedStep, this.report);
  }

  private async waitForAll(states: string[]): Promise<InstanceDescription[]> {
    const descriptions: InstanceDescription[] = [];
    for (const instance of this.topology.instances) {
      const goal = `reach ${instance.name} at ${instance.uri}`;
      descriptions.push(await this.retry(goal, START_TIMEOUT_MS, () => this.describeIfIn(states, instance)));
    }
    return descriptions;
  }

  private async describeIfIn(states: string[], instance: Instance): Promise<InstanceDescription> {
    const description = await this.admin.describe(instance).catch((error: unknown) => {
      if (!(error instanceof AuthenticationError)) throw error;
      const setting = instance.role === 'stateboard' ? 'BURROW_STATEBOARD_PASSWORD' : 'BURROW_CLUSTER_COOKIE';
      // A new instance listens for a moment before its password is set, so only one that goes on refusing counts.
      this.refusedSince ??= performance.now();
      if (performance.now() - this.refusedSince < REFUSAL_GRACE_MS) throw error;
      throw new SettingsError(`${instance.name} at ${instance.uri} does not accept ${setting}`);
    });
    this.refusedSince = undefined;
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
