import { Bootstrap } from '../../operations/launch/cluster/bootstrap.js';
import { ClusterDirectory } from '../../operations/launch/cluster/cluster-directory.js';
import { shutDown, startLocally } from '../../operations/launch/cluster/local-cluster.js';
import { Members } from '../../operations/launch/cluster/members.js';
import { applyOrRollBack } from '../../operations/launch/cluster/rollback.js';
import { commandWithSettings, type SettingsFlags, settingsForCommand } from '../settings-options.js';
import { announceWhole, openToChange } from './changing.js';

export const upCommand = commandWithSettings('up', [
  'dataDir',
  'clusterTopology',
  'clusterPortOffset',
  'clusterBuckets',
  'storeMemory',
  'storeSync',
  'rocksServer',
])
  .description('Start the instances that are down, apply the topology, turn on failover and migrate')
  .action(async (flags: SettingsFlags) => {
    const directory = await openToChange(flags);
    const state = directory.wantedState();
    await applyOrRollBack(state, directory);
    await announceWhole(directory);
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
