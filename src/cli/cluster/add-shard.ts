import { Command } from 'commander';
import { CommandError } from '../../common/failures.js';
import { ClusterDirectory } from '../../launch/cluster/cluster-directory.js';
import { Rebalancing, withNewShard } from '../../launch/cluster/growth.js';
import { bringUp } from '../../launch/cluster/local-cluster.js';
import { readStatus } from '../../launch/cluster/status.js';
import { addSettingsOptions, type SettingsFlags, settingsForCommand } from '../settings-options.js';

export const addShardCommand = addSettingsOptions(new Command('add-shard'), ['dataDir'])
  .description('Add a replica set to the local cluster, and show the rebalancing')
  .action(async (flags: SettingsFlags) => {
    const directory = new ClusterDirectory(settingsForCommand(flags));
    const state = directory.savedState();
    await requireAllLocalAndAlive(directory);

    if (!state.isGrowing && (await new Rebalancing(state.topology, directory).check()).isDone) {
      state.topology = await withNewShard(state.topology);
      console.log(`Adding shard ${state.topology.replicasets.at(-1)?.name ?? ''}`);
    } else {
      console.log('Finishing the shard that was added last. Run this again for another.');
    }
    await bringUp({ ...state, isGrowing: true }, directory, console.log);
    await new Rebalancing(state.topology, directory).follow(console.log);
    directory.saveState({ ...state, isGrowing: false });
    console.log('The buckets are balanced');
  });

async function requireAllLocalAndAlive(directory: ClusterDirectory): Promise<void> {
  const { instances } = await readStatus(directory);
  const down = instances.filter(({ alive }) => !alive).map(({ name }) => name);
  if (down.length > 0) {
    throw new CommandError(
      `Adding a shard needs every instance. Not answering: ${down.join(', ')}. Run "burrow cluster up".`,
    );
  }
  if (instances.some(({ pid }) => pid === null)) {
    throw new CommandError(
      'This cluster runs elsewhere. Add the shard to its topology files, start it, and run "burrow cluster bootstrap".',
    );
  }
}
