import { join } from 'node:path';
import { messageOf, SettingsError } from '../../../platform/common/failures.js';
import { readYamlMap } from '../../../platform/config/settings-file.js';
import { formatAddress, parseAddress } from '../../../tarantool/index.js';
import { readFailover } from './failover-file.js';

const ROUTER_ROLE = 'app.roles.router';
export const STORAGE_ROLE = 'app.roles.storage';
const COORDINATOR_ROLE = 'failover-coordinator';
const ROLES = {
  router: [ROUTER_ROLE, COORDINATOR_ROLE, 'vshard-router', 'migrator'],
  storage: [STORAGE_ROLE, COORDINATOR_ROLE, 'vshard-router', 'vshard-storage', 'migrator'],
};
const APPLICATION = 'burrow';

export interface Instance {
  name: string;
  role: 'router' | 'storage' | 'stateboard';
  replicaset: string | null;
  uri: string;
  /** Further options of Cartridge and Tarantool, as instances.yml gives them. */
  options: Record<string, string>;
}

export interface Replicaset {
  name: string;
  roles: string[];
  weight?: number;
}

export interface Topology {
  /** Those of one replica set stand in order of failover priority. */
  instances: Instance[];
  replicasets: Replicaset[];
  failover: Record<string, unknown>;
}

interface ReplicasetEntry {
  instances?: string[];
  roles?: string[];
  weight?: string;
}

export function endpointOf(uri: string): { host: string; port: number } {
  const address = parseAddress(uri);
  if ('path' in address) throw new Error('expected host:port');
  return address;
}

export function shardsOf({ replicasets }: Topology): Replicaset[] {
  return replicasets.filter(({ roles }) => roles.includes(STORAGE_ROLE));
}

/** The part of `total` that falls to a shard by its weight. */
export function shareOf(total: number, shard: string | null, replicasets: Replicaset[]): number {
  const totalWeight = replicasets.reduce((sum, { weight = 0 }) => sum + weight, 0);
  return (total * (replicasets.find(({ name }) => name === shard)?.weight ?? 0)) / totalWeight;
}

export interface TopologyFiles {
  topology: Topology;
  /** What the files hold that has no effect. */
  notes: string[];
}

/** Reads the three files in the format of cartridge-cli. */
export function readTopology(directory: string, portOffset: number): TopologyFiles {
  const notes: string[] = [];
  const instancesFile = join(directory, 'instances.yml');
  const sections = readYamlMap(instancesFile) as Record<string, Record<string, string> | undefined>;

  const readInstance = (section: string, addressOption: string): Pick<Instance, 'uri' | 'options'> => {
    const own = sections[section];
    if (own === undefined) throw new SettingsError(`${instancesFile} has no section ${section}`);
    const { [addressOption]: address = '', ...options } = { ...sections.default, ...own };
    try {
      const { host, port } = endpointOf(address);
      const uri = formatAddress({ host, port: port + portOffset });
      endpointOf(uri);
      return { uri, options };
    } catch (cause) {
      throw new SettingsError(`${addressOption} of ${section} in ${instancesFile}: ${messageOf(cause)}`, {
        cause,
      });
    }
  };

  const replicasetsFile = join(directory, 'replicasets.yml');
  const topology: Topology = { instances: [], replicasets: [], failover: readFailover(directory) };
  for (const [name, entry] of Object.entries(readYamlMap(replicasetsFile))) {
    const { instances, roles, weight = '1', ...unknown } = entry as ReplicasetEntry;
    for (const option of Object.keys(unknown))
      notes.push(`${option} of ${name} in ${replicasetsFile} has no effect.`);
    if (
      !Array.isArray(instances) ||
      !instances.length ||
      !Array.isArray(roles) ||
      !/^\d*\.?\d+$/.test(weight)
    ) {
      throw new SettingsError(
        `${name} in ${replicasetsFile} needs lists of instances and roles, and a numeric weight`,
      );
    }
    if (roles.includes(ROUTER_ROLE) === roles.includes(STORAGE_ROLE)) {
      throw new SettingsError(`${name} in ${replicasetsFile} needs either ${ROUTER_ROLE} or ${STORAGE_ROLE}`);
    }
    const role = roles.includes(ROUTER_ROLE) ? 'router' : 'storage';
    requireKnownRoles(roles, role, `${name} in ${replicasetsFile}`);
    topology.replicasets.push({ name, roles, weight: role === 'storage' ? Number(weight) : undefined });
    for (const instance of instances) {
      const place = readInstance(`${APPLICATION}.${instance}`, 'advertise_uri');
      topology.instances.push({ name: instance, role, replicaset: name, ...place });
    }
  }
  const stateboard = readInstance(`${APPLICATION}-stateboard`, 'listen');
  topology.instances.push({ name: 'stateboard', role: 'stateboard', replicaset: null, ...stateboard });
  const used = [
    'default',
    `${APPLICATION}-stateboard`,
    ...topology.instances.map(({ name }) => `${APPLICATION}.${name}`),
  ];
  for (const section of Object.keys(sections).filter((each) => !used.includes(each)))
    notes.push(`${section} in ${instancesFile} is in no replica set, and has no effect.`);
  return { topology: checked(topology, directory), notes };
}

function requireKnownRoles(roles: string[], kind: keyof typeof ROLES, where: string): void {
  const unknown = roles.find((role) => !ROLES[kind].includes(role));
  if (unknown !== undefined)
    throw new SettingsError(
      `${where} has the role ${JSON.stringify(unknown)}. A ${kind} may have ${ROLES[kind].join(', ')}.`,
    );
}

export function checked(topology: Topology, source: string): Topology {
  for (const role of ['router', 'storage']) {
    if (!topology.instances.some((each) => each.role === role))
      throw new SettingsError(`${source} has no ${role}`);
  }
  if (!topology.replicasets.some(({ roles }) => roles.includes(COORDINATOR_ROLE)))
    throw new SettingsError(`${source} has no replica set with the role ${COORDINATOR_ROLE}`);
  if (!shardsOf(topology).some(({ weight }) => weight))
    throw new SettingsError(`${source} has no shard with a weight above 0`);
  for (const instance of topology.instances) {
    if (!/^\w[\w-]*$/.test(instance.name)) {
      throw new SettingsError(
        `${source}: the name "${instance.name}" may hold only letters, digits, _ and -`,
      );
    }
    const twin = topology.instances.find(({ name, uri }) => name === instance.name || uri === instance.uri);
    if (twin && twin !== instance) {
      throw new SettingsError(
        `${source}: ${instance.name} and ${twin.name} share a name or the address ${twin.uri}`,
      );
    }
  }
  return topology;
}
