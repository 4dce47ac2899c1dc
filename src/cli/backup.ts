import { statSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { Option } from 'commander';
import { BackupFolder } from '../operations/transfer/backup-folder.js';
import { backupText, readBack, readEntries, requireWholeScope } from '../operations/transfer/backup.js';
import { writeOutputFile } from '../operations/transfer/output-file.js';
import { describeDuration, formatTime } from '../platform/common/clock.js';
import { CommandError, describeCauses, messageOf, SettingsError } from '../platform/common/failures.js';
import { isProblem } from '../platform/common/problem.js';
import * as parsers from '../platform/config/parsers.js';
import type { Settings } from '../platform/config/settings.js';
import { InstallationRepository } from '../platform/store/installation.repository.js';
import type { Store } from '../platform/store/store.js';
import { remindOfKey } from './keys.js';
import {
  commandWithSettings,
  flagParser,
  type SettingsFlags,
  settingsForCommand,
} from './settings-options.js';
import { listenForStop } from './stop-signals.js';
import { requireStore, withStore } from './with-store.js';
import { walkingUsers } from './walking-users.js';

const RETRY_AFTER_MS = 300_000;

interface BackupFlags extends SettingsFlags {
  scrub?: boolean;
  keep?: number;
  every?: number;
}

export const backupCommand = commandWithSettings('backup')
  .description('Write everything stored to a file, while the service runs or not')
  .argument('<file>', 'Compressed if it ends in .gz; - for standard output; with --keep, a folder')
  .option(
    '--keep <count>',
    'Add a backup to the folder, and then delete all but this many of the newest',
    flagParser(parsers.integer(1, 100_000)),
  )
  .option(
    '--every <duration>',
    'With --keep: go on running, and back up whenever the newest is this old',
    flagParser(parsers.duration('1s', '14d')),
  )
  .addOption(
    new Option(
      '--scrub',
      'For staging: with no real login, address, profile text, credential or key',
    ).conflicts(['keep', 'every']),
  )
  .action(async (path: string, { scrub, keep, every, ...flags }: BackupFlags) => {
    if (every !== undefined && keep === undefined) throw new SettingsError('--every needs --keep');
    if (path === '-' && keep !== undefined) throw new SettingsError('--keep needs a folder');
    if (keep !== undefined && statSync(path, { throwIfNoEntry: false })?.isDirectory() === false)
      throw new SettingsError(`--keep needs a folder, and ${path} is a file`);
    const settings = settingsForCommand(flags);
    if (scrub) await backUpScrubbed(settings, path);
    else if (keep !== undefined && every !== undefined) await backUpRegularly(settings, path, keep, every);
    else await backUp(settings, path, keep);
  });

/** A store whose disk is full cannot be given one, and needs its backup all the more. */
function findInstallation(store: Store): Promise<string | undefined> {
  return new InstallationRepository(store).ensureId().catch((error: unknown) => {
    if (isProblem(error, 'store_full')) return undefined;
    throw error;
  });
}

/** @param keep With it, the path is a folder. */
function backUp(settings: Settings, path: string, keep?: number, stopping?: AbortSignal): Promise<void> {
  return walkingUsers(settings, 'backup', `the backup to ${path}`, async (store, onProgress) => {
    const installation = await findInstallation(store);
    const extensionMigration = await requireWholeScope(store);
    const startedAt = Date.now();
    const folder = keep === undefined ? undefined : new BackupFolder(path, installation);
    await folder?.clearDrafts();
    const file = folder?.pathFor(startedAt) ?? path;
    const entries = readEntries(
      store,
      (...progress) => {
        stopping?.throwIfAborted();
        onProgress(...progress);
      },
      extensionMigration,
    );
    const text = backupText({ createdAt: formatTime(startedAt), installation, extensionMigration }, entries);
    const isChecked = await writeOutputFile(file, text, readBack);
    if (isChecked)
      await new InstallationRepository(store)
        .noteBackup(startedAt)
        .catch((error: unknown) =>
          console.error(`Warning: the metrics will not show this backup: ${messageOf(error)}`),
        );
    const deleted = (await folder?.rotate(keep ?? Infinity, file)) ?? [];
    return (users) => [
      `Backed up ${users} users${folder ? ` to ${file}` : ''}`,
      ...deleted.map((name) => `Deleted ${name}`),
      remindOfKey(store, settings, true),
    ];
  });
}

function backUpScrubbed(settings: Settings, file: string): Promise<void> {
  return walkingUsers(settings, 'backup', `the scrubbed backup to ${file}`, async (store, onProgress) => {
    const { Scrubber } = await import('../operations/transfer/scrub/scrubber.js');
    const extensionMigration = await requireWholeScope(store);
    const scrubber = await Scrubber.prepare(store, settings);
    const header = { createdAt: formatTime(Date.now()), scrubbed: true, extensionMigration };
    await writeOutputFile(
      file,
      backupText(header, scrubber.scrub(readEntries(store, onProgress, extensionMigration))),
      readBack,
    );
    const leftOut = Array.from(scrubber.leftOut, ([space, rows]) => `${space} (${rows} rows)`).sort();
    return (users) => [
      `Wrote ${users} scrubbed users. No password or passkey of theirs works.`,
      leftOut.length > 0 &&
        `Left out, as these spaces do not say how they are scrubbed: ${leftOut.join(', ')}`,
      scrubber.misfits > 0 &&
        `${scrubber.misfits} profiles no longer fit the schema; "burrow check-profiles" lists them after a restore`,
    ];
  });
}

/** It goes by the files, so a restart neither adds a backup nor puts one off. */
async function backUpRegularly(
  settings: Settings,
  path: string,
  keep: number,
  everyMs: number,
): Promise<void> {
  const stopping = listenForStop();
  const backUpIfDue = async (): Promise<number> => {
    const installation = await withStore(requireStore(settings), ({ store }) => findInstallation(store));
    const waitMs = ((await new BackupFolder(path, installation).newestTime()) ?? 0) + everyMs - Date.now();
    if (waitMs <= 0) await backUp(settings, path, keep, stopping);
    else console.error(`The next backup is due at ${formatTime(Date.now() + waitMs)}`);
    return waitMs;
  };
  while (!stopping.aborted) {
    const waitMs = await backUpIfDue().catch((error: unknown) => {
      if (error instanceof SettingsError) throw error;
      const retryMs = Math.min(RETRY_AFTER_MS, everyMs);
      const cause = error instanceof CommandError ? error.message : describeCauses(error);
      if (!stopping.aborted)
        console.error(`The backup failed, and is tried again in ${describeDuration(retryMs)}: ${cause}`);
      return retryMs;
    });
    await sleep(Math.max(0, waitMs), undefined, { signal: stopping }).catch(() => undefined);
  }
}
