import { availableParallelism } from 'node:os';
import { ACCOUNT_DEFINITIONS } from './account-definitions.js';
import { auditFilter, auditTarget } from './audit-settings.js';
import { type Definition, type Definitions, snakeCase, type ValuesOf } from './definition.js';
import * as parsers from './parsers.js';
import type { ProviderSettings } from './providers.js';
import type { WebhookSettings } from './webhooks.js';
import { secretKeys } from './secret-keys.js';
import { trustedProxy } from './trusted-proxies.js';
import * as urls from './url-parsers.js';

const adminToken = parsers.matching(
  /^(?!bur_)[\w.~+/=-]{16,512}$/,
  '16 or more of the letters, digits and signs _ . ~ + / = -, not starting with bur_',
);
/** Separated by commas or white space. */
export const adminTokens: parsers.Parser<string[]> = (text) =>
  text
    .trim()
    .split(/[\s,]+/)
    .map(adminToken);
const MAX_WORKERS = 256;
const workerCount: parsers.Parser<number> = (text) => {
  const count = /^auto$/i.test(text) ? availableParallelism() : /^\d+$/.test(text) ? Number(text) : 0;
  if (count < 1 || count > MAX_WORKERS)
    throw new Error(`must be auto, or a whole number from 1 to ${MAX_WORKERS}`);
  return count;
};
const cookie = parsers.matching(/^[\w.~-]{16,256}$/, '16 to 256 of the letters, digits and signs _ . ~ -');

/** `dataDir` is `BURROW_DATA_DIR` in the environment, `--data-dir` as a flag, and `data_dir` in the file. */
const DEFINITIONS = {
  host: { parse: parsers.host, default: '127.0.0.1', help: 'Address to listen on' },
  port: { parse: parsers.integer(0, 65535), default: '8080', help: 'Port to listen on; 0 takes a free one' },
  tlsCert: { parse: parsers.anyText, help: 'A PEM file with the certificate and its chain, to serve HTTPS' },
  tlsKey: { parse: parsers.anyText, help: 'A PEM file with its key. Both are read again as they change' },
  workers: {
    parse: workerCount,
    default: '1',
    help: 'Processes that serve the port; auto follows the cores',
  },
  dataDir: {
    parse: parsers.directory,
    default: './data',
    help: 'The embedded store, the local cluster and generated secrets',
  },
  access: {
    parse: parsers.choice('token', 'open'),
    default: 'token',
    help: 'open: the /{login} routes need no token',
  },
  adminToken: { parse: adminTokens, isSecret: true, help: 'Bearer tokens for operators and back ends' },
  adminTokenFile: { parse: parsers.anyText, help: 'A file of admin tokens, read again as it changes' },
  metricsToken: { parse: adminTokens, isSecret: true, help: 'Bearer tokens that read /metrics alone' },
  metricsPort: { parse: parsers.integer(0, 65535), help: 'A second port, with /metrics open to anyone' },
  secretKey: {
    parse: secretKeys,
    isSecret: true,
    help: 'Keys for the secrets in the store; the first one encrypts',
  },
  trustProxy: {
    parse: parsers.listOf(trustedProxy),
    default: '',
    help: 'Proxies whose X-Forwarded-For is believed',
  },
  publicUrl: {
    parse: urls.baseUrl,
    help: 'The base of links and redirects; by default the listening address',
  },
  corsOrigins: {
    parse: parsers.listOf(urls.origin),
    default: '',
    help: 'Origins whose scripts may call the API',
  },
  cookieDomain: {
    parse: parsers.matching(/^\.?[a-z\d]+([.-]+[a-z\d]+)*$/i, 'a domain, such as example.com'),
    help: 'Domain whose hosts all get the session cookie',
  },
  logLevel: {
    parse: parsers.choice('debug', 'info', 'warn', 'error', 'silent'),
    default: 'info',
    help: 'Least important messages to log; requests are at info',
  },
  shutdownTimeout: {
    parse: parsers.duration('0s', '10m'),
    default: '20s',
    help: 'Wait for requests in flight',
  },

  auditLog: {
    parse: auditTarget,
    help: 'A file, pipe:COMMAND, syslog:OPTIONS, stdout or off; by default audit.log in the data directory',
  },
  auditMaxSize: {
    parse: parsers.orOff(parsers.size('1MB', '4096GB')),
    default: '1GB',
    help: 'The most that the audit file and its rotated parts take together, or off',
  },
  auditFormat: { parse: parsers.choice('json', 'csv', 'plain'), default: 'json', help: 'json, csv or plain' },
  auditFilter: { parse: auditFilter, default: 'all,-read', help: 'Types and groups of events to record' },

  ...ACCOUNT_DEFINITIONS,

  tarantoolNodes: {
    parse: parsers.listOf(parsers.nodeAddress),
    default: '',
    help: 'Routers; none means the embedded store',
  },
  tarantoolUsername: { parse: parsers.anyText, default: 'burrow', help: "The service's database user" },
  tarantoolPassword: { parse: parsers.anyText, isSecret: true, help: "That user's password" },
  tarantoolTimeout: {
    parse: parsers.duration('100ms', '30s'),
    default: '4.5s',
    help: 'Wait for the store, with retries',
  },
  storeMemory: {
    parse: parsers.size('64MB', '4096GB'),
    default: '512MB',
    help: 'Memory limit of each Tarantool storage',
  },
  storeSync: {
    parse: parsers.boolean,
    default: 'true',
    help: 'Sync the log to disk before a write is acknowledged',
  },

  extension: { parse: parsers.directory, help: 'A folder with your own spaces and procedures' },
  extensionUsername: {
    parse: parsers.matching(
      /^(?!(admin|guest|public|replication|super|burrow|burrow_.*)$)[\w.-]{1,64}$/,
      "letters, digits and _ . -, and none of Tarantool's or Burrow's own names",
    ),
    default: 'extension',
    help: 'The database user of your back ends',
  },
  extensionPassword: {
    parse: parsers.anyText,
    isSecret: true,
    help: 'Its password; without one, there is no such user',
  },

  clusterTopology: {
    parse: parsers.directory,
    help: 'Folder of instances.yml, replicasets.yml and failover.yml',
  },
  clusterPortOffset: {
    parse: parsers.integer(0, 65000),
    default: '0',
    help: 'Added to every port of the topology',
  },
  clusterBuckets: {
    parse: parsers.integer(10, 1_000_000),
    default: '30000',
    help: 'Buckets of a new cluster',
  },
  clusterCookie: { parse: cookie, isSecret: true, help: "Cartridge's cookie, which is admin's password" },
  stateboardPassword: { parse: cookie, isSecret: true, help: "The stateboard's password" },
  springCookie: { parse: parsers.anyText, isSecret: true, help: "The Spring service's cluster cookie" },
  rocksServer: {
    parse: parsers.anyText,
    help: "URL or folder to install rocks from, in place of Tarantool's",
  },
} as const satisfies Definitions;

export type SettingName = keyof typeof DEFINITIONS;

export type Settings = ValuesOf<typeof DEFINITIONS> & {
  readonly providers: ProviderSettings[];
  readonly webhooks: WebhookSettings[];
  /** Those that do not have their value by default. */
  readonly given: ReadonlySet<SettingName>;
};

export const SETTING_NAMES = Object.keys(DEFINITIONS) as SettingName[];

export function definitionOf(name: SettingName): Definition<unknown> {
  return DEFINITIONS[name];
}

export function variableOf(name: SettingName): string {
  return `BURROW_${snakeCase(name).toUpperCase()}`;
}

export function flagOf(name: SettingName): string {
  return `--${snakeCase(name).replaceAll('_', '-')}`;
}
