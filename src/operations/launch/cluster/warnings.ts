import { describeExtensionFailures, describeExtensionVersions } from '../../../platform/store/extension.js';
import { LOW_DISK_SHARE } from '../../../platform/store/health.js';
import { describeMemory, memoryLevelOf } from '../../../platform/store/memory.js';
import { MAX_CLOCK_DIFFERENCE_MS } from '../../../platform/store/store-clock.js';
import { NOT_JOINED, SERVING } from './admin-api.js';
import { describeDamage } from './buckets.js';
import type { ClusterDirectory } from './cluster-directory.js';
import { vshardOf } from './configuration.js';
import type { Member } from './members.js';
import { describeStuckRebalancing } from './shares.js';
import type { InstanceStatus, Observation, ShardStatus } from './status.js';

export interface Warning {
  /** What is wrong, and the command that mends it. */
  message: string;
  /** False for advice about a cluster that is whole for now. */
  isFault: boolean;
}

/** If no wait brings the shard back, because its every in-sync copy is gone: the best of the others. */
export function findLastResort({ instances, members }: Observation, shard: string): Member | undefined {
  const own = instances.filter(({ replicaset }) => replicaset === shard);
  if (!own.every(({ inSync, state }) => inSync === false && state === SERVING)) return undefined;
  const progressOf = ({ description }: Member): [number, number] => description.progress ?? [0, 0];
  return members
    .filter(({ instance }) => instance.replicaset === shard)
    .toSorted((a, b) => progressOf(b)[0] - progressOf(a)[0] || progressOf(b)[1] - progressOf(a)[1])[0];
}

export function describeLostShard({ instance }: Member): string {
  return (
    `${String(instance.replicaset)} stays down: the only copy with all its acknowledged writes is gone. Put its ` +
    `files back, or go on from an older copy with "burrow cluster promote ${instance.name} --accept-data-loss".`
  );
}

/** The instances that the cluster has and the topology does not. */
export function findUnlisted(uuids: Record<string, unknown>, known: { uri: string }[]): string[] {
  return Object.entries(uuids)
    .filter(([uri, uuid]) => uri !== uuid && !known.some((each) => each.uri === uri))
    .map(([uri]) => uri);
}

export function describeUnlisted(uri: string): string {
  return `the cluster has an instance at ${uri} that the topology lacks. List it, or run "burrow cluster remove ${uri}".`;
}

function ofShard(seen: Observation, { name, copies, configuredCopies }: ShardStatus, up: string): string[] {
  const lastResort = findLastResort(seen, name);
  if (lastResort) return [`shard ${describeLostShard(lastResort)}`];
  if (!seen.leaders.some(({ instance }) => instance.replicaset === name))
    return [`shard ${name} has no leader, and answers 503. Run ${up}.`];
  const listed = seen.instances.filter(({ replicaset, inSync }) => replicaset === name && inSync !== false);
  const whole = Math.min(copies, listed.length);
  return whole < configuredCopies
    ? [`shard ${name} is down to ${whole} of ${configuredCopies} copies. Run ${up}.`]
    : [];
}

function ofSilent({ name, role, pid }: InstanceStatus, up: string): string {
  const who = role === 'stateboard' ? 'the stateboard' : name;
  const consequence = role === 'stateboard' ? ', so the next failure of a storage stops its shard' : '';
  const first = pid === null ? `Run ${up}` : `If it is not just starting, end process ${pid} and run ${up}`;
  return `${who} does not answer${consequence}. ${first}; if its machine is gone, "burrow cluster replace ${name}".`;
}

function ofMember({ configuration }: Observation, member: Member, up: string): string[] {
  const { name } = member.instance;
  const { state, failure, trouble, is_locked } = member.description;
  const remedies = {
    disk: `Mend the disk, or run "burrow cluster replace ${name}".`,
    migration: `Correct the migration, and run ${up}.`,
    incomplete: `Run ${up}.`,
  };
  const condition =
    state === NOT_JOINED ? 'has not joined, or has lost its files' : `is in the state ${state}`;
  return [
    state !== SERVING && `${name} ${condition}${failure ? `: ${failure}` : ''}. Run ${up}.`,
    trouble && `${name} cannot lead. ${trouble.message}. ${remedies[trouble.kind]}`,
    configuration?.outdated.includes(member) &&
      `${name} has an older configuration than the others. Run ${up}.`,
    is_locked && `${name} is in the middle of a change of configuration. If none is under way, run ${up}.`,
  ].filter((line) => typeof line === 'string');
}

function ofCluster(seen: Observation, up: string): string[] {
  const isAlive = (role: string): boolean => seen.instances.some((each) => each.role === role && each.alive);
  const { placement, configuration, leaders, shards } = seen;
  const canCount =
    leaders.length === shards.length && leaders.every(({ description }) => description.is_serving);
  return [
    !isAlive('router') && `no router answers, so every request gets 503. Run ${up}.`,
    isAlive('stateboard') &&
      !seen.hasCoordinator &&
      `no router holds the coordinator, so nothing fails over. Run ${up}.`,
    placement ? describeDamage(placement) : canCount && `the buckets could not be counted. Run ${up}.`,
    ...findUnlisted(configuration?.holder.description.uuids ?? {}, seen.instances).map(describeUnlisted),
  ].filter((line) => typeof line === 'string');
}

function adviceOn({ instance: { name }, description }: Member): string[] {
  const { disk_free = 0, disk_size = 0, time } = description;
  const driftMs = time === undefined ? 0 : Math.abs(time * 1000 - Date.now());
  return [
    disk_free < disk_size * LOW_DISK_SHARE &&
      `the disk of ${name} has ${Math.round(disk_free / 2 ** 20)} MB left. Make room, or run "burrow cluster replace ${name}".`,
    driftMs > MAX_CLOCK_DIFFERENCE_MS &&
      `the clock of ${name} is ${Math.round(driftMs / 1000)} s from this machine's. Run "timedatectl set-ntp true" on both.`,
  ].filter((line) => typeof line === 'string');
}

function ofMemory({ instance, description: { stats } }: Member): Warning[] {
  const warning = stats && describeMemory(stats);
  if (!warning) return [];
  return [
    { message: `shard ${String(instance.replicaset)} ${warning}`, isFault: memoryLevelOf(stats) === 'full' },
  ];
}

/** What a command that was cut off may have left in a cluster that serves. */
export function adviceOnLeftovers(directory: ClusterDirectory): string[] {
  return [
    directory.hasClaimsToMend &&
      'since data was given up, some users may not be found by login, address or provider. Run "burrow cluster up" or "bootstrap".',
    ...directory
      .savedState()
      .topology.replicasets.filter(({ weight }) => weight === 0)
      .map(
        ({ name }) =>
          `shard ${name} has the weight 0, and takes no buckets. To finish removing it, run "burrow cluster remove-shard ${name}".`,
      ),
  ].filter((line) => typeof line === 'string');
}

const mendingCommand = (isLocal: boolean): string =>
  isLocal ? '"burrow cluster up"' : '"burrow cluster bootstrap" once every instance runs';

/** Apart from the other faults, since `up` cannot mend it by waiting. */
export function warningsOfRebalancing(seen: Observation, directory: ClusterDirectory): Warning[] {
  const { leaders, shards, configuration } = seen;
  if (configuration === undefined || leaders.length < shards.length) return [];
  const { replicasets } = directory.savedState().topology;
  const stuck = describeStuckRebalancing(leaders, replicasets, vshardOf(configuration).bucket_count);
  if (stuck === undefined) return [];
  const remedy = `Buckets move only while every storage is in sync, and the receiver has the memory. See to that, and run ${mendingCommand(directory.isLocal)}.`;
  return [{ message: `${stuck} ${remedy}`, isFault: true }];
}

/** Different versions are no fault, since every rolling restart has them for a while. */
export function warningsOfExtension({ members }: Observation): Warning[] {
  const instances = members.map(({ instance: { name, role }, description }) => ({
    ...description,
    name,
    role,
  }));
  const versions = describeExtensionVersions(instances);
  return [
    ...describeExtensionFailures(instances).map((message) => ({ message, isFault: true })),
    ...(versions === undefined ? [] : [{ message: versions, isFault: false }]),
  ];
}

export function warningsOf(seen: Observation, isLocal: boolean): Warning[] {
  const up = mendingCommand(isLocal);
  const faults = [
    ...seen.shards.flatMap((shard) => ofShard(seen, shard, up)),
    ...seen.instances.filter(({ alive }) => !alive).map((instance) => ofSilent(instance, up)),
    ...seen.members.flatMap((member) => ofMember(seen, member, up)),
    ...ofCluster(seen, up),
  ];
  return [
    ...faults.map((message) => ({ message, isFault: true })),
    ...seen.leaders.flatMap(ofMemory),
    ...seen.members.flatMap(adviceOn).map((message) => ({ message, isFault: false })),
  ];
}
