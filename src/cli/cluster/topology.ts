import { ClusterDirectory } from '../../operations/launch/cluster/cluster-directory.js';
import { Rebalancing, withNewShard } from '../../operations/launch/cluster/rebalancing.js';
import { promote } from '../../operations/launch/cluster/promotion.js';
import { removeInstance, removeShard } from '../../operations/launch/cluster/removal.js';
import { replaceInstance } from '../../operations/launch/cluster/replacement.js';
import { observe } from '../../operations/launch/cluster/status.js';
import { shardsOf } from '../../operations/launch/cluster/topology.js';
import { applyOrRollBack } from '../../operations/launch/cluster/rollback.js';
import { CommandError, messageOf } from '../../platform/common/failures.js';
import { commandWithSettings, type SettingsFlags, settingsForCommand } from '../settings-options.js';
import { mendAfterLoss, openToChange } from './changing.js';

export const addShardCommand = commandWithSettings('add-shard', ['dataDir'])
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
    await applyOrRollBack(state, directory);
    await new Rebalancing(directory).follow();
    directory.updateState({ isGrowing: false });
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

export const removeShardCommand = commandWithSettings('remove-shard', ['dataDir'])
  .description("Move a shard's users to the other shards, and take its storages out of the cluster")
  .argument('<shard>', 'The name of its replica set')
  .action(async (name: string, flags: SettingsFlags) => {
    await removeShard(name, await openToChange(flags));
    console.log(`Shard ${name} is removed`);
  });

export const replaceCommand = commandWithSettings('replace', ['dataDir'])
  .description('Put a new, empty instance at another address in the place of one, dead or alive')
  .argument('<instance>', 'Its name, as "burrow cluster status" shows it')
  .option(
    '--address <host:port>',
    'By default its new one in the topology files, or locally the next free port',
  )
  .action(async (name: string, flags: SettingsFlags & { address?: string }) => {
    const directory = await openToChange(flags);
    const { uri, role } = await replaceInstance(name, flags.address, directory);
    const settingsFile = directory.writeServiceSettings();
    console.log(`${name} is at work at ${uri}`);
    if (role === 'router')
      console.log(`Restart the service with BURROW_TARANTOOL_NODES as in ${settingsFile}.`);
  });

export const removeCommand = commandWithSettings('remove', ['dataDir'])
  .description('Take a replica or a router out of the cluster, dead or alive')
  .argument('<instance>', 'Its name or address, as "burrow cluster status" shows it')
  .action(async (name: string, flags: SettingsFlags) => {
    const directory = await openToChange(flags);
    await removeInstance(name, directory);
    directory.writeServiceSettings();
    console.log(`${name} is removed`);
  });

export const promoteCommand = commandWithSettings('promote', ['dataDir'])
  .description("Make a storage its shard's leader")
  .argument('<instance>', 'Its name, as "burrow cluster status" shows it')
  .option('--accept-data-loss', 'Even if it lacks writes that only a lost leader had')
  .action(async (name: string, flags: SettingsFlags & { acceptDataLoss?: boolean }) => {
    const directory = new ClusterDirectory(settingsForCommand(flags));
    await promote(name, directory, flags.acceptDataLoss === true);
    console.log(`${name} is the leader`);
    if (!(flags.acceptDataLoss && directory.hasClaimsToMend)) return;
    // Another shard may be down too, and this one has its leader.
    await mendAfterLoss(directory).catch((error: unknown) =>
      console.error(`Warning: ${messageOf(error)}. "burrow cluster up" or "bootstrap" finishes the check.`),
    );
  });
