import { SERVING } from '../../operations/launch/cluster/admin-api.js';
import { ClusterDirectory } from '../../operations/launch/cluster/cluster-directory.js';
import { type InstanceStatus, observe } from '../../operations/launch/cluster/status.js';
import {
  adviceOnLeftovers,
  warningsOf,
  warningsOfExtension,
  warningsOfRebalancing,
} from '../../operations/launch/cluster/warnings.js';
import { commandWithSettings, type SettingsFlags, settingsForCommand } from '../settings-options.js';

export const statusCommand = commandWithSettings('status', ['dataDir'])
  .description('Show every instance')
  .option('--json', 'Print JSON')
  .option('--check', 'Exit with 1 unless the cluster is whole')
  .action(async (flags: SettingsFlags & { json?: boolean; check?: boolean }) => {
    const directory = new ClusterDirectory(settingsForCommand(flags));
    const seen = await observe(directory);
    const { instances, shards } = seen;
    const found = [
      ...warningsOf(seen, directory.isLocal),
      ...warningsOfRebalancing(seen, directory),
      ...warningsOfExtension(seen),
    ];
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

/** The cells of an instance's row, by their headings. */
function cellsOf(instance: InstanceStatus, hasExtension: boolean): Record<string, string | number | null> {
  const { inSync, memoryPercent, lagSeconds, diskFreeBytes } = instance;
  const yesOrNo = inSync ? 'yes' : 'no';
  return {
    NAME: instance.name,
    REPLICASET: instance.replicaset,
    ROLE: instance.role,
    STATUS: conditionOf(instance),
    'IN SYNC': inSync === null ? null : yesOrNo,
    URI: instance.uri,
    PID: instance.pid,
    BUCKETS: instance.buckets,
    USERS: instance.users,
    MEMORY: memoryPercent === null ? null : `${memoryPercent}%`,
    LAG: lagSeconds === null ? null : `${lagSeconds.toFixed(1)} s`,
    'DISK FREE': diskFreeBytes === null ? null : `${(diskFreeBytes / 2 ** 30).toFixed(1)} GB`,
    ...(hasExtension && { EXTENSION: instance.extension }),
  };
}

function tableOf(instances: InstanceStatus[]): string {
  const hasExtension = instances.some(({ extension }) => extension !== null);
  const records = instances.map((each) => cellsOf(each, hasExtension));
  const body = records.map((cells) => Object.values(cells).map((cell) => String(cell ?? '-')));
  const rows = [Object.keys(records[0] ?? {}), ...body];
  const widthOf = (column: number): number => Math.max(...rows.map((row) => row[column]?.length ?? 0));
  const padded = rows.map((row) => row.map((cell, column) => cell.padEnd(widthOf(column))));
  return padded.map((row) => row.join('  ').trimEnd()).join('\n');
}
