import { Command } from 'commander';
import { startLocally } from '../../operations/launch/cluster/local-cluster.js';
import { applyOnTrial } from '../../operations/launch/cluster/trial.js';
import { addSettingsOptions, type SettingsFlags } from '../settings-options.js';
import { announceWhole, openToChange } from './changing.js';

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
    const directory = await openToChange(flags);
    const state = directory.wantedState(console.log);
    await applyOnTrial(state, directory, console.log, () => startLocally(state, directory, console.log));
    await announceWhole(directory);
    console.log('Serve on it with "make run-cluster" or "burrow serve --local-cluster".');
  });
