import { Command } from 'commander';
import {
  addSettingsOptions,
  type SettingsFlags,
  settingsForCommand,
  STORE_SETTINGS,
} from './settings-options.js';
import { withStore } from './with-store.js';

const MIGRATION_TIMEOUT_MS = 3_600_000;

export const migrateCommand = addSettingsOptions(new Command('migrate'), STORE_SETTINGS)
  .description('Apply pending migrations')
  .action((flags: SettingsFlags) =>
    withStore(settingsForCommand(flags), async ({ store, appliedMigrations }) => {
      // An outage shows here within seconds, where the long call below would wait it out.
      await store.fetchBucketCount();
      const byShard = await store.callGlobal<Record<string, string[]>>(
        'apply_migrations',
        MIGRATION_TIMEOUT_MS,
      );
      for (const [shard, appliedNow] of Object.entries(byShard).sort()) {
        const names = [...appliedMigrations, ...appliedNow];
        console.log(`${shard}: ${names.length > 0 ? `applied ${names.join(', ')}` : 'up to date'}`);
      }
    }),
  );
