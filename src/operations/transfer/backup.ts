import type { Store } from '../../platform/store/store.js';
import { BackupEncoder } from './backup-format.js';
import { type OnProgress, walkBuckets } from './walk-users.js';

export async function* backupText(store: Store, onProgress: OnProgress): AsyncGenerator<string> {
  const encoder = new BackupEncoder();
  yield encoder.header();
  for await (const { users, rows } of walkBuckets(store, onProgress, true))
    yield encoder.lines([...rows.map((row) => ({ row })), ...users.map((user) => ({ user }))]);
  yield encoder.trailer();
}
