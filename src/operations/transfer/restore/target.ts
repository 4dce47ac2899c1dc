// Readies a store for a restore, and gives it back to its users.

import { CommandError } from '../../../platform/common/failures.js';
import { countUsers } from '../../../platform/store/health.js';
import { InstallationRepository } from '../../../platform/store/installation.repository.js';
import { MEMORY_SETTING } from '../../../platform/store/memory.js';
import { StatusRepository } from '../../../platform/store/status.repository.js';
import type { Store } from '../../../platform/store/store.js';
import type { BackupHeader } from '../backup-format.js';
import { type RestoreVerdict, TransferRepository } from '../transfer.repository.js';
import type { RestorePlan } from './plan.js';

const ELSEWHERE = 'into a new cluster, or into a new --data-dir';

const megabytes = (bytes: number): string => `${Math.round(bytes / 2 ** 20)}MB`;
const listOf = (names: string[]): string => [...new Set(names)].sort().join(', ');

async function requireEmpty(status: StatusRepository, shards: RestoreVerdict[]): Promise<void> {
  const users = countUsers(await status.shardStats());
  const inUse = listOf(shards.flatMap((shard) => shard.in_use));
  if (users === 0 && inUse === '') return;
  const content = users > 0 ? `${users} users` : `rows in ${inUse}`;
  throw new CommandError(`The store is not empty: it has ${content}. Restore ${ELSEWHERE}.`);
}

/** Gives a warning, if the extension has been migrated since the backup. */
export function requireSpaces(
  shards: RestoreVerdict[],
  { extensionMigration }: BackupHeader,
): string | undefined {
  const asItWas = `the extension as it was${extensionMigration ? `, up to ${extensionMigration}` : ''}`;
  const unknown = listOf(shards.flatMap((shard) => shard.unknown));
  if (unknown !== '')
    throw new CommandError(
      `The backup has rows of spaces that this store lacks, so nothing was written: ${unknown}. ` +
        `Give the store ${asItWas}, with BURROW_EXTENSION.`,
    );
  const misfits = [...new Set(shards.flatMap((shard) => shard.misfits))].sort().join('; ');
  const remedy = `restore into a new store with ${asItWas}, and then run "burrow migrate" with the present one`;
  if (misfits !== '')
    throw new CommandError(
      `The backup's rows do not fit, so nothing was written: ${misfits}. To mend that, ${remedy}.`,
    );
  const other = shards.find(({ migration }) => migration !== extensionMigration);
  if (other === undefined || extensionMigration === undefined) return undefined;
  return (
    `the backup's rows are as the migration ${extensionMigration} left them, and the store is at ` +
    `${other.migration ?? 'none'}. They fit its spaces. If a later migration changes rows too, ${remedy}`
  );
}

function requireRoom(shards: RestoreVerdict[]): void {
  const short = shards.find(({ fits }) => !fits);
  if (short === undefined) return;
  const advised = megabytes(Math.max(...shards.map((shard) => shard.advised)));
  throw new CommandError(
    `The backup does not fit into a storage of ${megabytes(short.limit)}, so nothing was written. ` +
      `Set ${MEMORY_SETTING} to ${advised} or more.`,
  );
}

function explainOtherMark(mark: string, { summary, keepsSessions }: RestorePlan): CommandError {
  // 0.2.0 wrote the checksum alone, and may have left users without their addresses and identities.
  if (!mark.includes(' '))
    return new CommandError(`An earlier version began a restore into this store. Restore ${ELSEWHERE}.`);
  if (!mark.startsWith(summary.sha256))
    return new CommandError(
      `The store holds an unfinished restore of another backup. Finish that one, or restore this one ${ELSEWHERE}.`,
    );
  return new CommandError(
    `This restore began ${keepsSessions ? 'without' : 'with'} --keep-sessions. Finish it that way, or restore ${ELSEWHERE}.`,
  );
}

/** Run again with no log, a restore would bring back those whom the first run left out. */
function requireSameChanges(mark: string, { takenAway, changes }: RestorePlan): void {
  const earlier = Number(mark.split(';')[1] ?? 0);
  if (takenAway >= earlier || changes === 'declined') return;
  throw new CommandError(
    `This restore began with an audit log that has ${earlier} deletions and bans to repeat, and now has ${takenAway}. ` +
      'Name the same logs with --since-log, or go on without them with --no-since-log.',
  );
}

/** The store must be empty, or hold nothing but an unfinished run of this very restore. */
export async function beginRestore(
  store: Store,
  plan: RestorePlan,
): Promise<{ isResumed: boolean; warning?: string }> {
  const checksum = `${plan.summary.sha256} ${plan.keepsSessions ? 'with' : 'without'} sessions`;
  const [status, transfer] = [new StatusRepository(store), new TransferRepository(store)];
  const mark = await status.restoreMark();
  const needs = { spaces: plan.spaces, bucket_count: await store.knownBucketCount() };
  const shards = await transfer.weighRestore(needs);
  if (mark === undefined) await requireEmpty(status, shards);
  else if (mark.split(';')[0] !== checksum) throw explainOtherMark(mark, plan);
  else requireSameChanges(mark, plan);
  const warning = requireSpaces(shards, plan.header);
  requireRoom(shards);
  await status.setRestoreMark(`${checksum};${plan.takenAway}`);
  await transfer.setRestoring({ is_restoring: true });
  const { installation: id, createdAt } = plan.header;
  const installation = new InstallationRepository(store);
  if (id !== undefined) await installation.takeOver(id);
  await installation.noteBackup(Date.parse(createdAt));
  return { isResumed: mark !== undefined, warning };
}

/** The mark goes last, so that a run that is cut off here can be repeated too. */
export async function endRestore(store: Store): Promise<void> {
  await new TransferRepository(store).setRestoring({ is_restoring: false });
  await new StatusRepository(store).setRestoreMark(undefined);
}
