import { setTimeout as sleep } from 'node:timers/promises';
import { bucketOfHash, mpcrc32 } from '../../src/tarantool/index.js';
import type { Api } from './api.js';
import { describeWithRocks } from './backends.js';
import type { Cluster } from './cluster.js';
import { eventually, isRunning } from './scratch.js';
import { Workload } from './workload.js';

jest.setTimeout(120_000);

/** The cases that only `make test-faults` runs. */
export const slowTest = process.env.TEST_ALL_FAULTS ? test : test.skip;
export const describeSlow = process.env.TEST_ALL_FAULTS ? describeWithRocks : describe.skip;

export async function kill(...instances: { pid: number | null }[]) {
  for (const { pid } of instances) process.kill(pid!, 'SIGKILL');
  await eventually(() => expect(instances.some(({ pid }) => isRunning(pid!))).toBe(false));
}

export const freeze = ({ pid }: { pid: number | null }) => process.kill(pid!, 'SIGSTOP');
export const wake = ({ pid }: { pid: number | null }) => process.kill(pid!, 'SIGCONT');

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

/** Every copy is in sync again, and holds the same rows as its leader. */
export async function expectHealed(cluster: Cluster) {
  const digest = `local sum = require('digest').crc32.new()
    for _, name in ipairs({'users', 'sessions'}) do
      for _, row in box.space[name].index.bucket_id:pairs() do sum:update(require('msgpack').encode(row)) end
    end
    return sum:result()`;
  await eventually(async () => {
    const { instances, shards } = await cluster.status();
    expect(shards.filter(({ copies, configuredCopies }) => copies !== configuredCopies)).toEqual([]);
    for (const { name } of shards) {
      const own = instances.filter(({ replicaset }) => replicaset === name);
      expect(own.map(({ inSync }) => inSync)).not.toContain(false);
      expect(new Set(await Promise.all(own.map((each) => cluster.eval(each, digest)))).size).toBe(1);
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
