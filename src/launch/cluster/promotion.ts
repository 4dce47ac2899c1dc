import { CommandError, SettingsError } from '../../common/failures.js';
import { retryUntil } from '../../common/poll.js';
import { AdminApi } from './admin-api.js';
import type { ClusterDirectory } from './cluster-directory.js';
import { readStatus } from './status.js';

const TIMEOUT_MS = 30_000;

/** Makes a storage its shard's leader. One that is not in sync needs `acceptsDataLoss`, and no better choice. */
export async function promote(
  name: string,
  directory: ClusterDirectory,
  acceptsDataLoss: boolean,
): Promise<void> {
  const instance = directory.savedState().topology.instances.find((each) => each.name === name);
  if (instance?.role !== 'storage') throw new SettingsError(`The cluster has no storage named ${name}`);
  const shard = (await readStatus(directory)).instances.filter(
    ({ replicaset }) => replicaset === instance.replicaset,
  );
  const own = shard.find((each) => each.name === name);
  if (!own?.alive) throw new CommandError(`${name} does not answer`);
  if (own.leader) return;

  const admin = new AdminApi(directory);
  if (own.inSync) {
    await retryUntil(`promote ${name}`, TIMEOUT_MS, () =>
      admin.call(instance, 'burrow_admin.take_leadership'),
    );
  } else {
    const better = shard.find(({ alive, inSync, leader }) => alive && (inSync === true || leader));
    if (better)
      throw new CommandError(`${name} is not known to be in sync, and ${better.name}, which is, answers`);
    if (!acceptsDataLoss) {
      throw new CommandError(
        `${name} may lack acknowledged writes. If the instance that has them cannot be brought back, ` +
          'make sure that it is stopped, and add --accept-data-loss.',
      );
    }
    await retryUntil('reach the stateboard', TIMEOUT_MS, () =>
      admin.call(instance, 'burrow_admin.force_leadership'),
    );
  }
  await retryUntil(`see ${name} lead`, TIMEOUT_MS, async () => {
    if (!(await admin.describe(instance)).is_leader)
      throw new Error('the coordinator, on a router, has not appointed it');
  });
}
