import { isDeepStrictEqual } from 'node:util';
import { Bootstrap } from './bootstrap.js';
import type { ClusterDirectory, ClusterState } from './cluster-directory.js';
import { InstanceProcess } from './instance-process.js';
import type { Members } from './members.js';
import type { Report } from './report.js';

/** Goes back to the state before, and stops what was started for the other alone. */
async function withdraw(
  directory: ClusterDirectory,
  before: ClusterState | undefined,
  strangers: InstanceProcess[],
): Promise<void> {
  await Promise.all(strangers.map((each) => each.stop()));
  if (before) directory.saveState(before);
  else directory.forgetState();
}

/**
 * Takes the cluster to a new state. If that fails before the cluster has adopted its topology, the state is forgotten,
 * so that no later command tries it again.
 * @param begin Saves the state, and starts whatever this machine runs.
 */
export async function applyOnTrial(
  state: ClusterState,
  directory: ClusterDirectory,
  report: Report,
  begin: () => Promise<Members> | Members,
): Promise<void> {
  const before = directory.exists ? directory.savedState() : undefined;
  const strangers = state.topology.instances
    .filter(({ name }) => !before?.topology.instances.some((each) => each.name === name))
    .map((instance) => new InstanceProcess(instance, directory))
    .filter(({ pid }) => pid === undefined);
  let bootstrap: Bootstrap | undefined;
  try {
    bootstrap = new Bootstrap(await begin());
    await bootstrap.run();
  } catch (error) {
    const isChanged = directory.exists && !isDeepStrictEqual(directory.savedState(), before);
    if (isChanged && !(await bootstrap?.enrolment.mayBeAdopted())) {
      await withdraw(directory, before, strangers);
      report('The new topology and settings did not take effect, and are not remembered.');
    }
    throw error;
  }
}
