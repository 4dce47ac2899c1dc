import { CommandError, messageOf, SettingsError } from '../../../platform/common/failures.js';
import { formatAddress } from '../../../tarantool/index.js';
import { AdminApi, NOT_JOINED } from './admin-api.js';
import { admitService } from './bootstrap.js';
import type { ClusterDirectory } from './cluster-directory.js';
import { reachMembers } from './expulsion.js';
import { Reconciler } from './reconciler.js';
import { START_TIMEOUT_MS } from './members.js';
import { findFreeAddress, requireFreePorts } from './ports.js';
import { takeOut } from './removal.js';
import { observe } from './status.js';
import { endpointOf, type Instance } from './topology.js';

function parseGiven(address: string): string {
  try {
    return formatAddress(endpointOf(address));
  } catch (cause) {
    throw new SettingsError(`--address ${address}: ${messageOf(cause)}`, { cause });
  }
}

/** The address that the files have been given for it since they were last applied. */
function editedAddress({ name, uri }: Instance, directory: ClusterDirectory): string | undefined {
  const { settings, files } = directory.savedState();
  const addressIn = (instances: Instance[] = []): string | undefined =>
    instances.find((each) => each.name === name)?.uri;
  const now = addressIn(directory.readFiles(settings).topology.instances);
  return now === (addressIn(files?.instances) ?? uri) ? undefined : now;
}

async function requireUsable(successor: Instance, directory: ClusterDirectory): Promise<void> {
  const { name, uri, role } = successor;
  const user = directory.savedState().topology.instances.find((each) => each.uri === uri);
  if (user) throw new SettingsError(`${uri} is the address of ${user.name}`);
  if (directory.isLocal) return requireFreePorts([successor]);
  const { state } = await new AdminApi(directory).describe(successor).catch((cause: unknown) => {
    throw new CommandError(
      `Start the new ${name} at ${uri}, with an empty folder, and run this again: ${messageOf(cause)}`,
    );
  });
  if (role !== 'stateboard' && state !== NOT_JOINED)
    throw new CommandError(`The instance at ${uri} has files of its own. Start it with an empty folder.`);
}

async function swap(instance: Instance, successor: Instance, directory: ClusterDirectory): Promise<void> {
  const { name, role, uri } = instance;
  await requireUsable(successor, directory);
  const members = await reachMembers(directory, [name]);
  const isRemoteStateboard = role === 'stateboard' && !directory.isLocal;
  if (isRemoteStateboard && (await members.admin.describe(instance).catch(() => false)))
    throw new CommandError(
      `Stop the stateboard at ${uri} first, and for good: two could each appoint a leader`,
    );
  await takeOut(members, instance, successor);
}

/** Puts a new, empty instance at another address in the place of one, and waits until it does its work. */
export async function replaceInstance(
  name: string,
  address: string | undefined,
  directory: ClusterDirectory,
): Promise<Instance> {
  const { topology, unsettled } = directory.savedState();
  const instance = topology.instances.find((each) => each.name === name);
  if (instance === undefined) throw new SettingsError(`The cluster has no instance named ${name}`);
  let uri = address === undefined ? editedAddress(instance, directory) : parseGiven(address);
  if (unsettled === name) uri ??= instance.uri;
  if (directory.isLocal) uri ??= await findFreeAddress(topology.instances, instance);
  if (uri === undefined)
    throw new SettingsError(`Give ${name} its new address in the topology files, or with --address`);
  const successor = { ...instance, uri };
  if (uri !== instance.uri) await swap(instance, successor, directory);

  const members = await reachMembers(directory);
  await new Reconciler(members).applyTopology();
  if (instance.role === 'router') await admitService(members);
  await members.retry(`see ${name} at work`, START_TIMEOUT_MS, async () => {
    const { instances, hasCoordinator } = await observe(directory);
    const own = instances.find((each) => each.name === name);
    if (!own?.alive) throw new Error(`it does not answer at ${successor.uri}`);
    if (own.role === 'storage' && !own.inSync) throw new Error('it is catching up with its leader');
    if (!hasCoordinator) throw new Error('no router holds the coordinator');
  });
  directory.updateState({ unsettled: undefined });
  return successor;
}
