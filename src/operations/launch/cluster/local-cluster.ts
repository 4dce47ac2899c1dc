import { isDeepStrictEqual } from 'node:util';
import { CommandError } from '../../../platform/common/failures.js';
import { checkExtension } from '../extension-check.js';
import { obstacleToCartridge, tellsOfDamage } from '../tarantool-process.js';
import type { ClusterDirectory, ClusterState } from './cluster-directory.js';
import { requireWorkingOptions } from './instance-options.js';
import { InstanceProcess } from './instance-process.js';
import { Members } from './members.js';
import { requireFreePorts } from './ports.js';
import { ensureRocks } from './rocks.js';
import type { Instance } from './topology.js';

const ADVICE_ON_DAMAGE =
  '\nIts files are damaged. Move its .snap and .xlog files away, and run the command again: ' +
  "it starts empty, and a storage fetches the data from its shard's other copies.";

function changesOptions(before: ClusterState, after: ClusterState, running: Instance[]): boolean {
  const optionsOf = ({ settings, topology }: ClusterState): unknown[] => [
    settings.storeMemory,
    settings.storeSync,
    running.map(({ name }) => topology.instances.find((each) => each.name === name)?.options),
  ];
  return running.length > 0 && !isDeepStrictEqual(optionsOf(before), optionsOf(after));
}

/** Saves the state, and starts whatever of it is down on this machine, but for the `absent`. */
export async function startLocally(
  state: ClusterState,
  directory: ClusterDirectory,
  absent: string[] = [],
): Promise<Members> {
  const obstacle = obstacleToCartridge();
  if (obstacle !== undefined)
    throw new CommandError(
      `${obstacle}. Nothing was started. Put 2.11 there, or use the embedded store: "burrow serve".`,
    );
  ensureRocks(directory.settings.rocksServer);

  const { topology } = state;
  const saved = directory.findState();
  requireWorkingOptions(state, saved);
  const before = saved ?? state;
  const processOf = (instance: Instance): InstanceProcess => new InstanceProcess(instance, directory);
  // An instance that never joined may have been edited out of the files, or moved.
  for (const instance of before.topology.instances) {
    if (!topology.instances.some(({ name, uri }) => name === instance.name && uri === instance.uri))
      await processOf(instance).stop();
  }
  const running = topology.instances.filter((instance) => processOf(instance).pid !== undefined);
  const down = topology.instances.filter((each) => !running.includes(each) && !absent.includes(each.name));
  await requireFreePorts(down);
  if (state.settings.extension !== undefined && down.length > 0) checkExtension(state.settings.extension);
  if (changesOptions(before, state, running))
    console.log('Instances that are running take the new settings when they are next started');
  directory.saveState(state);
  // The stateboard goes first, since the others ask it who leads.
  const isStateboard = ({ role }: Instance): number => Number(role === 'stateboard');
  const started = down.toSorted((a, b) => isStateboard(b) - isStateboard(a)).map(processOf);
  for (const each of started) await each.start();
  if (down.length > 0) console.log(`Started ${down.map(({ name }) => name).join(', ')}`);

  const requireRunning = (instance: Instance): void => {
    const process = started.find((each) => each.instance === instance) ?? processOf(instance);
    const notice = process.takeNotice();
    if (notice !== undefined) console.log(`${instance.name}: ${notice}`);
    if (process.pid !== undefined) return;
    const { logFile, endOfLog } = process;
    const advice = tellsOfDamage(endOfLog) ? ADVICE_ON_DAMAGE : '';
    throw new CommandError(`${instance.name} has stopped. The end of ${logFile}:\n${endOfLog}${advice}`);
  };
  return new Members(directory, absent, requireRunning);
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
