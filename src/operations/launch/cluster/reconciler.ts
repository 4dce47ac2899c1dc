import { isDeepStrictEqual } from 'node:util';
import { CommandError } from '../../../platform/common/failures.js';
import { NOT_JOINED, SERVING } from './admin-api.js';
import { locateBuckets } from './buckets.js';
import { type Configuration, spreadNewest, vshardOf } from './configuration.js';
import { type Member, type Members, START_TIMEOUT_MS, STEP_TIMEOUT_MS } from './members.js';
import { observe } from './status.js';
import { type Instance, shardsOf } from './topology.js';
import { describeUnlisted, findUnlisted } from './warnings.js';

/** Whether the other shards serve every bucket, so that this one has nothing to lose. Throws if it cannot be told. */
export async function holdsNothing(members: Members, shard: string): Promise<boolean> {
  const { configuration, leaders, members: answering } = await observe(members.directory, members.topology);
  if (configuration === undefined) throw new Error('no instance gives its configuration');
  const { bootstrapped, bucket_count } = vshardOf(configuration);
  if (!bootstrapped) return true;
  const others = leaders.filter(({ instance }) => instance.replicaset !== shard);
  const { missing, moving } = await locateBuckets(members.admin, others, bucket_count);
  if (missing.length + moving.length === 0) return true;
  const mayYetServe = ({ name }: { name: string }): boolean =>
    name !== shard &&
    !others.some(({ instance }) => instance.replicaset === name) &&
    answering.some(
      ({ instance, description }) => instance.replicaset === name && description.state === SERVING,
    );
  const awaited = shardsOf(members.topology).find(mayYetServe);
  if (awaited) throw new Error(`shard ${awaited.name} has no leader`);
  if (missing.length === 0) throw new Error('buckets are moving');
  return false;
}

/** Brings the instances to one configuration that lists them all, and sees that each has its data. */
export class Reconciler {
  private readonly joinedNow = new Set<string>();
  /** Set when the cluster is asked to adopt the topology: its configuration before that. */
  private asked: { before: Configuration | undefined } | undefined;
  private isAdopted = false;

  /** @param acceptsDataLoss Whether a shard that has lost all its files may start empty. */
  constructor(
    private readonly members: Members,
    private readonly acceptsDataLoss = false,
  ) {}

  /** Mends the configuration as it is. Nothing, if no instance has joined a cluster yet. */
  mend(): Promise<Configuration | undefined> {
    return this.members.retry(
      'give every instance its configuration and data',
      START_TIMEOUT_MS,
      async () => {
        const found = await this.members.describeAll();
        const newest = await spreadNewest(this.members, found);
        if (newest === undefined) return undefined;
        const isListed = ({ instance }: Member): boolean => instance.uri in newest.holder.description.uuids;
        const unready = found.filter((member) => isListed(member) && member.description.state !== SERVING);
        for (const member of unready) await this.supply(member, found, newest);
        if (unready[0]) throw new Error(`${unready[0].instance.name} is not ready`);
        return newest;
      },
    );
  }

  /** Makes a change, which may meet a commit that is locked or an instance that is busy. */
  change(goal: string, name: string, args: unknown[]): Promise<void> {
    return this.members.retry(goal, STEP_TIMEOUT_MS, async () => {
      const newest = await this.mend();
      // An instance that has not joined would found a second cluster, so one that has is asked where there is one.
      const mayBeAsked = ({ uri }: Instance): boolean => !newest || uri in newest.holder.description.uuids;
      const asked = this.members.withRole('router').find(mayBeAsked) ?? newest?.holder.instance;
      await this.members.admin.call(asked as Instance, `burrow_admin.${name}`, args);
    });
  }

  async applyTopology(): Promise<void> {
    const { topology, present, directory } = this.members;
    const before = await this.mend();
    const uuids = before?.holder.description.uuids ?? {};
    const [unlisted] = findUnlisted(uuids, topology.instances);
    if (unlisted) throw new CommandError(`Nothing is changed: ${describeUnlisted(unlisted)}`);

    for (const { name, uri } of present) if (!(uri in uuids)) this.joinedNow.add(name);
    const replicasets = topology.replicasets
      .map((replicaset) => ({
        ...replicaset,
        uris: topology.instances
          .filter(
            (each) => each.replicaset === replicaset.name && (each.uri in uuids || present.includes(each)),
          )
          .map(({ uri }) => uri),
      }))
      .filter(({ uris }) => uris.length > 0);
    const stateboard = topology.instances.find(({ role }) => role === 'stateboard');
    const newcomers = directory.savedState().newcomers?.filter((name) => !this.joinedNow.has(name));
    directory.updateState({ newcomers });
    this.asked = { before };
    const answering = present.map(({ uri }) => uri);
    await this.change('apply the topology', 'join', [replicasets, answering, stateboard?.uri]);
    this.isAdopted = true;
    await this.mend();
  }

  /** After a failure. A change whose answer was lost may stand, and only every instance together can deny that. */
  async mayBeAdopted(): Promise<boolean> {
    if (this.isAdopted || this.asked === undefined) return this.isAdopted;
    const { instances, configuration } = await observe(this.members.directory, this.members.topology);
    const isSame = isDeepStrictEqual(configuration?.files, this.asked.before?.files);
    return !isSame || instances.some(({ alive }) => !alive);
  }

  /** The appointed leader, if there is one: any other would turn read-only, and could let no peer join. */
  private async founderOf(replicaset: Instance[], { holder }: Configuration): Promise<Instance | undefined> {
    const [stateboard] = this.members.withRole('stateboard');
    const leaders = stateboard ? await this.members.admin.call<object>(stateboard, 'get_leaders') : {};
    const isAppointed = ({ uri }: Instance): boolean =>
      Object.values(leaders).includes(holder.description.uuids[uri]);
    return replicaset.find(isAppointed) ?? replicaset[0];
  }

  private async supply(
    { instance, description }: Member,
    found: Member[],
    newest: Configuration,
  ): Promise<void> {
    const { admin, topology } = this.members;
    const replicaset = topology.instances.filter((each) => each.replicaset === instance.replicaset);
    if (description.state === NOT_JOINED) {
      console.log(
        this.joinedNow.has(instance.name)
          ? `${instance.name} joins`
          : `${instance.name} has lost its files, and starts afresh`,
      );
      // It restarts at once, which may cut off its answer. The next look tells whether it worked.
      await admin.call(instance, 'burrow_admin.adopt_config', [newest.files]).catch(() => undefined);
      return;
    }
    const isEmpty = (each: Instance): boolean =>
      !(each.uri in newest.holder.description.uuids) ||
      found.some((member) => member.instance === each && member.description.awaits_data);
    if (!replicaset.every(isEmpty) || instance !== (await this.founderOf(replicaset, newest))) return;
    const shard = String(instance.replicaset);
    if (instance.role === 'storage' && !this.acceptsDataLoss && !(await holdsNothing(this.members, shard))) {
      throw new CommandError(
        `Every storage of shard ${shard} has lost its files. Stop one, put its files back and run this again; or ` +
          'restore a backup into a new cluster; or go on without its users: "burrow cluster repair --accept-data-loss".',
      );
    }
    await admin.call(instance, 'burrow_admin.found_replicaset');
  }
}
