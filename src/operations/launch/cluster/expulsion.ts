import { Reconciler } from './reconciler.js';
import type { ClusterDirectory, ClusterState, Expulsion } from './cluster-directory.js';
import { InstanceProcess } from './instance-process.js';
import { startLocally } from './local-cluster.js';
import { Members, STEP_TIMEOUT_MS } from './members.js';
import { observe } from './status.js';

/** Starts the local instances. On other hosts it goes on without the dead: several may be waiting for removal. */
export async function reachMembers(directory: ClusterDirectory, leaving: string[] = []): Promise<Members> {
  if (directory.isLocal) return startLocally(directory.savedState(), directory, leaving);
  const silent = (await observe(directory)).instances.filter(({ alive }) => !alive).map(({ name }) => name);
  const others = silent.filter((name) => !leaving.includes(name));
  if (others.length > 0) console.log(`Going on without ${others.join(', ')}, for want of an answer`);
  return new Members(directory, [...leaving, ...others]);
}

function without(state: ClusterState, { names, successor }: Expulsion): ClusterState {
  const instances = state.topology.instances.flatMap((each) =>
    names.includes(each.name) ? (successor ?? []) : each,
  );
  const replicasets = state.topology.replicasets.filter(({ name }) =>
    instances.some((each) => each.replicaset === name),
  );
  const gone = state.topology.replicasets
    .filter((each) => !replicasets.includes(each))
    .map(({ name }) => name);
  return {
    ...state,
    topology: { ...state.topology, instances, replicasets },
    departure: undefined,
    removed: [...new Set([...(state.removed ?? []), ...(successor ? [] : [...names, ...gone])])],
    unsettled: successor?.name ?? state.unsettled,
  };
}

async function finish(directory: ClusterDirectory, departure: Expulsion): Promise<void> {
  const state = directory.savedState();
  for (const instance of state.topology.instances.filter(({ name }) => departure.names.includes(name))) {
    const folder = await new InstanceProcess(instance, directory).retire();
    const rest = folder
      ? `Its files are in ${folder}; delete them when you are sure`
      : 'Keep it from being started again';
    console.log(`${instance.name} at ${instance.uri} is out of the cluster. ${rest}.`);
  }
  directory.saveState(without(state, departure));
}

/** Takes instances out of Cartridge's configuration, which is the step that counts, and then out of the saved state. */
export async function expel(members: Members, departure: Expulsion): Promise<void> {
  const { directory, admin, present } = members;
  directory.updateState({ departure });
  if (departure.uuids.length > 0) {
    await members.retry('change the configuration', STEP_TIMEOUT_MS, async () => {
      const newest = await new Reconciler(members).mend();
      if (newest === undefined) return;
      await admin.call(newest.holder.instance, 'burrow_admin.expel', [
        departure.uuids,
        present.map(({ uri }) => uri),
      ]);
    });
  }
  await finish(directory, departure);
}

/** After an interrupted command: finishes a departure that took effect, and forgets one that did not. */
export async function resumeExpulsion(directory: ClusterDirectory): Promise<void> {
  const departure = directory.findState()?.departure;
  if (departure === undefined) return;
  const newest = await new Reconciler(await reachMembers(directory, departure.names)).mend();
  // An expelled instance is listed under its uuid, having no address.
  if (departure.uuids.every((uuid) => newest && uuid in newest.holder.description.uuids))
    return finish(directory, departure);
  console.log(`An interrupted command was about to remove ${departure.names.join(', ')}, and did not`);
  directory.updateState({ departure: undefined });
}
