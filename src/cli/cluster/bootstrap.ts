import { Command } from 'commander';
import { Bootstrap } from '../../launch/cluster/bootstrap.js';
import { ClusterDirectory } from '../../launch/cluster/cluster-directory.js';
import { addSettingsOptions, type SettingsFlags, settingsForCommand } from '../settings-options.js';

export const bootstrapCommand = addSettingsOptions(new Command('bootstrap'), ['dataDir', 'clusterTopology'])
  .description('As "up", for instances that something else runs, on any hosts')
  .action(async (flags: SettingsFlags) => {
    const directory = new ClusterDirectory(settingsForCommand(flags));
    const state = directory.wantedState();
    console.log(
      `Waiting for ${state.topology.instances.map(({ name, uri }) => `${name} (${uri})`).join(', ')}`,
    );
    // Saved first, so that "status" can show what this is waiting for.
    directory.saveState(state);
    await new Bootstrap(state.topology, directory, console.log).run();
    console.log(`The cluster is up. The service's settings are in ${directory.writeServiceSettings(state)}.`);
  });
