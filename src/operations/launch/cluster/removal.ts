import { CommandError, SettingsError } from '../../../platform/common/failures.js';
import type { ClusterDirectory } from './cluster-directory.js';
import { expel, reachMembers } from './expulsion.js';
import { Reconciler, holdsNothing } from './reconciler.js';
import { Rebalancing } from './rebalancing.js';
import { type Members, STEP_TIMEOUT_MS } from './members.js';
import { promote } from './promotion.js';
import { observe } from './status.js';
import { type Instance, shardsOf, shareOf, type Topology } from './topology.js';

// A storage stops taking data at 0.9.
const MAX_SHARE_OF_MEMORY = 0.8;
// Long enough for a failover to end.
const HEIR_TIMEOUT_MS = 15_000;

/** Sees that another copy has all the shard's writes, and leads it. */
async function secureShard({ name, replicaset }: Instance, members: Members): Promise<void> {
  const { directory } = members;
  const heir = await members.retry(`do without ${name}`, HEIR_TIMEOUT_MS, async () => {
    const { instances } = await observe(directory);
    if (!instances.some(({ role, alive }) => role === 'stateboard' && alive))
      throw new CommandError('The stateboard does not answer, and only it knows which copies are in sync');
    const heirs = instances.filter(
      (each) => each.replicaset === replicaset && each.name !== name && each.alive && each.inSync,
    );
    const found = heirs.find(({ leader }) => leader) ?? heirs[0];
    if (found) return found;
    throw new Error(
      `it may be the last copy of shard ${String(replicaset)}, since no other that answers is in sync. Bring one back; ` +
        `if ${name} is lost, "burrow cluster promote" one with --accept-data-loss.`,
    );
  });
  if (!heir.leader) console.log(`Making ${heir.name} the leader`);
  await promote(heir.name, directory);
}

/** The uuids of those of the addresses that have joined. */
async function uuidsOf(members: Members, uris: string[]): Promise<string[]> {
  const newest = await new Reconciler(members).mend();
  if (newest === undefined && members.present.length < members.topology.instances.length - uris.length)
    throw new CommandError('No instance of the cluster answers');
  return uris.flatMap((uri) => newest?.holder.description.uuids[uri] ?? []);
}

/** Takes one instance out, once its shard can do without it. */
export async function takeOut(members: Members, instance: Instance, successor?: Instance): Promise<void> {
  const uuids = await uuidsOf(members, [instance.uri]);
  if (instance.role === 'storage' && uuids.length > 0) await secureShard(instance, members);
  await expel(members, { names: [instance.name], uuids, successor });
}

function requireDispensable({ name, role, replicaset }: Instance, topology: Topology): void {
  const others = topology.instances.filter((each) => each.name !== name);
  const coordinates = (each: Instance): boolean =>
    topology.replicasets.some(
      ({ name, roles }) => name === each.replicaset && roles.includes('failover-coordinator'),
    );
  const instead = `Add another first, or run "burrow cluster replace ${name}".`;
  if (role === 'stateboard')
    throw new CommandError(
      `The cluster needs its stateboard. To move it, run "burrow cluster replace ${name}".`,
    );
  if (!others.some((each) => each.role === 'router'))
    throw new CommandError(`${name} is the last router. ${instead}`);
  if (!others.some(coordinates))
    throw new CommandError(`${name} is the last failover-coordinator. ${instead}`);
  if (role === 'storage' && !others.some((each) => each.replicaset === replicaset)) {
    throw new CommandError(
      `${name} is the last copy of shard ${String(replicaset)}. To move its users to the other shards, run ` +
        `"burrow cluster remove-shard ${String(replicaset)}".`,
    );
  }
}

/** For an instance that the cluster has and the saved topology does not, which only its address can name. */
async function removeUnlisted(uri: string, directory: ClusterDirectory): Promise<void> {
  const members = await reachMembers(directory);
  const uuids = await uuidsOf(members, [uri]);
  if (uuids.length === 0) throw new SettingsError(`The cluster has no instance at ${uri}`);
  const { placement } = await observe(directory);
  if (placement === undefined || placement.missing.length + placement.moving.length > 0)
    throw new CommandError(
      `${uri} may be the last copy of something: the listed instances do not serve every bucket`,
    );
  await expel(members, { names: [], uuids });
}

/** Takes a replica or a router out of the cluster, dead or alive. */
export async function removeInstance(name: string, directory: ClusterDirectory): Promise<void> {
  const { topology, removed } = directory.savedState();
  const instance = topology.instances.find((each) => each.name === name || each.uri === name);
  if (instance === undefined) {
    if (name.includes(':')) await removeUnlisted(name, directory);
    else if (!removed?.includes(name)) throw new SettingsError(`The cluster has no instance named ${name}`);
    return;
  }
  requireDispensable(instance, topology);
  const members = await reachMembers(directory, [instance.name]);
  if (instance.role === 'router' && members.withRole('router').length === 0)
    throw new CommandError(`No other router answers, so ${instance.name} stays`);
  await takeOut(members, instance);
}

async function requireRoom(name: string, topology: Topology, directory: ClusterDirectory): Promise<void> {
  const heirs = shardsOf(topology).filter((shard) => shard.name !== name && shard.weight);
  if (heirs.length === 0)
    throw new CommandError(
      `No other shard takes buckets, so ${name} has the last copy of its users. Add a shard first.`,
    );
  const { leaders } = await observe(directory);
  const statsOf = (shard: string): { memory_used: number; memory_limit: number } | undefined =>
    leaders.find(({ instance }) => instance.replicaset === shard)?.description.stats;
  for (const { name: heir } of heirs) {
    const { memory_used = 0, memory_limit = Infinity } = statsOf(heir) ?? {};
    const needed = memory_used + shareOf(statsOf(name)?.memory_used ?? 0, heir, heirs);
    if (needed > memory_limit * MAX_SHARE_OF_MEMORY) {
      throw new CommandError(
        `Shard ${heir} has no room for its share of ${name}: it would use ${Math.round(needed / 2 ** 20)} of ` +
          `${Math.round(memory_limit / 2 ** 20)} MB. Raise its memory first.`,
      );
    }
  }
}

/** Moves a shard's buckets to the others, and then takes its storages out of the cluster. */
export async function removeShard(name: string, directory: ClusterDirectory): Promise<void> {
  const state = directory.savedState();
  if (!shardsOf(state.topology).some((shard) => shard.name === name)) {
    if (state.removed?.includes(name)) return;
    throw new SettingsError(`The cluster has no shard named ${name}`);
  }
  await requireRoom(name, state.topology, directory);
  const replicasets = state.topology.replicasets.map((each) =>
    each.name === name ? { ...each, weight: 0 } : each,
  );
  directory.saveState({ ...state, topology: { ...state.topology, replicasets }, isGrowing: false });

  console.log(`Moving the buckets of ${name} to the other shards`);
  const members = await reachMembers(directory);
  await new Reconciler(members).applyTopology();
  if (!(await holdsNothing(members, name).catch(() => false))) await new Rebalancing(directory).follow();

  const storages = directory.savedState().topology.instances.filter(({ replicaset }) => replicaset === name);
  const names = storages.map((each) => each.name);
  const staying = await reachMembers(directory, names);
  await staying.retry(`see ${name} empty`, STEP_TIMEOUT_MS, async () => {
    if (!(await holdsNothing(staying, name))) throw new Error('the other shards do not serve every bucket');
  });
  const uris = storages.map(({ uri }) => uri);
  await expel(staying, { names, uuids: await uuidsOf(staying, uris) });
}
