import { existsSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { CommandError, SettingsError } from '../../../platform/common/failures.js';
import { readIfPresent, writePrivateFile } from '../../../platform/common/files.js';
import { packagePath } from '../../../platform/common/package.js';
import { quoteForEnvFile } from '../../../platform/config/env-file.js';
import { ensureKeyFile } from '../../../platform/config/secret-keys.js';
import { readOrCreateSecret } from '../../../platform/config/secrets.js';
import { type SettingName, type Settings, variableOf } from '../../../platform/config/settings.js';
import { mergeTopology } from './topology-changes.js';
import { checked, type Instance, readTopology, type Topology, type TopologyFiles } from './topology.js';

const FIXED_SETTINGS = ['clusterPortOffset', 'clusterBuckets'] as const;
const REMEMBERED_SETTINGS = [
  ...FIXED_SETTINGS,
  'clusterTopology',
  'storeMemory',
  'storeSync',
  'tarantoolUsername',
  'extension',
] as const;
const RESERVED_USERNAMES = [
  'admin',
  'guest',
  'public',
  'replication',
  'super',
  'burrow_service',
  'burrow_back_end',
];
const MEND_CLAIMS_FILE = 'mend-claims';
const BACK_END_FILE = 'back-end.json';
const SECRET_FILES = {
  clusterCookie: 'cluster.cookie',
  stateboardPassword: 'stateboard.password',
  tarantoolPassword: 'service.password',
} as const;

/** Instances on their way out of the cluster. */
export interface Expulsion {
  names: string[];
  uuids: string[];
  /** What takes the place of the one that is named. */
  successor?: Instance;
}

/** The topology and the settings in force, so that a later command need not be told them again. */
export interface ClusterState {
  topology: Topology;
  settings: Pick<Settings, (typeof REMEMBERED_SETTINGS)[number]>;
  /** `add-shard` has begun and has not seen its end. */
  isGrowing?: boolean;
  /** The topology files as they were last applied. */
  files?: Topology;
  /** Instances that have never joined. */
  newcomers?: string[];
  /** Begun, and not known to have taken effect. */
  departure?: Expulsion;
  /** The instance that `replace` has put in and has not seen at work. */
  unsettled?: string;
  /** Instances and shards, so that a repeated removal is no error. */
  removed?: string[];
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

  /** The database user of a team's back ends, once a command has been given its password. A new router needs it too. */
  get backEndLogin(): [username: string, password: string] | undefined {
    const { extensionUsername, extensionPassword } = this.settings;
    if (extensionPassword !== undefined) return [extensionUsername, extensionPassword];
    const saved = readIfPresent(join(this.root, BACK_END_FILE));
    return saved === undefined ? undefined : (JSON.parse(saved) as [string, string]);
  }

  private secret(name: keyof typeof SECRET_FILES): string {
    return this.settings[name] ?? readOrCreateSecret(join(this.root, SECRET_FILES[name]));
  }

  /** Data was given up, and the survivors' claims have not been checked since. Not in the state, as `promote` takes no turn. */
  get hasClaimsToMend(): boolean {
    return existsSync(join(this.root, MEND_CLAIMS_FILE));
  }

  set hasClaimsToMend(has: boolean) {
    if (has) writePrivateFile(join(this.root, MEND_CLAIMS_FILE), '');
    else rmSync(join(this.root, MEND_CLAIMS_FILE), { force: true });
  }

  workdirOf({ name }: Instance): string {
    return join(this.root, name);
  }

  findState(): ClusterState | undefined {
    const saved = readIfPresent(this.stateFile);
    return saved === undefined ? undefined : (JSON.parse(saved) as ClusterState);
  }

  /** Whether the instances run from this directory, and not on hosts of their own. */
  get isLocal(): boolean {
    return this.savedState().topology.instances.some((instance) => existsSync(this.workdirOf(instance)));
  }

  savedState(): ClusterState {
    const saved = this.findState();
    if (saved) return saved;
    throw new CommandError(`There is no cluster in ${this.settings.dataDir}. "burrow cluster up" makes one.`);
  }

  readFiles({ clusterTopology, clusterPortOffset }: ClusterState['settings']): TopologyFiles {
    return readTopology(clusterTopology ?? packagePath('cluster'), clusterPortOffset);
  }

  /** The saved state with the edits in the topology files. It refuses those that need a command of their own. */
  wantedState(): ClusterState {
    const saved = this.findState();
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
    if (RESERVED_USERNAMES.includes(settings.tarantoolUsername))
      throw new SettingsError(
        `${variableOf('tarantoolUsername')} must be none of ${RESERVED_USERNAMES.join(', ')}`,
      );
    if (this.backEndLogin?.[0] === settings.tarantoolUsername)
      throw new SettingsError(`${variableOf('extensionUsername')} must not be the service's own user`);
    const { topology: files, notes } = this.readFiles(settings);
    const versions = saved && {
      saved: saved.topology,
      earlier: saved.files,
      files,
      newcomers: saved.newcomers ?? [],
    };
    const change = versions ? mergeTopology(versions) : { topology: files, refusals: [], notes: [] };
    if (change.refusals.length > 0)
      throw new CommandError(
        ['Nothing is changed. Undo these edits, or carry them out:', ...change.refusals].join('\n  '),
      );
    const topology = checked(change.topology, 'The topology');
    for (const note of [...notes, ...change.notes]) console.log(note);
    const hasJoined = (name: string): boolean =>
      saved?.topology.instances.some((each) => each.name === name) === true &&
      !saved.newcomers?.includes(name);
    const newcomers = topology.instances.map(({ name }) => name).filter((name) => !hasJoined(name));
    return { ...saved, topology, settings, files, newcomers };
  }

  saveState(state: ClusterState): void {
    writePrivateFile(this.stateFile, `${JSON.stringify(state, undefined, 2)}\n`);
  }

  updateState(changes: Partial<ClusterState>): void {
    this.saveState({ ...this.savedState(), ...changes });
  }

  forgetState(): void {
    rmSync(this.stateFile, { force: true });
  }

  /** Call it once the cluster works: it also keeps the secrets that were given, now known to be right. */
  writeServiceSettings(): string {
    const { topology, settings } = this.savedState();
    for (const name of Object.keys(SECRET_FILES) as (keyof typeof SECRET_FILES)[]) {
      writePrivateFile(join(this.root, SECRET_FILES[name]), `${this.secret(name)}\n`);
    }
    if (this.backEndLogin)
      writePrivateFile(join(this.root, BACK_END_FILE), JSON.stringify(this.backEndLogin));
    const routers = topology.instances.filter(({ role }) => role === 'router');
    const values: [SettingName, string][] = [
      ['tarantoolNodes', routers.map(({ uri }) => uri).join(',')],
      ['tarantoolUsername', settings.tarantoolUsername],
      ['tarantoolPassword', this.servicePassword],
    ];
    // Services on other hosts would not get a key that was made up here.
    if (this.isLocal || this.settings.secretKey)
      values.push(['secretKey', ensureKeyFile(this.settings.dataDir, this.settings.secretKey).join()]);
    const path = clusterEnvFile(this.settings.dataDir);
    writePrivateFile(
      path,
      values.map(([name, value]) => `${variableOf(name)}=${quoteForEnvFile(value)}\n`).join(''),
    );
    return path;
  }
}
