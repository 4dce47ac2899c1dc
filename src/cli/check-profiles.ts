import { ProfileSchema } from '../features/users/profile-schema.js';
import { walkUsers } from '../operations/transfer/walk-users.js';
import { CommandError, SettingsError } from '../platform/common/failures.js';
import { printable } from '../platform/common/text.js';
import { createProgress } from './progress.js';
import {
  commandWithSettings,
  DATA_SETTINGS,
  type SettingsFlags,
  settingsForCommand,
} from './settings-options.js';
import { requireStore, withStore } from './with-store.js';

export const checkProfilesCommand = commandWithSettings('check-profiles', ['profileSchema', ...DATA_SETTINGS])
  .description('List the users whose profiles do not fit the schema, and fail if there are any')
  .option('--json', 'A line of JSON for each')
  .action(checkProfiles);

async function checkProfiles(flags: SettingsFlags & { json?: boolean }): Promise<void> {
  const settings = settingsForCommand(flags);
  if (settings.profileSchema === undefined)
    throw new SettingsError('Set BURROW_PROFILE_SCHEMA, or give --profile-schema');
  const schema = await ProfileSchema.load(settings.profileSchema, console.error);
  let [total, unfit] = [0, 0];
  await withStore(requireStore(settings), async ({ store }) => {
    const show = createProgress();
    for await (const users of walkUsers(store, () => total > 0 && show(() => `Checking: ${total} users`))) {
      total += users.length;
      for (const { login, uuid, profile } of users) {
        const errors = schema.errorsIn(profile).map(({ field, reason }) => ({ field, reason }));
        if (errors.length === 0) continue;
        unfit++;
        const reasons = errors.map(({ field, reason }) => `${field} ${reason}`).join('; ');
        console.log(flags.json ? JSON.stringify({ login, uuid, errors }) : printable(`${login}: ${reasons}`));
      }
    }
  });
  if (unfit > 0) throw new CommandError(`${unfit} of ${total} profiles do not fit`);
  console.error(`All ${total} profiles fit`);
}
