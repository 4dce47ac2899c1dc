import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import type { InstanceStatus } from '../../../src/operations/launch/cluster/status.js';
import { runCleanUps } from '../clean-ups.js';
import type { Cluster } from '../cluster.js';
import { fillDisk, leaveZerosInLog, removeFiles } from '../disks.js';
import type { Network } from '../network.js';
import type { Chance } from './chance.js';

const REMEDY_MS = 30_000;
// With fewer, a shard is being emptied.
const FEWEST_BUCKETS = 20;

// Only a round's first fault destroys files: after another, its victim could be a shard's only copy.
const LOSSES = ['lostLogs', 'lostSnapshot', 'lostDisk', 'tornLog'] as const;
const OTHERS = ['kill', 'restart', 'freeze', 'partition', 'fullDisk', 'promote', 'topology'] as const;
type Kind = (typeof LOSSES)[number] | (typeof OTHERS)[number];

/** `TEST_FAULTS` narrows them, to find out which one a failure needs. */
const chosen = (kinds: readonly Kind[]) =>
  kinds.filter((kind) => process.env.TEST_FAULTS?.split(',').includes(kind) ?? true);

const hostOf = ({ uri }: InstanceStatus) => uri.split(':')[0];

/** Does harm at random, within what docs/durability.md promises to survive. */
export class Nemesis {
  readonly diary: string[] = [];
  readonly counts: Partial<Record<Kind, number>> = {};
  private remedies: (() => unknown)[] = [];
  private instances: InstanceStatus[] = [];
  /** The instances that this round has touched, whether or not they are back. */
  private readonly harmed = new Set<InstanceStatus>();
  private chance!: Chance;

  constructor(
    private readonly cluster: Cluster,
    private readonly network: Network,
  ) {}

  note(line: string) {
    this.diary.push(`${new Date().toISOString()} ${line}`);
  }

  /**
   * Afterwards nothing is frozen, cut off or full, and no command runs. What was killed may still be down.
   * @param requireProgress Called for each healthy shard, while each fault lasts.
   */
  async playRound(chance: Chance, requireProgress: (shard: string) => Promise<void>) {
    this.harmed.clear();
    this.chance = chance;
    this.instances = await this.cluster.instances();
    const kinds = Array.from({ length: 2 + chance.below(3) }, () => chance.pick(chosen(OTHERS)));
    if (chance.oneIn(2)) kinds.unshift(chance.pick(chosen(LOSSES)));
    try {
      for (const kind of kinds.filter(Boolean)) {
        this.counts[kind] = (this.counts[kind] ?? 0) + 1;
        await this[kind]();
        await sleep(chance.pick([0, 300, 1500, 3000, 5000]));
        await Promise.all(this.healthyShards().map(requireProgress));
        if (chance.oneIn(3)) await this.remedies.shift()?.();
      }
      await sleep(chance.below(4000));
    } finally {
      await runCleanUps(this.remedies.reverse(), REMEDY_MS);
    }
  }

  /** Those with users and no harmed storage, as long as one router is unharmed too. */
  private healthyShards() {
    const isSpared = (instance: InstanceStatus) => !this.harmed.has(instance);
    if (!this.instances.some((each) => each.role === 'router' && isSpared(each))) return [];
    const shards = this.instances
      .filter(({ role, leader, buckets }) => role === 'storage' && leader && buckets! >= FEWEST_BUCKETS)
      .map(({ replicaset }) => replicaset!)
      .filter((shard) => this.instances.filter(({ replicaset }) => replicaset === shard).every(isSpared));
    this.note(`healthy: ${shards.join(', ')}`);
    return shards;
  }

  private victim(what: string, role?: string) {
    const all = this.instances.filter((each) => role === undefined || each.role === role);
    const victim = this.chance.pick([
      ...all,
      ...all.filter((each) => each.role === 'storage' && each.leader),
    ]);
    this.note(`${what} ${victim.name}${victim.leader ? ', a leader at the start' : ''}`);
    this.harmed.add(victim);
    return victim;
  }

  private later(what: string, remedy: () => unknown) {
    this.remedies.push(() => (this.note(what), remedy()));
  }

  private async kill() {
    await this.cluster.signal(this.victim('kill'), 'SIGKILL');
  }

  private async restart() {
    const victim = this.victim('restart');
    await this.cluster.signal(victim, 'SIGKILL');
    await this.startAgain(victim);
  }

  /** As a supervisor would. It may have been removed since, or have no room to start. */
  private async startAgain(victim: InstanceStatus) {
    await Promise.resolve()
      .then(() => this.cluster.startAlone(victim))
      .catch((error) => this.note(`${victim.name} does not start: ${error}`));
  }

  private async freeze() {
    const victim = this.victim('freeze');
    await this.cluster.signal(victim, 'SIGSTOP');
    this.later(`wake ${victim.name}`, () => this.cluster.signal(victim, 'SIGCONT'));
  }

  private partition() {
    const island = [
      ...new Set(Array.from({ length: 1 + this.chance.below(3) }, () => hostOf(this.victim('cut off')))),
    ];
    for (const each of this.instances) if (island.includes(hostOf(each))) this.harmed.add(each);
    const rest = this.network.names.filter((name) => !island.includes(name));
    const others = this.chance.oneIn(3) ? rest.filter(() => this.chance.oneIn(2)) : rest;
    this.note(`from ${others.join(', ')}`);
    this.later(`reconnect ${island.join(', ')}`, this.network.cutOff(island, others));
  }

  private fullDisk() {
    const victim = this.victim('fill the disk of', 'storage');
    this.later(`free the disk of ${victim.name}`, fillDisk(this.cluster.folderOf(victim)));
  }

  private lostLogs() {
    return this.lose(this.victim('take the logs of'), /\.xlog$/);
  }

  private lostSnapshot() {
    return this.lose(this.victim('take the snapshots of'), /\.snap$/);
  }

  private async tornLog() {
    const victim = this.victim('cut the power of');
    await this.cluster.signal(victim, 'SIGKILL');
    leaveZerosInLog(this.cluster.folderOf(victim));
    await this.startAgain(victim);
  }

  private lostDisk() {
    return this.lose(this.victim('take the disk of'), /./);
  }

  private async lose(victim: InstanceStatus, files: RegExp) {
    await this.cluster.eval(victim, 'box.snapshot()').catch(() => 'the stateboard has no admin');
    await sleep(this.chance.below(1000));
    await this.cluster.signal(victim, 'SIGKILL');
    const isHeir = ({ name, replicaset, inSync }: InstanceStatus) =>
      name !== victim.name && replicaset === victim.replicaset && inSync;
    if (victim.role === 'storage' && !(await this.cluster.instances()).some(isHeir))
      return this.note('spared: it is alone');
    removeFiles(this.cluster.folderOf(victim), files);
    if (this.chance.oneIn(2)) await this.startAgain(victim);
  }

  private promote() {
    this.command('promote', this.victim('promote', 'storage').name);
  }

  private topology() {
    const storages = this.instances.filter(({ role }) => role === 'storage');
    const shards = [...new Set(storages.map(({ replicaset }) => replicaset!))];
    const drained = storages.find(({ buckets }) => buckets === 0)?.replicaset;
    if (this.chance.oneIn(3)) this.command('replace', this.victim('replace', 'storage').name);
    else if (shards.length < 3) this.command('add-shard');
    // The first shard is the one with three copies.
    else this.removeShard(drained ?? this.chance.pick(shards.slice(1)));
  }

  private removeShard(shard: string) {
    for (const each of this.instances) if (each.replicaset === shard) this.harmed.add(each);
    this.command('remove-shard', shard);
  }

  /** It may fail, and is cut off if it outlasts its round. */
  private command(...args: string[]) {
    this.note(`run ${args.join(' ')}`);
    const child = this.cluster.spawn(...args);
    for (const output of [child.stdout!, child.stderr!])
      output.on('data', (text) => this.note(`  ${String(text).trim()}`));
    const ended = once(child, 'close');
    this.later(`end ${args.join(' ')}`, () => (child.kill('SIGKILL'), ended));
  }
}
