import { Bootstrap } from '../../operations/launch/cluster/bootstrap.js';
import { ClusterDirectory } from '../../operations/launch/cluster/cluster-directory.js';
import { shutDown, startLocally } from '../../operations/launch/cluster/local-cluster.js';
import { Members } from '../../operations/launch/cluster/members.js';
import { applyOrRollBack } from '../../operations/launch/cluster/rollback.js';
import { observe } from '../../operations/launch/cluster/status.js';
import { checkExtension } from '../../operations/launch/extension-check.js';
import { commandWithSettings, type SettingsFlags, settingsForCommand } from '../settings-options.js';
import { announceWhole, openToChange } from './changing.js';

/** An instance reads the extension's code only as it starts. */
async function noteOutdatedExtension(directory: ClusterDirectory): Promise<void> {
  const { extension } = directory.savedState().settings;
  if (extension === undefined) return;
  const { version } = checkExtension(extension);
  const { instances } = await observe(directory);
  const outdated = instances.filter((each) => each.role !== 'stateboard' && each.extension !== version);
  if (outdated.length > 0)
    console.log(
      `${outdated.map(({ name }) => name).join(', ')} do not run the extension as it is now. ` +
        'To load it, run "burrow cluster down", and this command again.',
    );
}

export const upCommand = commandWithSettings('up', [
  'dataDir',
  'clusterTopology',
  'clusterPortOffset',
  'clusterBuckets',
  'storeMemory',
  'storeSync',
  'extension',
  'rocksServer',
])
  .description('Start the instances that are down, apply the topology, turn on failover and migrate')
  .action(async (flags: SettingsFlags) => {
    const directory = await openToChange(flags);
    const state = directory.wantedState();
    await applyOrRollBack(state, directory);
    await announceWhole(directory);
    await noteOutdatedExtension(directory);
    console.log('Serve on it with "make run-cluster" or "burrow serve --local-cluster".');
  });

export const bootstrapCommand = commandWithSettings('bootstrap', ['dataDir', 'clusterTopology'])
  .description('As "up", for instances that something else runs, on any hosts')
  .action(async (flags: SettingsFlags) => {
    const directory = await openToChange(flags);
    const state = directory.wantedState();
    if (state.topology.instances.some(({ options }) => Object.keys(options).length > 0))
      console.log(
        'The options in instances.yml have no effect here: give them to each instance where it runs.',
      );
    console.log(
      `Waiting for ${state.topology.instances.map(({ name, uri }) => `${name} (${uri})`).join(', ')}`,
    );
    await applyOrRollBack(state, directory, () => {
      // Saved first, so that "status" can show what this is waiting for.
      directory.saveState(state);
      return new Members(directory);
    });
    await announceWhole(directory);
  });

export const repairCommand = commandWithSettings('repair', ['dataDir'])
  .description('As "up", but go on without the buckets and the writes that no copy has any more')
  .requiredOption(
    '--accept-data-loss',
    "Users and changes may be gone afterwards, and the shard's other users are signed out",
  )
  .action(async (flags: SettingsFlags) => {
    const directory = await openToChange(flags);
    const state = directory.savedState();
    const members = directory.isLocal ? await startLocally(state, directory) : new Members(directory);
    directory.hasClaimsToMend = true;
    await new Bootstrap(members, true).run();
    await announceWhole(directory);
  });

export const downCommand = commandWithSettings('down', ['dataDir'])
  .description('Stop every instance, and keep the data')
  .action(async (flags: SettingsFlags) => {
    const directory = new ClusterDirectory(settingsForCommand(flags));
    const stopped = directory.findState() ? await shutDown(directory) : [];
    const { dataDir } = directory.settings;
    console.log(
      stopped.length > 0 ? `Stopped ${stopped.join(', ')}` : `No instance is running in ${dataDir}`,
    );
  });
