import { Command } from 'commander';
import { Members } from '../../operations/launch/cluster/members.js';
import { applyOnTrial } from '../../operations/launch/cluster/trial.js';
import { addSettingsOptions, type SettingsFlags } from '../settings-options.js';
import { announceWhole, openToChange } from './changing.js';

export const bootstrapCommand = addSettingsOptions(new Command('bootstrap'), ['dataDir', 'clusterTopology'])
  .description('As "up", for instances that something else runs, on any hosts')
  .action(async (flags: SettingsFlags) => {
    const directory = await openToChange(flags);
    const state = directory.wantedState(console.log);
    if (state.topology.instances.some(({ options }) => Object.keys(options).length > 0))
      console.log(
        'The options in instances.yml have no effect here: give them to each instance where it runs.',
      );
    console.log(
      `Waiting for ${state.topology.instances.map(({ name, uri }) => `${name} (${uri})`).join(', ')}`,
    );
    await applyOnTrial(state, directory, console.log, () => {
      // Saved first, so that "status" can show what this is waiting for.
      directory.saveState(state);
      return new Members(state.topology, directory, { report: console.log });
    });
    await announceWhole(directory);
  });
