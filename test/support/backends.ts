import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseEnv } from 'node:util';
import { bucketOfHash, type Client, connect, mpcrc32 } from '../../src/tarantool/index.js';
import { Api } from './api.js';
import { type Environment, type Service, startService } from './burrow.js';
import { atEnd } from './scratch.js';
import { describeOnSharedCluster, SHARED_CLUSTER_DIR } from './shared-cluster.js';
import { retireSharedService, sharedService } from './shared-service.js';

// A service that runs already, in containers or on other hosts.
const DEPLOYMENT_URL = process.env.TEST_SERVICE_URL;

export const describeWithRocks = SHARED_CLUSTER_DIR ? describe : describe.skip;

export function clusterSettings(dataDir: string) {
  return parseEnv(readFileSync(join(dataDir, 'cluster.env'), 'utf8')) as Environment;
}

type Start = (environment?: Environment, options?: { withClock?: boolean }) => Promise<Service>;

const startOnCluster: Start = async (environment, options) => {
  await retireSharedService('cluster');
  return startService({ ...clusterSettings(SHARED_CLUSTER_DIR!), ...environment }, options);
};

/** Declares the same tests twice: on the embedded store, and on the shared Cartridge cluster. */
export function onBothStores(title: string, declare: (start: Start) => void) {
  (DEPLOYMENT_URL ? describe.skip : describe)(`${title}, embedded`, () => declare(startService));
  describeOnSharedCluster(`${title}, on the cluster`, () => declare(startOnCluster));
}

/** For a suite that is too long to run twice: on the cluster where there is one, and else embedded. */
export function onTheFullestStore(title: string, declare: (start: Start) => void) {
  if (SHARED_CLUSTER_DIR) describeOnSharedCluster(`${title}, on the cluster`, () => declare(startOnCluster));
  else (DEPLOYMENT_URL ? describe.skip : describe)(`${title}, embedded`, () => declare(startService));
}

/** For tests that need nothing but HTTP and the admin token. They share a service, and also run against a deployment. */
export function onAnyService(title: string, declare: (start: () => Promise<Api>) => void) {
  if (DEPLOYMENT_URL)
    return describe(`${title}, deployed`, () => declare(async () => new Api(DEPLOYMENT_URL)));
  describe(`${title}, embedded`, () => declare(() => sharedService('embedded')));
  describeOnSharedCluster(`${title}, on the cluster`, () =>
    declare(() => sharedService('cluster', clusterSettings(SHARED_CLUSTER_DIR!))),
  );
}

/** Where the service's store listens, and how the service signs in to it. */
export function storeLoginOf({ environment }: Service) {
  const store = join(environment.BURROW_DATA_DIR!, 'store');
  return {
    nodes: environment.BURROW_TARANTOOL_NODES?.split(',') ?? [join(store, 'store.sock')],
    username: 'burrow',
    password: environment.BURROW_TARANTOOL_PASSWORD ?? readFileSync(join(store, 'password'), 'utf8').trim(),
  };
}

export async function connectAsService(service: Service): Promise<Client> {
  const client = await connect(storeLoginOf(service));
  atEnd(() => client.close());
  return client;
}

export function newRequest() {
  return { id: crypto.randomUUID(), sent_at: Date.now() };
}

/** Calls a procedure in the bucket of `args.key`. */
export async function callByKey(client: Client, name: string, args: any, request = newRequest()) {
  const [bucketCount] = await client.call<[number]>('get_bucket_count');
  const [result, refusal] = await client.call<any[]>(name, [
    bucketOfHash(mpcrc32(args.key), bucketCount),
    args,
    request,
  ]);
  return { result, refusal: refusal?.code };
}
