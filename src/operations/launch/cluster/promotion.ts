import { CommandError, SettingsError } from '../../../platform/common/failures.js';
import { retryUntil } from '../../../platform/common/poll.js';
import { AdminApi } from './admin-api.js';
import type { ClusterDirectory } from './cluster-directory.js';
import { observe } from './status.js';
import type { Instance } from './topology.js';

const TIMEOUT_MS = 30_000;
// A storage that is behind another makes way for it, and has caught up by the next attempt.
const ASK_AGAIN_MS = 6000;

/** Makes a storage its shard's leader. One that is not in sync needs `acceptsDataLoss`, and no better choice. */
export async function promote(
  name: string,
  directory: ClusterDirectory,
  acceptsDataLoss = false,
): Promise<void> {
  const instance = directory.savedState().topology.instances.find((each) => each.name === name);
  if (instance?.role !== 'storage') throw new SettingsError(`The cluster has no storage named ${name}`);
  const { instances } = await observe(directory);
  const shard = instances.filter(({ replicaset }) => replicaset === instance.replicaset);
  const own = shard.find((each) => each.name === name);
  if (!own?.alive) throw new CommandError(`${name} does not answer`);

  const admin = new AdminApi(directory);
  if (!own.leader && !own.inSync) {
    const better = shard.find(({ alive, inSync, leader }) => alive && (inSync === true || leader));
    if (better)
      throw new CommandError(`${name} is not known to be in sync, and ${better.name}, which is, answers`);
    if (!acceptsDataLoss) {
      throw new CommandError(
        `${name} may lack acknowledged writes. If the instance that has them cannot be brought back, ` +
          'make sure that it is stopped, and add --accept-data-loss.',
      );
    }
    directory.hasClaimsToMend = true;
    await retryUntil('reach the stateboard', TIMEOUT_MS, () =>
      admin.call(instance, 'burrow_admin.force_leadership'),
    );
  }
  await seeLead(instance, directory);
}

async function seeLead(instance: Instance, directory: ClusterDirectory): Promise<void> {
  const { name } = instance;
  const admin = new AdminApi(directory);
  let askedAt = -Infinity;
  await retryUntil(`see ${name} lead`, TIMEOUT_MS, async () => {
    if (!directory.savedState().topology.instances.some((each) => each.name === name))
      throw new CommandError(`${name} has been removed meanwhile`);
    const description = await admin.describe(instance);
    if (description.is_serving) return;
    if (description.trouble) throw new CommandError(`${name} cannot lead. ${description.trouble.message}`);
    if (!description.is_leader && performance.now() > askedAt + ASK_AGAIN_MS) {
      const own = (await observe(directory)).instances.find((each) => each.name === name);
      if (own?.inSync === false)
        throw new CommandError(`${name} has fallen behind, so its shard keeps its leader`);
      await admin.call(instance, 'burrow_admin.take_leadership');
      askedAt = performance.now();
    }
    throw new Error('it is appointed, and does not serve yet');
  });
}
