import { Command } from 'commander';
import { ClusterDirectory } from '../../launch/cluster/cluster-directory.js';
import { bringUp } from '../../launch/cluster/local-cluster.js';
import { addSettingsOptions, type SettingsFlags, settingsForCommand } from '../settings-options.js';

export const upCommand = addSettingsOptions(new Command('up'), [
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
    const directory = new ClusterDirectory(settingsForCommand(flags));
    const state = directory.wantedState();
    await bringUp(state, directory, console.log);
    console.log(`The cluster is up. The service's settings are in ${directory.writeServiceSettings(state)}.`);
    console.log('Serve on it with "make run-cluster" or "burrow serve --local-cluster".');
  });
