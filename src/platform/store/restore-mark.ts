// A restore leaves a mark in the store from its first write to its last.

import { mpcrc32 } from '../../tarantool/index.js';
import { CommandError } from '../common/failures.js';
import type { Store } from './store.js';

export const MARK_HASH = mpcrc32('restore');
const PATIENCE_MS = 1000;

export const UNFINISHED_RESTORE =
  'The store holds a restore that has not finished, so users are missing. If it was interrupted, run ' +
  '"burrow restore" again with the same file. To go on without those users, run "burrow restore --give-up".';

export async function readRestoreMark(store: Store, timeoutMs?: number): Promise<string | undefined> {
  return (await store.read('get_restore_mark', MARK_HASH, {}, timeoutMs)).checksum;
}

/** False also while the mark's shard is down, which must not stop the others. They refuse for themselves. */
export async function seemsRestoring(store: Store, timeoutMs: number): Promise<boolean> {
  return (await readRestoreMark(store, timeoutMs).catch(() => undefined)) !== undefined;
}

export async function refuseUnfinishedRestore(store: Store): Promise<void> {
  if (await seemsRestoring(store, PATIENCE_MS)) throw new CommandError(UNFINISHED_RESTORE);
}
