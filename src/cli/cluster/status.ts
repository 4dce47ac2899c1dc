import { Command } from 'commander';
import { SERVING } from '../../launch/cluster/admin-api.js';
import { ClusterDirectory } from '../../launch/cluster/cluster-directory.js';
import { type InstanceStatus, readStatus, type ShardStatus } from '../../launch/cluster/status.js';
import { addSettingsOptions, type SettingsFlags, settingsForCommand } from '../settings-options.js';

export const statusCommand = addSettingsOptions(new Command('status'), ['dataDir'])
  .description('Show every instance')
  .option('--json', 'Print JSON')
  .action(async (flags: SettingsFlags & { json?: boolean }) => {
    const status = await readStatus(new ClusterDirectory(settingsForCommand(flags)));
    if (flags.json) console.log(JSON.stringify(status, undefined, 2));
    else
      console.log(
        [tableOf(status.instances), ...status.shards.flatMap(warningOf), ...outagesOf(status.instances)].join(
          '\n',
        ),
      );
  });

function warningOf({ name, copies, configuredCopies }: ShardStatus): string[] {
  if (copies === 0) return [`Warning: shard ${name} has no leader, and answers 503.`];
  return copies < configuredCopies
    ? [`Warning: shard ${name} is down to ${copies} of ${configuredCopies} copies.`]
    : [];
}

function outagesOf(instances: InstanceStatus[]): string[] {
  return Object.entries({
    router: 'no router answers, so every request gets 503.',
    stateboard: 'the stateboard does not answer, so the next failure of a storage stops its shard.',
  })
    .filter(([role]) => !instances.some((each) => each.role === role && each.alive))
    .map(([, consequence]) => `Warning: ${consequence}`);
}

function conditionOf({ alive, pid, state, role, leader }: InstanceStatus): string {
  if (!alive) return pid === null ? 'down' : 'not answering';
  if (state !== SERVING) return String(state);
  if (role !== 'storage') return 'up';
  return leader ? 'leader' : 'replica';
}

function tableOf(instances: InstanceStatus[]): string {
  const rows = [
    ['NAME', 'REPLICASET', 'ROLE', 'STATUS', 'IN SYNC', 'URI', 'PID', 'BUCKETS', 'USERS'],
    ...instances.map((each) =>
      [
        each.name,
        each.replicaset,
        each.role,
        conditionOf(each),
        each.inSync === null ? null : each.inSync ? 'yes' : 'no',
        each.uri,
        each.pid,
        each.buckets,
        each.users,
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
