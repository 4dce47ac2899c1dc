import { devNull } from 'node:os';
import { Command, Option } from 'commander';
import { backupText } from '../operations/transfer/backup.js';
import { exportText } from '../operations/transfer/export.js';
import { writeOutputFile } from '../operations/transfer/output-file.js';
import { formatOfName, ROW_FORMATS, type RowFormat } from '../operations/transfer/rows/row.js';
import { type OnProgress, walkUsers } from '../operations/transfer/walk-users.js';
import type { Settings } from '../platform/config/settings.js';
import { Keyring } from '../platform/secrets/keyring.js';
import { StoredSecrets } from '../platform/secrets/stored-secrets.js';
import { refuseUnfinishedRestore } from '../platform/store/status.repository.js';
import type { Store } from '../platform/store/store.js';
import { audited } from './audited.js';
import { createProgress } from './progress.js';
import {
  addSettingsOptions,
  commandWithSettings,
  type SettingsFlags,
  settingsForCommand,
} from './settings-options.js';
import { requireStore } from './with-store.js';

const JOBS = {
  backup: { doing: 'Backing up', done: 'Backed up' },
  export: { doing: 'Exporting', done: 'Exported' },
};

/** Streams what `encode` makes of every user into a file, or in a dry run into none. */
async function writeUsers(
  job: keyof typeof JOBS,
  file: string | undefined,
  settings: Settings,
  encode: (store: Store, onProgress: OnProgress) => AsyncIterable<string>,
): Promise<void> {
  // Opening would make an empty store, whose file would then replace a good one.
  requireStore(settings);
  const title = file === undefined ? `a dry run of the ${job}` : `the ${job} to ${file}`;
  await audited(settings, job, title, async ({ store }) => {
    await refuseUnfinishedRestore(store);
    const show = createProgress();
    let total = 0;
    const text = encode(store, (users, share) => {
      total = users;
      show(() => `${JOBS[job].doing}: ${Math.floor(share * 100)}%, ${users} users`);
    });
    await writeOutputFile(file ?? devNull, text);
    console.error(`${file === undefined ? 'Dry run: would write' : JOBS[job].done} ${total} users`);
    if (file !== undefined) await remindOfKey(job, store, settings);
    return `${total} users`;
  });
}

/** The file is whole by now, so an outage must not make the command fail. */
async function remindOfKey(job: keyof typeof JOBS, store: Store, settings: Settings): Promise<void> {
  const keyring = new Keyring(settings);
  const usage = await new StoredSecrets(store, keyring).countByKey().catch(() => undefined);
  const secrets = [
    usage?.totpByKey.size && 'TOTP secrets',
    job === 'backup' && usage?.signingKeyId && 'signing keys',
  ];
  if (secrets.some(Boolean))
    console.error(
      `Its ${secrets.filter(Boolean).join(' and ')} need the key in ${keyring.source}. Keep a copy of that, apart from this file.`,
    );
}

export const backupCommand = commandWithSettings('backup')
  .description('Write everything stored to a file, while the service runs or not')
  .argument('<file>', 'Compressed if it ends in .gz; - for standard output')
  .action((file: string, flags: SettingsFlags) =>
    writeUsers('backup', file, settingsForCommand(flags), backupText),
  );

export const exportCommand = new Command('export')
  .description('Write the users, with their password hashes, as JSON Lines or CSV')
  .argument('<file>', 'Compressed if it ends in .gz; - for standard output')
  .addOption(
    new Option('--format <format>', 'By default csv for a .csv file, and else jsonl').choices(ROW_FORMATS),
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
addSettingsOptions(exportCommand);
