import { ClusterDirectory } from '../../operations/launch/cluster/cluster-directory.js';
import { acquireLock } from '../../operations/launch/cluster/command-lock.js';
import { resumeExpulsion } from '../../operations/launch/cluster/expulsion.js';
import { adviceOnLeftovers } from '../../operations/launch/cluster/warnings.js';
import { mendClaims } from '../../operations/transfer/mend-claims.js';
import { type SettingsFlags, settingsForCommand } from '../settings-options.js';
import { withStore } from '../with-store.js';

/** For a command that changes the cluster: it waits for its turn, and settles what an interrupted one left. */
export async function openToChange(flags: SettingsFlags): Promise<ClusterDirectory> {
  const directory = new ClusterDirectory(settingsForCommand(flags));
  await acquireLock(directory.settings.dataDir);
  await resumeExpulsion(directory);
  return directory;
}

export async function announceWhole(directory: ClusterDirectory): Promise<void> {
  if (directory.hasClaimsToMend) await mendAfterLoss(directory);
  for (const advice of adviceOnLeftovers(directory)) console.log(`Warning: ${advice}`);
  directory.updateState({ unsettled: undefined });
  console.log(`The cluster is up. The service's settings are in ${directory.writeServiceSettings()}.`);
}

export async function mendAfterLoss(directory: ClusterDirectory): Promise<void> {
  const { topology, settings } = directory.savedState();
  const login = {
    tarantoolNodes: topology.instances.filter(({ role }) => role === 'router').map(({ uri }) => uri),
    tarantoolUsername: settings.tarantoolUsername,
    tarantoolPassword: directory.servicePassword,
  };
  console.log("Checking the remaining users' logins, addresses and identities");
  const count = await withStore({ ...directory.settings, ...login }, ({ store }) =>
    mendClaims(store, console.log),
  );
  directory.hasClaimsToMend = false;
  console.log(`${count} of them had to be claimed again`);
}
