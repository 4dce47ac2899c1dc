import { isDeepStrictEqual } from 'node:util';
import { Bootstrap } from './bootstrap.js';
import type { ClusterDirectory, ClusterState } from './cluster-directory.js';
import { InstanceProcess } from './instance-process.js';
import { startLocally } from './local-cluster.js';
import type { Members } from './members.js';

/**
 * Takes the cluster to a new state. If that fails before the cluster has adopted its topology, the state is forgotten,
 * so that no later command tries it again.
 * @param begin Saves the state, and starts whatever this machine runs.
 */
export async function applyOrRollBack(
  state: ClusterState,
  directory: ClusterDirectory,
  begin = (): Promise<Members> | Members => startLocally(state, directory),
): Promise<void> {
  const before = directory.findState();
  const added = state.topology.instances
    .filter(({ name }) => !before?.topology.instances.some((each) => each.name === name))
    .map((instance) => new InstanceProcess(instance, directory))
    .filter(({ pid }) => pid === undefined);
  let bootstrap: Bootstrap | undefined;
  try {
    bootstrap = new Bootstrap(await begin());
    await bootstrap.run();
  } catch (error) {
    const isChanged = !isDeepStrictEqual(directory.findState(), before);
    if (isChanged && !(await bootstrap?.reconciler.mayBeAdopted())) {
      await Promise.all(added.map((each) => each.stop()));
      if (before) directory.saveState(before);
      else directory.forgetState();
      console.log('The new topology and settings did not take effect, and are not remembered.');
    }
    throw error;
  }
}
