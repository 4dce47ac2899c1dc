import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { CommandError, SettingsError } from '../../common/failures.js';
import { readIfPresent, writePrivateFile } from '../../common/files.js';
import { packagePath } from '../../common/package.js';
import { readOrCreateSecret } from '../../config/secrets.js';
import { type SettingName, type Settings, variableOf } from '../../config/settings.js';
import { checked, type Instance, readTopology, type Topology } from './topology.js';

const FIXED_SETTINGS = ['clusterPortOffset', 'clusterBuckets'] as const;
const REMEMBERED_SETTINGS = [...FIXED_SETTINGS, 'clusterTopology', 'storeMemory', 'storeSync'] as const;

/** The topology and the settings in force, so that a later command need not be told them again. */
export interface ClusterState {
  topology: Topology;
  settings: Pick<Settings, (typeof REMEMBERED_SETTINGS)[number]>;
}

export function clusterEnvFile(dataDir: string): string {
  return join(dataDir, 'cluster.env');
}

/** The files that `burrow cluster` keeps in the data directory. */
export class ClusterDirectory {
  private readonly root: string;
  private readonly stateFile: string;

  constructor(readonly settings: Settings) {
    this.root = join(settings.dataDir, 'cluster');
    this.stateFile = join(this.root, 'state.json');
  }

  get cookie(): string {
    return this.settings.clusterCookie ?? readOrCreateSecret(join(this.root, 'cluster.cookie'));
  }

  get stateboardPassword(): string {
    return this.settings.stateboardPassword ?? readOrCreateSecret(join(this.root, 'stateboard.password'));
  }

  get servicePassword(): string {
    return this.settings.tarantoolPassword ?? readOrCreateSecret(join(this.root, 'service.password'));
  }

  workdirOf({ name }: Instance): string {
    return join(this.root, name);
  }

  get exists(): boolean {
    return existsSync(this.stateFile);
  }

  savedState(): ClusterState {
    const saved = readIfPresent(this.stateFile);
    if (saved === undefined) {
      throw new CommandError(
        `There is no cluster in ${this.settings.dataDir}. "burrow cluster up" makes one.`,
      );
    }
    return JSON.parse(saved) as ClusterState;
  }

  /** The saved topology, with whatever the files have gained. An instance that exists keeps its address. */
  wantedState(): ClusterState {
    const saved = this.exists ? this.savedState() : undefined;
    for (const name of FIXED_SETTINGS) {
      if (saved && this.settings.given.has(name) && this.settings[name] !== saved.settings[name]) {
        throw new SettingsError(
          `${variableOf(name)} is ${saved.settings[name]} for this cluster, and cannot change`,
        );
      }
    }
    const settings = Object.fromEntries(
      REMEMBERED_SETTINGS.map((name) => [
        name,
        (saved && !this.settings.given.has(name) ? saved : this).settings[name],
      ]),
    ) as ClusterState['settings'];
    const directory = settings.clusterTopology ?? packagePath('cluster');
    const listed = readTopology(directory, settings.clusterPortOffset);
    return { topology: saved ? checked(merge(saved.topology, listed), directory) : listed, settings };
  }

  saveState(state: ClusterState): void {
    writePrivateFile(this.stateFile, `${JSON.stringify(state, undefined, 2)}\n`);
  }

  writeServiceSettings({ instances }: Topology): string {
    const routers = instances.filter(({ role }) => role === 'router');
    const values: [SettingName, string][] = [
      ['tarantoolNodes', routers.map(({ uri }) => uri).join(',')],
      ['tarantoolUsername', this.settings.tarantoolUsername],
      ['tarantoolPassword', this.servicePassword],
    ];
    const quoted = (value: string): string => (/^[\w.,:/+=@-]*$/.test(value) ? value : `'${value}'`);
    const path = clusterEnvFile(this.settings.dataDir);
    writePrivateFile(path, values.map(([name, value]) => `${variableOf(name)}=${quoted(value)}\n`).join(''));
    return path;
  }
}

function merge(saved: Topology, listed: Topology): Topology {
  const named = <Item extends { name: string }>(items: Item[], name: string): Item | undefined =>
    items.find((item) => item.name === name);
  return {
    failover: listed.failover,
    replicasets: [
      ...saved.replicasets,
      ...listed.replicasets.filter(({ name }) => !named(saved.replicasets, name)),
    ],
    instances: [
      ...saved.instances.map((each) => ({
        ...each,
        options: (named(listed.instances, each.name) ?? each).options,
      })),
      ...listed.instances.filter(({ name }) => !named(saved.instances, name)),
    ],
  };
}
