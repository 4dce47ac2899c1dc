import type { OpenStore } from '../operations/launch/open-store.js';
import { StatusRepository } from '../platform/store/status.repository.js';
import { audited } from './audited.js';
import { commandWithSettings, type SettingsFlags, settingsForCommand } from './settings-options.js';

const MIGRATION_TIMEOUT_MS = 3_600_000;

export const migrateCommand = commandWithSettings('migrate')
  .description('Apply pending migrations')
  .action((flags: SettingsFlags) => audited(settingsForCommand(flags), 'migrate', 'the migration', migrate));

async function migrate({ store, appliedMigrations }: OpenStore): Promise<string> {
  // An outage shows here within seconds, where the long call below would wait it out.
  await store.fetchBucketCount();
  const byShard = await new StatusRepository(store).migrate({ timeoutMs: MIGRATION_TIMEOUT_MS });
  const lines = Object.entries(byShard)
    .sort()
    .map(([shard, appliedNow]) => {
      const names = [...appliedMigrations, ...appliedNow];
      return `${shard}: ${names.length > 0 ? `applied ${names.join(', ')}` : 'up to date'}`;
    });
  console.log(lines.join('\n'));
  return lines.join('; ');
}
