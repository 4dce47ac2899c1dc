import { Command, Option } from 'commander';
import { exportText } from '../operations/transfer/export.js';
import { formatOfName, type RowFormat } from '../operations/transfer/rows/row.js';
import { walkUsers } from '../operations/transfer/walk-users.js';
import {
  addSettingsOptions,
  DATA_SETTINGS,
  type SettingsFlags,
  settingsForCommand,
} from './settings-options.js';
import { writeUsers } from './write-users.js';

export const exportCommand = new Command('export')
  .description('Write the users, with their password hashes, as JSON Lines or CSV')
  .argument('<file>', 'Compressed if it ends in .gz; - for standard output')
  .addOption(
    new Option('--format <format>', 'By default csv for a .csv file, and else jsonl').choices([
      'jsonl',
      'csv',
    ]),
  )
  .option('--bom', 'Start CSV with a byte-order mark, which Excel needs to read UTF-8')
  .option('--dry-run', 'Count the users, and write nothing')
  .action((file: string, flags: SettingsFlags & { format?: RowFormat; bom?: boolean; dryRun?: boolean }) => {
    const format = flags.format ?? formatOfName(file) ?? 'jsonl';
    const delimiter = /\.tsv(\.gz)?$/i.test(file) ? '\t' : ',';
    return writeUsers(
      'export',
      flags.dryRun ? undefined : file,
      settingsForCommand(flags),
      (store, onProgress) =>
        exportText(walkUsers(store, onProgress), format, { delimiter, hasBom: flags.bom === true }),
    );
  });
addSettingsOptions(exportCommand, DATA_SETTINGS);
