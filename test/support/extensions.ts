import { cpSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { ExtensionClient, ShardedRepository } from '../../src/extension/index.js';
import { connect } from '../../src/tarantool/index.js';
import { ADMIN_TOKEN, type Api } from './api.js';
import { clusterSettings, describeWithRocks, storeLoginOf } from './backends.js';
import { CHEAP_HASHES, type Environment, type Service, startService } from './burrow.js';
import { Cluster } from './cluster.js';
import { atEnd, scratchDirectory } from './scratch.js';

export const BACK_END = { username: 'extension', password: 'the back end of the tests' };
export const WITH_EXTENSION = {
  BURROW_EXTENSION: resolve('test/support/extension'),
  BURROW_EXTENSION_PASSWORD: BACK_END.password,
};

/** A copy of an extension, with files added, or changed by a function. */
export function extensionWith(
  files: Record<string, string | ((text: string) => string)> = {},
  original = WITH_EXTENSION.BURROW_EXTENSION,
  folder = scratchDirectory(),
) {
  if (folder !== original) cpSync(original, folder, { recursive: true });
  for (const [name, change] of Object.entries(files)) {
    const path = join(folder, name);
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, typeof change === 'string' ? change : change(readFileSync(path, 'utf8')));
  }
  return folder;
}

export const migration = (lua: string) => `return { up = function() ${lua} end }`;

export const callAs = (
  api: Api,
  { token }: { token?: string },
  name: string,
  json: unknown = {},
  key?: string,
) =>
  api.send('POST', `/v1/procedures/${name}`, { token, json, headers: key ? { 'idempotency-key': key } : {} });

export const callFor = (api: Api, { path }: { path: string }, name: string, json: unknown = {}) =>
  api.send('POST', `/v1/admin/users${path}/procedures/${name}`, { token: ADMIN_TOKEN, json });

export async function resultOf(reply: ReturnType<Api['send']>) {
  const { status, body } = await reply;
  expect({ status, body }).toMatchObject({ status: 200 });
  return body.result;
}

export async function backEndOf(service: Service, login = BACK_END) {
  const connection = await connect({ nodes: storeLoginOf(service).nodes, ...login });
  atEnd(() => connection.close());
  const client = new ExtensionClient(connection);
  const repository = (space: string) => new ShardedRepository<any>(client, space);
  return { connection, client, pets: repository('pets'), slots: repository('slots'), repository };
}

export interface Extended {
  start(more?: Environment): Promise<Service>;
  cluster?: Cluster;
}

/** The shared cluster has no extension, so these get one of their own. */
export function onBothStoresExtended(
  title: string,
  declare: (store: Extended) => void,
  own: Environment = {},
) {
  describe(`${title}, embedded`, () =>
    declare({ start: (more) => startService({ ...CHEAP_HASHES, ...WITH_EXTENSION, ...own, ...more }) }));
  describeWithRocks(`${title}, on the cluster`, () => {
    const store: Extended = {
      cluster: undefined,
      start: (more) => startService({ ...CHEAP_HASHES, ...clusterSettings(store.cluster!.dataDir), ...more }),
    };
    beforeAll(async () => {
      store.cluster = await Cluster.prepare({ ...WITH_EXTENSION, ...own }).up();
    });
    declare(store);
  });
}
