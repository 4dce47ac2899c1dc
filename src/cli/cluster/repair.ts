import { Command } from 'commander';
import { Bootstrap } from '../../operations/launch/cluster/bootstrap.js';
import { startLocally } from '../../operations/launch/cluster/local-cluster.js';
import { Members } from '../../operations/launch/cluster/members.js';
import { addSettingsOptions, type SettingsFlags } from '../settings-options.js';
import { announceWhole, openToChange } from './changing.js';

export const repairCommand = addSettingsOptions(new Command('repair'), ['dataDir'])
  .description('As "up", but go on without the buckets and the writes that no copy has any more')
  .requiredOption(
    '--accept-data-loss',
    "Users and changes may be gone afterwards, and the shard's other users are signed out",
  )
  .action(async (flags: SettingsFlags) => {
    const directory = await openToChange(flags);
    const state = directory.savedState();
    const members = directory.isLocal
      ? await startLocally(state, directory, console.log)
      : new Members(state.topology, directory, { report: console.log });
    directory.hasClaimsToMend = true;
    await new Bootstrap(members, true).run();
    await announceWhole(directory);
  });
