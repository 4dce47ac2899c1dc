import pMap from 'p-map';
import { type Claim, Claims } from '../../../platform/claims/claims.repository.js';
import { CommandError, messageOf } from '../../../platform/common/failures.js';
import { isProblem } from '../../../platform/common/problem.js';
import { remedyForFullStore } from '../../../platform/store/memory.js';
import { isRefusal, type Store } from '../../../platform/store/store.js';
import { type BackupDecoder, type BackupEntry, entryOfLine } from '../backup-format.js';
import { type RestoredUser, TransferRepository } from '../transfer.repository.js';
import type { Fate } from './later-changes.js';
import { describeLosses, withoutNames } from './names.js';
import type { RestorePlan } from './plan.js';
import { beginRestore, endRestore } from './target.js';

const USERS_AT_ONCE = 750;
// A user with more is written before the next line is read: hundreds of them at once would take gigabytes.
const LARGE_LINE_BYTES = 32 * 1024;

type PlacedEntry = [entry: BackupEntry, placeAmongUsers: number];

export interface RestoreListener {
  onProgress(usersDone: number): void;
  /** Somebody registered this login before the restore, and keeps it. */
  onTaken(login: string): void;
  onWarning(warning: string): void;
}

interface Target {
  repository: TransferRepository;
  claims: Claims;
}

/** Gives the stamp under which the user has the claim, unless somebody else holds it. */
async function restoreClaim(
  { repository, claims }: Target,
  key: string,
  own: Claim,
): Promise<string | undefined> {
  const take = (): Promise<Claim> => repository.restoreClaim({ key, ...own });
  try {
    let claim = await take();
    if (claim.user_key !== own.user_key && (await claims.clear(key))) claim = await take();
    return claim.user_key === own.user_key ? claim.stamp : undefined;
  } catch (error) {
    if (isRefusal(error, 'login_taken')) return undefined;
    throw error;
  }
}

/** The claims first, so that the user is there whole or not at all. */
async function restoreUser(target: Target, planned: RestoredUser, listener: RestoreListener): Promise<void> {
  const { key } = planned;
  const lost: string[] = [];
  for (const holding of planned.holdings ?? []) {
    const stamp = await restoreClaim(target, holding.claim, { user_key: key, stamp: holding.stamp });
    if (stamp === undefined) lost.push(holding.claim);
    else holding.stamp = stamp;
  }
  const user = lost.length > 0 ? withoutNames(planned, lost) : planned;
  await target.claims.despiteDeadClaim(key, () => target.repository.restoreUser(user));
  if (lost.length > 0)
    listener.onWarning(
      `another user in the store has ${describeLosses(planned, lost)} of ${JSON.stringify(planned.login)}`,
    );
}

/** The earlier run may have written the user with no log, or a shorter one, to go by. */
async function repeatChange(
  { repository }: Target,
  { key, uuid }: RestoredUser,
  { deletion, ban }: Fate,
): Promise<void> {
  const repeat = (change: 'delete' | 'disable' | 'enable', time: string): Promise<unknown> =>
    repository.repeatChange({ key, uuid, change, now: Date.parse(time) });
  if (deletion) await repeat('delete', deletion.time);
  else if (ban) await repeat(ban.type === 'user_disable' ? 'disable' : 'enable', ban.time);
}

function explainFailure(error: unknown): never {
  if (isRefusal(error, 'row_misfit'))
    throw new CommandError(
      `${messageOf(error)}. An index is unique only within a shard, so rows of two shards may share a key. ` +
        'Add a migration that lets the row in, run "burrow migrate", and run the restore again: it goes on from here.',
    );
  if (!isProblem(error, 'store_full')) throw error;
  throw new CommandError(
    `${error.message}. ${remedyForFullStore(error)} run the restore again: it goes on from here.`,
  );
}

export async function restoreBackup(
  store: Store,
  decoder: BackupDecoder,
  plan: RestorePlan,
  listener: RestoreListener,
): Promise<void> {
  const { isResumed, warning } = await beginRestore(store, plan);
  if (warning) listener.onWarning(warning);
  const target = { repository: new TransferRepository(store), claims: new Claims(store) };
  let done = 0;
  const restoreEntry = async ([entry, place]: PlacedEntry): Promise<void> => {
    if ('row' in entry) {
      const { hash, ...row } = entry.row;
      await target.repository.restoreRow({ keyHash: hash }, row);
      return;
    }
    const { user, warning } = plan.userFor(entry.user, place);
    if (warning) listener.onWarning(warning);
    if (isResumed) await repeatChange(target, user ?? entry.user, plan.fateOf(entry.user));
    if (user)
      await restoreUser(target, user, listener).catch((error: unknown) => {
        if (!isRefusal(error, 'login_taken')) throw error;
        listener.onTaken(user.login);
      });
    listener.onProgress(++done);
  };
  async function* smallEntries(): AsyncGenerator<PlacedEntry> {
    let users = 0;
    for await (const line of decoder.entryLines()) {
      const entry = entryOfLine(line);
      const placed: PlacedEntry = [entry, 'user' in entry ? ++users : users];
      if (line.length > LARGE_LINE_BYTES) await restoreEntry(placed);
      else yield placed;
    }
  }
  await pMap(smallEntries(), restoreEntry, { concurrency: USERS_AT_ONCE }).catch(explainFailure);
  await endRestore(store);
}
