import { Command } from 'commander';
import { CommandError } from '../../platform/common/failures.js';
import type { ClusterDirectory } from '../../operations/launch/cluster/cluster-directory.js';
import { Rebalancing, withNewShard } from '../../operations/launch/cluster/growth.js';
import { startLocally } from '../../operations/launch/cluster/local-cluster.js';
import { observe } from '../../operations/launch/cluster/status.js';
import { shardsOf } from '../../operations/launch/cluster/topology.js';
import { applyOnTrial } from '../../operations/launch/cluster/trial.js';
import { addSettingsOptions, type SettingsFlags } from '../settings-options.js';
import { openToChange } from './changing.js';

export const addShardCommand = addSettingsOptions(new Command('add-shard'), ['dataDir'])
  .description('Add a replica set to the local cluster, and show the rebalancing')
  .action(async (flags: SettingsFlags) => {
    const directory = await openToChange(flags);
    const state = directory.savedState();
    // An interrupted run may have recorded its shard, and not started it.
    await requireAllLocalAndAlive(
      directory,
      state.isGrowing ? shardsOf(state.topology).at(-1)?.name : undefined,
    );

    if (!state.isGrowing && (await new Rebalancing(directory).check()).isDone) {
      state.topology = await withNewShard(state);
      console.log(`Adding shard ${state.topology.replicasets.at(-1)?.name ?? ''}`);
    } else {
      console.log('Finishing the shard that was added last. Run this again for another.');
    }
    state.isGrowing = true;
    await applyOnTrial(state, directory, console.log, () => startLocally(state, directory, console.log));
    await new Rebalancing(directory).follow(console.log);
    directory.saveState({ ...directory.savedState(), isGrowing: false });
    console.log('The buckets are balanced');
  });

async function requireAllLocalAndAlive(directory: ClusterDirectory, exceptShard?: string): Promise<void> {
  const instances = (await observe(directory)).instances.filter(
    ({ replicaset }) => replicaset !== exceptShard,
  );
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
