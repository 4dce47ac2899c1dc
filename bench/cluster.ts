import { Burrow } from './burrow.js';
import { compare, printRow, spreadOf } from './compare.js';
import { cpuSecondsOf } from './process-use.js';
import { spring } from './rivals.js';
import { overHttp, runWrk, type Traffic } from './wrk.js';

const USERS = 10_000;
const SECONDS = 2;
const COST_ROUNDS = 5;
export const PORT_OFFSETS = [12_000, 12_100] as const;

export function pidsByPart(burrow: Burrow): Record<string, number[]> {
  const parts: Record<string, number[]> = {
    service: [burrow.server.pid],
    router: [],
    leader: [],
    replica: [],
  };
  for (const { role, leader, pid } of burrow.instances())
    parts[role === 'storage' ? (leader ? 'leader' : 'replica') : role]?.push(Number(pid));
  return parts;
}

/** What sizing needs: the processor time of one request, in each kind of process. */
async function printCosts(burrow: Burrow): Promise<void> {
  const parts = Object.entries(pidsByPart(burrow));
  const spent = (): number[] =>
    parts.map(([, pids]) => pids.reduce((sum, pid) => sum + cpuSecondsOf(pid), 0));
  const measure = async (traffic: Traffic): Promise<number[]> => {
    const before = spent();
    const requests = (await runWrk(traffic, 2 * SECONDS)) * 2 * SECONDS;
    return spent().map((seconds, index) => ((seconds - (before[index] ?? NaN)) * 1e6) / requests);
  };

  console.log(
    `\nProcessor time of one request on the cluster (median of ${COST_ROUNDS} rounds of ${2 * SECONDS} s)`,
  );
  const kinds = { read: burrow.reads(), patch: burrow.patches(), 'sign-in': burrow.signIns(8) };
  for (const [name, traffic] of Object.entries(kinds)) {
    const rounds: number[][] = [];
    while (rounds.length < COST_ROUNDS) rounds.push(await measure(traffic));
    const medians = parts.map(
      ([part], index) =>
        `${part} ${spreadOf(rounds.map((costs) => costs[index] ?? NaN)).median.toFixed(0)} µs`,
    );
    printRow(name, medians.join(', '));
  }
}

export async function benchmarkCluster(): Promise<void> {
  const burrow = await (await Burrow.onCluster(PORT_OFFSETS[0])).addUsers(USERS);
  await compare(
    'Reads on a cluster',
    [overHttp('Burrow, token-checked', burrow.reads()), ...(await spring(USERS))],
    SECONDS,
  );
  await printCosts(burrow);
}

export async function benchmarkReplicaWait(): Promise<void> {
  const waiting = await (await Burrow.onCluster(PORT_OFFSETS[0])).addUsers(USERS);
  const hasty = await (await Burrow.onCluster(PORT_OFFSETS[1], 'wait_for_replicas: false')).addUsers(USERS);
  await compare(
    'Profile patches on a cluster',
    [overHttp('waiting for the replica', waiting.patches()), overHttp('not waiting', hasty.patches())],
    SECONDS,
  );
}
