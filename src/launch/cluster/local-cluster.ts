import { isDeepStrictEqual } from 'node:util';
import { CommandError } from '../../common/failures.js';
import { Bootstrap, type Report } from './bootstrap.js';
import type { ClusterDirectory, ClusterState } from './cluster-directory.js';
import { InstanceProcess } from './instance-process.js';
import { requireFreePorts } from './ports.js';
import { installRocks, missingRocks } from './rocks.js';
import type { Instance } from './topology.js';

function changesOptions(before: ClusterState, after: ClusterState): boolean {
  const optionsOf = ({ settings, topology }: ClusterState): unknown[] => [
    settings.storeMemory,
    settings.storeSync,
    topology.instances.slice(0, before.topology.instances.length).map(({ options }) => options),
  ];
  return !isDeepStrictEqual(optionsOf(before), optionsOf(after));
}

/** Starts whatever is down on this machine, and makes a working cluster of it. */
export async function bringUp(
  state: ClusterState,
  directory: ClusterDirectory,
  report: Report,
): Promise<void> {
  const missing = missingRocks();
  if (missing.length > 0) {
    report(`Installing rocks, for want of ${missing.join(', ')}. This takes a few minutes.`);
    installRocks(directory.settings.rocksServer);
  }

  const { topology } = state;
  const down = topology.instances
    .map((instance) => new InstanceProcess(instance, directory))
    .filter(({ pid }) => pid === undefined);
  await requireFreePorts(down.map(({ instance }) => instance));
  if (
    directory.exists &&
    down.length < topology.instances.length &&
    changesOptions(directory.savedState(), state)
  ) {
    report('Instances that are running take the new settings when they are next started');
  }
  directory.saveState(state);
  // The stateboard goes first, since the others ask it who leads.
  const isStateboard = ({ instance }: InstanceProcess): number => Number(instance.role === 'stateboard');
  for (const each of down.toSorted((a, b) => isStateboard(b) - isStateboard(a))) await each.start();
  if (down.length > 0) report(`Started ${down.map(({ instance }) => instance.name).join(', ')}`);

  const requireRunning = (instance: Instance): void => {
    const process = new InstanceProcess(instance, directory);
    if (process.pid !== undefined) return;
    throw new CommandError(
      `${instance.name} has stopped. The end of ${process.logFile}:\n${process.endOfLog}`,
    );
  };
  await new Bootstrap(topology, directory, report, requireRunning).run();
}

/** Stops every instance, and returns the names of those that were running. */
export async function shutDown(directory: ClusterDirectory): Promise<string[]> {
  const running = directory
    .savedState()
    .topology.instances.map((instance) => new InstanceProcess(instance, directory))
    .filter(({ pid }) => pid !== undefined);
  // Routers first: they hold the coordinator, which would take the rest for a failure and appoint new leaders.
  for (const role of ['router', 'stateboard', 'storage']) {
    await Promise.all(running.filter(({ instance }) => instance.role === role).map((each) => each.stop()));
  }
  return running.map(({ instance }) => instance.name);
}
