import { CommandError } from '../../../platform/common/failures.js';
import type { ShardReport } from '../../../platform/store/reports.js';
import { createMissing, describeDamage, dropDoubles } from './buckets.js';
import { vshardOf } from './configuration.js';
import { Reconciler, holdsNothing } from './reconciler.js';
import { type Members, START_TIMEOUT_MS, STEP_TIMEOUT_MS } from './members.js';
import { type Observation, observe } from './status.js';
import type { Instance } from './topology.js';
import { describeLostShard, findLastResort, warningsOf } from './warnings.js';

// A disk that has just been freed, or a migration that has just been corrected, is still reported for a while.
const TROUBLE_PATIENCE_MS = { disk: 12_000, migration: 3000, incomplete: Infinity };

/** Takes running instances to a whole cluster. Each step does only what is missing. */
export class Bootstrap {
  readonly reconciler: Reconciler;
  private readonly troubledSince = new Map<string, number>();
  /** The buckets that were moving at every look so far. */
  private unsettled: number[] | undefined;

  /** @param acceptsDataLoss Whether to go on without what no copy has any more. */
  constructor(
    private readonly members: Members,
    private readonly acceptsDataLoss = false,
  ) {
    this.reconciler = new Reconciler(members, acceptsDataLoss);
  }

  async run(): Promise<void> {
    const { members, reconciler } = this;
    await reconciler.applyTopology();
    await reconciler.change('turn on failover', 'set_failover', [this.failover()]);
    await members.retry('get every shard in sync', START_TIMEOUT_MS, async () =>
      this.completeBuckets(await this.requireShardsInSync()),
    );
    await reconciler.change('bootstrap vshard', 'bootstrap_vshard', []);
    await admitService(members);

    const [router] = members.withRole('router') as [Instance];
    await members.retry('make the cluster whole', START_TIMEOUT_MS, () => this.requireWhole());
    await members.hurryRebalancer();
    // A leader migrates when it starts to lead. This is for files that came while it was running.
    const applied = await members.retry('migrate', STEP_TIMEOUT_MS, () =>
      members.admin.call<Record<string, string[]>>(router, 'apply_migrations').catch((error: unknown) => {
        throw /A migration failed|The extension in /.test(String(error))
          ? new CommandError((error as Error).message)
          : error;
      }),
    );
    for (const [shard, names] of Object.entries(applied).sort()) {
      if (names.length > 0) console.log(`Migrated ${shard}: ${names.join(', ')}`);
    }
  }

  private async requireShardsInSync(): Promise<Observation> {
    const seen = await observe(this.members.directory, this.members.topology);
    this.requireNoLastingTrouble(seen);
    for (const { name, copies, configuredCopies } of seen.shards) {
      await this.requireCompleteCopy(seen, name);
      if (!seen.leaders.some(({ instance }) => instance.replicaset === name))
        throw new Error(`shard ${name} has no leader that serves`);
      if (copies < configuredCopies) throw new Error(`a replica of shard ${name} is behind`);
    }
    const unlisted = seen.instances.find(({ role, inSync }) => role === 'storage' && !inSync);
    if (unlisted) throw new Error(`the stateboard does not list ${unlisted.name} as in sync`);
    return seen;
  }

  private requireNoLastingTrouble({ members }: Observation): void {
    for (const { instance, description } of members) {
      const { name } = instance;
      if (description.trouble === undefined) {
        this.troubledSince.delete(name);
        continue;
      }
      const since = this.troubledSince.get(name) ?? performance.now();
      this.troubledSince.set(name, since);
      if (performance.now() - since > TROUBLE_PATIENCE_MS[description.trouble.kind])
        throw new CommandError(`${name} cannot lead. ${description.trouble.message}`);
    }
  }

  private async requireCompleteCopy(seen: Observation, shard: string): Promise<void> {
    const lastResort = findLastResort(seen, shard);
    if (lastResort === undefined) return;
    if (!this.acceptsDataLoss && !(await holdsNothing(this.members, shard)))
      throw new CommandError(`Shard ${describeLostShard(lastResort)}`);
    console.log(`Shard ${shard} goes on from what ${lastResort.instance.name} has`);
    await this.members.admin.call(lastResort.instance, 'burrow_admin.force_leadership');
  }

  /** vshard would make a new cluster's buckets too, but takes a half-made set for a whole one. */
  private async completeBuckets({ placement, configuration, leaders }: Observation): Promise<void> {
    const { admin, topology } = this.members;
    if (placement === undefined || configuration === undefined)
      throw new Error('the buckets could not be counted');
    const damage = describeDamage(placement);
    if (damage === undefined) return;
    const isNew = !vshardOf(configuration).bootstrapped;
    if (!isNew && !this.acceptsDataLoss) throw new CommandError(damage);
    if (!isNew)
      console.log(
        `Making ${placement.missing.length} buckets anew, and dropping ${placement.doubled.length} doubles`,
      );
    await dropDoubles(admin, leaders, placement);
    await createMissing(admin, leaders, topology.replicasets, placement);
  }

  /** While a shard is being filled some bucket is always moving, but none for long. */
  private requireNoStuckBucket({ placement }: Observation): void {
    const moving = placement?.moving ?? [];
    this.unsettled = (this.unsettled ?? moving).filter((id) => moving.includes(id));
    if (this.unsettled.length > 0)
      throw new Error(`${this.unsettled.length} buckets stay half-moved, so their users get 503`);
  }

  private async requireWhole(): Promise<void> {
    await this.reconciler.mend();
    const seen = await this.requireShardsInSync();
    const fault = warningsOf(seen, true).find(({ isFault }) => isFault);
    if (fault) throw new Error(fault.message);
    this.requireNoStuckBucket(seen);
    for (const router of this.members.withRole('router')) {
      const shards = await this.members.admin.call<ShardReport[]>(router, 'get_shard_stats');
      const unreached = shards.find(({ failure }) => failure !== undefined);
      if (unreached)
        throw new Error(
          `${router.name} does not reach shard ${unreached.name}: ${String(unreached.failure)}`,
        );
    }
  }

  private failover(): object {
    const { topology, directory } = this.members;
    return {
      ...topology.failover,
      state_provider: 'tarantool',
      tarantool_params: {
        uri: this.members.withRole('stateboard')[0]?.uri,
        password: directory.stateboardPassword,
      },
    };
  }
}

/** Gives the service its user on every router, and a team's back ends theirs. */
export async function admitService(members: Members): Promise<void> {
  const { directory, admin } = members;
  const { backEndLogin } = directory;
  const login = [directory.savedState().settings.tarantoolUsername, directory.servicePassword];
  const admit = async (router: Instance): Promise<void> => {
    await admin.call(router, 'burrow_admin.ensure_service_user', login);
    if (backEndLogin) await admin.call(router, 'burrow_admin.ensure_back_end_user', backEndLogin);
  };
  for (const { name } of members.topology.replicasets) {
    // Of several routers in one replica set, only the leader can write.
    const routers = members.withRole('router').filter(({ replicaset }) => replicaset === name);
    if (routers.length === 0) continue;
    await members.retry("create the service's user", STEP_TIMEOUT_MS, () =>
      Promise.any(routers.map(admit)).catch((error: unknown) => {
        throw (error as AggregateError).errors[0];
      }),
    );
  }
}
