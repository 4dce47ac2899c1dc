import { setTimeout as sleep } from 'node:timers/promises';
import type { ClusterStatus } from '../../src/operations/launch/cluster/status.js';
import { bucketOfHash, mpcrc32 } from '../../src/tarantool/index.js';
import { type Api, uniqueLogin } from './api.js';
import { describeWithRocks } from './backends.js';
import { ADMIN_TOKEN } from './burrow.js';
import type { Cluster } from './cluster.js';
import { drawUntil, eventually, isRunning, signalProcess } from './scratch.js';
import { Workload } from './workload.js';

jest.setTimeout(120_000);

/** The cases that only `make test-faults` runs. */
export const slowTest = process.env.TEST_ALL_FAULTS ? test : test.skip;
export const describeSlow = process.env.TEST_ALL_FAULTS ? describeWithRocks : describe.skip;

export async function kill(...instances: { pid: number | null }[]) {
  for (const { pid } of instances) signalProcess(pid, 'SIGKILL');
  await eventually(() => expect(instances.some(({ pid }) => isRunning(pid!))).toBe(false));
}

export const freeze = ({ pid }: { pid: number | null }) => signalProcess(pid, 'SIGSTOP');
export const wake = ({ pid }: { pid: number | null }) => signalProcess(pid, 'SIGCONT');

export async function membersOf(cluster: Cluster, shard: string) {
  const own = (await cluster.instances()).filter(({ replicaset }) => replicaset === shard);
  return { leader: own.find(({ leader }) => leader)!, replica: own.find(({ leader }) => !leader)! };
}

/** The replica is killed as well, which drops what waited in its socket, and is the only one to return. */
export async function loseLeaderBehindPausedReplica(cluster: Cluster, shard: string) {
  const { leader, replica } = await membersOf(cluster, shard);
  freeze(replica);
  await sleep(1500);
  await kill(leader, replica);
  await cluster.startAlone(replica);
}

export async function shardMap(cluster: Cluster) {
  const owners: string[] = [];
  for (const storage of (await cluster.instances()).filter(
    ({ role, leader }) => role === 'storage' && leader,
  )) {
    const buckets = await cluster.eval(storage, 'return box.space._bucket:select()');
    for (const [bucket] of buckets) owners[bucket] = storage.replicaset!;
  }
  return (login: string) => owners[bucketOfHash(mpcrc32(login), owners.length - 1)];
}

export async function startWorkload(cluster: Cluster, apis: Api[]) {
  const workload = new Workload(apis, ['s1', 's2'], await shardMap(cluster));
  await Promise.all([workload.progress('s1'), workload.progress('s2')]);
  return workload;
}

/** Asks the leaders themselves, and not the command that is being tested. Buckets may be moving at first. */
export async function expectEachBucketOnce(cluster: Cluster, count: number) {
  const active = `return box.space._bucket.index.status:pairs('active'):map(function(row) return row.id end):totable()`;
  await eventually(async () => {
    const leaders = (await cluster.instances()).filter(({ role, leader }) => role === 'storage' && leader);
    const places = Array(count).fill(0);
    for (const id of (await Promise.all(leaders.map((each) => cluster.eval(each, active)))).flat())
      places[id - 1]++;
    expect(
      places.flatMap((found, index) => (found === 1 ? [] : `${index + 1} is in ${found} places`)),
    ).toEqual([]);
  }, 60_000);
}

// A sum, since a hash index has no order that two copies share.
const DIGESTS = `local digests = {}
  for _, entry in box.space._space:pairs() do
    local space = box.space[entry.id]
    local is_replicated = space.engine == 'memtx' and not space.temporary and not space.is_local
    -- Sequences count in memory, and show in their space only on a copy that began from a snapshot.
    if is_replicated and space.index[0] and space.name ~= '_sequence_data' then
      local sum = 0
      for _, row in space:pairs() do sum = sum + require('digest').crc32(require('msgpack').encode(row)) end
      digests[space.name] = {rows = space:len(), sum = sum}
    end
  end
  return digests`;

/** In every space that is replicated, vshard's and Tarantool's own included. */
export async function expectEqualCopies(cluster: Cluster, copies: { name: string; uri: string }[]) {
  const [first, ...others] = await Promise.all(copies.map((each) => cluster.eval(each, DIGESTS)));
  expect(Object.keys(first)).toEqual(expect.arrayContaining(['users', 'receipts', '_bucket', '_user']));
  others.forEach((own, index) => {
    const { name } = copies[index + 1];
    expect({ [name]: own }).toEqual({ [name]: first });
  });
}

/** Every copy is in sync again, and holds the same rows as its leader. */
export async function expectHealed(cluster: Cluster) {
  await eventually(async () => {
    const { code, stdout } = await cluster.run('status', '--json', '--check');
    const { instances, shards, warnings }: ClusterStatus & { warnings: string[] } = JSON.parse(stdout);
    expect({ code, warnings }).toMatchObject({ code: 0 });
    expect(shards.filter(({ copies, configuredCopies }) => copies !== configuredCopies)).toEqual([]);
    for (const { name } of shards) {
      const own = instances.filter(({ replicaset }) => replicaset === name);
      expect(own.map(({ inSync }) => inSync)).not.toContain(false);
      // The sweeper goes on writing, so two copies may be read on either side of a write.
      await eventually(() => expectEqualCopies(cluster, own), 5000);
    }
  }, 60_000);
}

/** Checks the final state, and prints what the case measured. */
export async function expectNothingLost(workload: Workload, api?: Api) {
  expect(await workload.finish(api)).toEqual([]);
  const pauses = ['s1', 's2'].map(
    (shard) => `${shard} ${(workload.longestPauseMs(shard) / 1000).toFixed(1)} s`,
  );
  const figures = `${workload.acknowledgements.length} acknowledged, none lost; longest pause ${pauses.join(', ')}`;
  process.stderr.write(`  ${expect.getState().currentTestName}: ${figures}\n`);
}

export async function userOn(shard: string, cluster: Cluster, api: Api, fields = {}) {
  const shardOf = await shardMap(cluster);
  const login = drawUntil(uniqueLogin, (each) => shardOf(each) === shard);
  return api.newUser(fields, login);
}

export function untilWritable(api: Api, { path }: { path: string }) {
  const patch = () =>
    api.send('PATCH', path, { token: ADMIN_TOKEN, json: { profile: { probe: uniqueLogin() } } });
  return eventually(async () => expect((await patch()).status).toBe(200), 30_000);
}

/** Wakes and starts everything, for the next test. */
export async function restore(cluster: Cluster) {
  (await cluster.instances()).filter(({ pid }) => pid).forEach(wake);
  await cluster.up();
  await expectHealed(cluster);
}
