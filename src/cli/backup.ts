import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { Command } from 'commander';
import { CommandError } from '../common/failures.js';
import { writeBackupFile } from '../transfer/backup-file.js';
import { backupText } from '../transfer/backup.js';
import { createProgress } from './progress.js';
import {
  addSettingsOptions,
  type SettingsFlags,
  settingsForCommand,
  STORE_SETTINGS,
} from './settings-options.js';
import { withStore } from './with-store.js';

export const backupCommand = addSettingsOptions(new Command('backup'), STORE_SETTINGS)
  .description('Write everything stored to a file, while the service runs or not')
  .argument('<file>', 'Compressed if it ends in .gz; - for standard output')
  .action(async (file: string, flags: SettingsFlags) => {
    const settings = settingsForCommand(flags);
    // Opening would make an empty store, and its backup would replace a good one.
    if (settings.tarantoolNodes.length === 0 && !existsSync(join(settings.dataDir, 'store'))) {
      throw new CommandError(
        `There is no embedded store in ${settings.dataDir}. Set BURROW_DATA_DIR, or for a cluster ` +
          'BURROW_TARANTOOL_NODES or --local-cluster.',
      );
    }
    await withStore(settings, async ({ store }) => {
      const show = createProgress();
      let total = 0;
      const text = backupText(store, ({ users, share }) => {
        total = users;
        show(() => `Backing up: ${Math.floor(share * 100)}%, ${users} users`);
      });
      await writeBackupFile(file, text);
      console.error(`Backed up ${total} users`);
    });
  });
