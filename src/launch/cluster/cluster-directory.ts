import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { CommandError, SettingsError } from '../../common/failures.js';
import { readIfPresent, writePrivateFile } from '../../common/files.js';
import { packagePath } from '../../common/package.js';
import { readOrCreateSecret } from '../../config/secrets.js';
import { type SettingName, type Settings, variableOf } from '../../config/settings.js';
import { checked, type Instance, readTopology, type Topology } from './topology.js';

const FIXED_SETTINGS = ['clusterPortOffset', 'clusterBuckets'] as const;
const REMEMBERED_SETTINGS = [
  ...FIXED_SETTINGS,
  'clusterTopology',
  'storeMemory',
  'storeSync',
  'tarantoolUsername',
] as const;
const SECRET_FILES = {
  clusterCookie: 'cluster.cookie',
  stateboardPassword: 'stateboard.password',
  tarantoolPassword: 'service.password',
} as const;

/** The topology and the settings in force, so that a later command need not be told them again. */
export interface ClusterState {
  topology: Topology;
  settings: Pick<Settings, (typeof REMEMBERED_SETTINGS)[number]>;
  /** `add-shard` has begun and has not seen its end. */
  isGrowing?: boolean;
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
    return this.secret('clusterCookie');
  }

  get stateboardPassword(): string {
    return this.secret('stateboardPassword');
  }

  get servicePassword(): string {
    return this.secret('tarantoolPassword');
  }

  private secret(name: keyof typeof SECRET_FILES): string {
    return this.settings[name] ?? readOrCreateSecret(join(this.root, SECRET_FILES[name]));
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
    return {
      topology: saved ? checked(merge(saved.topology, listed), directory) : listed,
      settings,
      isGrowing: saved?.isGrowing,
    };
  }

  saveState(state: ClusterState): void {
    writePrivateFile(this.stateFile, `${JSON.stringify(state, undefined, 2)}\n`);
  }

  /** Call it once the cluster works: it also keeps the secrets that were given, now known to be right. */
  writeServiceSettings({ topology: { instances }, settings }: ClusterState): string {
    for (const name of Object.keys(SECRET_FILES) as (keyof typeof SECRET_FILES)[]) {
      writePrivateFile(join(this.root, SECRET_FILES[name]), `${this.secret(name)}\n`);
    }
    const routers = instances.filter(({ role }) => role === 'router');
    const values: [SettingName, string][] = [
      ['tarantoolNodes', routers.map(({ uri }) => uri).join(',')],
      ['tarantoolUsername', settings.tarantoolUsername],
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
