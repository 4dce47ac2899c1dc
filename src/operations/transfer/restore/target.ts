// Readies a store for a restore, and gives it back to its users.

import { ClientsRepository } from '../../../features/openid/clients/clients.repository.js';
import { CommandError } from '../../../platform/common/failures.js';
import { OPENID_KEY } from '../../../platform/secrets/secrets.repository.js';
import { countUsers } from '../../../platform/store/health.js';
import { MEMORY_SETTING } from '../../../platform/store/memory.js';
import { StatusRepository } from '../../../platform/store/status.repository.js';
import type { Store } from '../../../platform/store/store.js';
import { TransferRepository } from '../transfer.repository.js';
import type { RestorePlan } from './plan.js';

const WITHOUT_SESSIONS = ' without sessions';
const ELSEWHERE = 'into a new cluster, or into a new --data-dir';

const megabytes = (bytes: number): string => `${Math.round(bytes / 2 ** 20)}MB`;

async function requireEmpty(store: Store): Promise<void> {
  const users = countUsers(await new StatusRepository(store).shardStats());
  const { keys_version } = await new ClientsRepository(store).list(OPENID_KEY, { ids: [] });
  if (users === 0 && keys_version === undefined) return;
  const content = users > 0 ? `${users} users` : 'the signing keys of OpenID clients';
  throw new CommandError(`The store is not empty: it has ${content}. Restore ${ELSEWHERE}.`);
}

async function requireRoom(store: Store, { spaces }: RestorePlan): Promise<void> {
  const args = { spaces, bucket_count: await store.knownBucketCount() };
  const shards = await new TransferRepository(store).weighRestore(args);
  const short = shards.find(({ fits }) => !fits);
  if (short === undefined) return;
  const advised = megabytes(Math.max(...shards.map((shard) => shard.advised)));
  throw new CommandError(
    `The backup does not fit into a storage of ${megabytes(short.limit)}, so nothing was written. ` +
      `Set ${MEMORY_SETTING} to ${advised} or more.`,
  );
}

function explainOtherMark(mark: string, { summary, keepsSessions }: RestorePlan): CommandError {
  if (!mark.startsWith(summary.sha256))
    return new CommandError(
      `The store holds an unfinished restore of another backup. Finish that one, or restore this one ${ELSEWHERE}.`,
    );
  return new CommandError(
    `This restore began ${keepsSessions ? 'without' : 'with'} --keep-sessions. Finish it that way, or restore ${ELSEWHERE}.`,
  );
}

/** The store must be empty, or hold nothing but an unfinished run of this very restore. */
export async function beginRestore(store: Store, plan: RestorePlan): Promise<void> {
  const checksum = plan.summary.sha256 + (plan.keepsSessions ? '' : WITHOUT_SESSIONS);
  const mark = await new StatusRepository(store).restoreMark();
  if (mark === undefined) await requireEmpty(store);
  else if (mark !== checksum) throw explainOtherMark(mark, plan);
  await requireRoom(store, plan);
  await new StatusRepository(store).setRestoreMark(checksum);
  await new TransferRepository(store).setRestoring({ is_restoring: true });
}

/** The mark goes last, so that a run that is cut off here can be repeated too. */
export async function endRestore(store: Store): Promise<void> {
  await new TransferRepository(store).setRestoring({ is_restoring: false });
  await new StatusRepository(store).setRestoreMark(undefined);
}
