import { Command } from 'commander';
import { SERVING } from '../../operations/launch/cluster/admin-api.js';
import { ClusterDirectory } from '../../operations/launch/cluster/cluster-directory.js';
import { type InstanceStatus, observe } from '../../operations/launch/cluster/status.js';
import {
  adviceOnLeftovers,
  warningsOf,
  warningsOfRebalancing,
} from '../../operations/launch/cluster/warnings.js';
import { addSettingsOptions, type SettingsFlags, settingsForCommand } from '../settings-options.js';

const yesOrNo = (holds: boolean): string => (holds ? 'yes' : 'no');

export const statusCommand = addSettingsOptions(new Command('status'), ['dataDir'])
  .description('Show every instance')
  .option('--json', 'Print JSON')
  .option('--check', 'Exit with 1 unless the cluster is whole')
  .action(async (flags: SettingsFlags & { json?: boolean; check?: boolean }) => {
    const directory = new ClusterDirectory(settingsForCommand(flags));
    const seen = await observe(directory);
    const { instances, shards } = seen;
    const found = [...warningsOf(seen, directory.isLocal), ...warningsOfRebalancing(seen, directory)];
    const whole = !found.some(({ isFault }) => isFault);
    const warnings = [...found.map(({ message }) => message), ...adviceOnLeftovers(directory)];
    if (flags.json) console.log(JSON.stringify({ instances, shards, whole, warnings }, undefined, 2));
    else console.log([tableOf(instances), ...warnings.map((line) => `Warning: ${line}`)].join('\n'));
    if (flags.check && !whole) process.exitCode = 1;
  });

function conditionOf({ alive, pid, state, role, leader }: InstanceStatus): string {
  if (!alive) return pid === null ? 'down' : 'not answering';
  if (state !== SERVING) return String(state);
  if (role !== 'storage') return 'up';
  return leader ? 'leader' : 'replica';
}

function tableOf(instances: InstanceStatus[]): string {
  const rows = [
    [
      'NAME',
      'REPLICASET',
      'ROLE',
      'STATUS',
      'IN SYNC',
      'URI',
      'PID',
      'BUCKETS',
      'USERS',
      'MEMORY',
      'LAG',
      'DISK FREE',
    ],
    ...instances.map((each) =>
      [
        each.name,
        each.replicaset,
        each.role,
        conditionOf(each),
        each.inSync === null ? null : yesOrNo(each.inSync),
        each.uri,
        each.pid,
        each.buckets,
        each.users,
        each.memoryPercent === null ? null : `${each.memoryPercent}%`,
        each.lagSeconds === null ? null : `${each.lagSeconds.toFixed(1)} s`,
        each.diskFreeBytes === null ? null : `${(each.diskFreeBytes / 2 ** 30).toFixed(1)} GB`,
      ].map((cell) => String(cell ?? '-')),
    ),
  ];
  const widthOf = (column: number): number => Math.max(...rows.map((row) => row[column]?.length ?? 0));
  return rows
    .map((row) =>
      row
        .map((cell, column) => cell.padEnd(widthOf(column)))
        .join('  ')
        .trimEnd(),
    )
    .join('\n');
}
