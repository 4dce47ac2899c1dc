import { CommandError } from '../../platform/common/failures.js';
import { adviceOnUndeclared } from '../../platform/store/extension.js';
import { askOnce } from '../../platform/store/search-shards.js';
import type { Store } from '../../platform/store/store.js';
import { BackupDecoder, BackupEncoder, type BackupEntry, type BackupHeader } from './backup-format.js';
import { FileSource } from './file-source.js';
import { TransferRepository } from './transfer.repository.js';
import { type OnProgress, walkBuckets } from './walk-users.js';

/** Throws if a backup would miss a space. Gives the last of the extension's migrations. */
export async function requireWholeScope(store: Store): Promise<string | undefined> {
  const [repository, bucketCount] = [new TransferRepository(store), await store.knownBucketCount()];
  // A shard that has no bucket may be down, or not migrated yet.
  const answers = await askOnce(
    store,
    () => repository.getBackupScope({}),
    (some) => some.reduce((sum, { buckets = 0 }) => sum + buckets, 0) >= bucketCount,
  );
  const shards = answers.filter(({ buckets }) => buckets !== 0);
  const undeclared = [...new Set(shards.flatMap((shard) => shard.undeclared))].sort();
  if (undeclared[0] !== undefined)
    throw new CommandError(
      `No backup was written, as it would miss spaces that nobody has declared: ${undeclared.join(', ')}. ` +
        adviceOnUndeclared(undeclared[0]),
    );
  const migrations = new Set(shards.map(({ migration }) => migration));
  if (migrations.size > 1)
    throw new CommandError(
      `No backup was written, as the shards are at different migrations of the extension. Run "burrow migrate".`,
    );
  return [...migrations][0];
}

/** @param migration What `requireWholeScope` gave beforehand. */
export async function* readEntries(
  store: Store,
  onProgress: OnProgress,
  migration: string | undefined,
): AsyncGenerator<BackupEntry[]> {
  for await (const { users, rows } of walkBuckets(store, onProgress, true))
    yield [...rows.map((row) => ({ row })), ...users.map((user) => ({ user }))];
  if ((await requireWholeScope(store)) !== migration)
    throw new CommandError('No backup was written, as the extension was migrated meanwhile. Run it again.');
}

export async function* backupText(
  header: BackupHeader,
  entries: AsyncIterable<BackupEntry[]>,
): AsyncGenerator<string> {
  const encoder = new BackupEncoder();
  yield encoder.header(header);
  for await (const some of entries) yield encoder.lines(some);
  yield encoder.trailer();
}

/** Throws unless the file is whole. */
export async function readBack(path: string): Promise<void> {
  const source = await FileSource.open(path);
  await new BackupDecoder(source.read(), 'What was written').verify().finally(() => source.close());
}
