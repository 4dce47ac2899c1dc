// The store as its routers see it. `burrow cluster status` asks each instance, and needs the cluster's own secrets.

import { existsSync, statfsSync } from 'node:fs';
import { describeDuration } from '../../platform/common/clock.js';
import type { Settings } from '../../platform/config/settings.js';
import { describeExtensionFailures, describeExtensionVersions } from '../../platform/store/extension.js';
import { countConfigurations, countUnservedBuckets, LOW_DISK_SHARE } from '../../platform/store/health.js';
import { MEMORY_SETTING, memoryLevelOf, memoryPercentOf } from '../../platform/store/memory.js';
import type { ClusterHealth, ShardReport, ShardStatsRecord } from '../../platform/store/reports.js';
import { type Finding, Findings } from './finding.js';

const SEE_STATUS = 'Run "burrow cluster status": it names the cause, and the command that mends it.';
export const SET_CLOCKS = 'Run "timedatectl set-ntp true" on every host.';
// A snapshot of a small store, and its next log.
const MIN_DISK_BYTES = 64 * 2 ** 20;
const NOTABLE_DRIFT_MS = 2000;

export interface StoreState {
  shards: ShardReport[];
  health: ClusterHealth;
  /** Between these, by this machine's clock, the instances told their time. */
  askedAt: number;
  answeredAt: number;
  isRestoring: boolean;
}

const servingOf = ({ shards }: StoreState): ShardStatsRecord[] =>
  shards.filter((shard) => shard.failure === undefined);
const megabytes = (bytes: number): string => `${Math.round(bytes / 2 ** 20)} MB`;

function checkVersions({ instances }: ClusterHealth, found: Findings): void {
  const versions = new Set(instances.flatMap(({ version }) => version?.split('-')[0] ?? []));
  for (const version of [...versions].filter(
    (each) => each.localeCompare('2.11', 'en', { numeric: true }) < 0,
  ))
    found.warn(
      `Tarantool ${version} gets no more fixes from its makers`,
      'For production, move to 2.11: on Debian, run cluster/install-tarantool.sh. docs/deployment.md has the steps.',
    );
}

export function checkStore(state: StoreState): Finding[] {
  const found = new Findings('store');
  const { shards, health } = state;
  for (const shard of shards) {
    if (shard.failure !== undefined)
      found.fault(`Shard ${shard.name} does not serve: ${shard.failure}`, SEE_STATUS);
    else if (shard.copies < shard.configured_copies)
      found.fault(
        `Shard ${shard.name} is down to ${shard.copies} of ${shard.configured_copies} copies`,
        SEE_STATUS,
      );
  }
  for (const { name, is_alive, trouble } of health.instances) {
    if (!is_alive)
      found.fault(
        `${name} does not answer`,
        'Start it. If its machine is gone, run "burrow cluster replace".',
      );
    if (trouble) found.fault(`${name} cannot lead: ${trouble.message}`, SEE_STATUS);
  }
  if (health.has_coordinator === false)
    found.fault('No router holds the coordinator, so nothing fails over', SEE_STATUS);
  if (countConfigurations(health) > 1) found.fault('The instances have different configurations', SEE_STATUS);
  if (countUnservedBuckets(health, shards)) {
    const isMoving = servingOf(state).some(({ moving_buckets }) => moving_buckets > 0);
    if (isMoving) found.warn('Buckets are moving between shards', 'Wait, and run this command again.');
    else found.fault('Buckets are missing, or are on two shards', SEE_STATUS);
  }
  if (state.isRestoring)
    found.fault(
      'A restore has not finished, so nobody is served',
      'If it was interrupted, run "burrow restore" again with the same file and options, or with --give-up.',
    );
  for (const failure of describeExtensionFailures(health.instances))
    found.fault(failure, 'Until then, calls of the extension get 503.');
  const versions = describeExtensionVersions(health.instances);
  if (versions !== undefined) found.warn(versions, 'Until then, a call may run either.');
  checkVersions(health, found);
  return found.orElse(
    `Every shard serves, with all its copies (${shards.map(({ name }) => name).join(', ')})`,
  );
}

export function checkMemory(state: StoreState): Finding[] {
  const found = new Findings('memory');
  const remedy = `Raise ${MEMORY_SETTING}, and restart the storage.`;
  const shards = servingOf(state);
  for (const shard of shards) {
    const level = memoryLevelOf(shard);
    if (level === 'full') found.fault(`${shard.name} is full, and refuses sign-ins and new data`, remedy);
    if (level === 'low') found.warn(`${shard.name} is ${memoryPercentOf(shard)}% full`, remedy);
  }
  if (shards.length === 0) return found.orElse('No shard serves', 'skipped');
  const uses = shards.map(
    (shard) => `${shard.name} uses ${memoryPercentOf(shard)}% of ${megabytes(shard.memory_limit)}`,
  );
  return found.orElse(uses.join(', '));
}

/** The data directory has the audit log, and any embedded store. */
export function checkDisks({ dataDir, tarantoolNodes }: Settings, state: StoreState | undefined): Finding[] {
  const found = new Findings('disks');
  const disks = (tarantoolNodes.length > 0 ? (state?.health.instances ?? []) : []).flatMap(
    ({ name, disk_free, disk_size }) =>
      disk_free === undefined || disk_size === undefined ? [] : { name, free: disk_free, size: disk_size },
  );
  if (existsSync(dataDir)) {
    const { bavail, blocks, bsize } = statfsSync(dataDir);
    disks.push({ name: dataDir, free: bavail * bsize, size: blocks * bsize });
  }
  const remedy = 'Make room, but delete no .xlog or .snap file: they are the data.';
  for (const { name, free, size } of disks) {
    const message = `The disk of ${name} has ${megabytes(free)} left, of ${megabytes(size)}`;
    if (free < MIN_DISK_BYTES) found.fault(message, remedy);
    else if (free < size * LOW_DISK_SHARE) found.warn(message, remedy);
  }
  if (disks.length === 0) return found.orElse('None is in use yet', 'skipped');
  return found.orElse(`The fullest has ${megabytes(Math.min(...disks.map(({ free }) => free)))} left`);
}

export function checkClocks({ health, askedAt, answeredAt }: StoreState): Finding[] {
  const found = new Findings('clocks');
  for (const { name, time } of health.instances) {
    const driftMs = time === undefined ? 0 : Math.max(time * 1000 - answeredAt, askedAt - time * 1000);
    if (driftMs > NOTABLE_DRIFT_MS)
      found.warn(`The clock of ${name} is ${describeDuration(driftMs)} from this machine's`, SET_CLOCKS);
  }
  return found.orElse("The store's agree with this machine's");
}
