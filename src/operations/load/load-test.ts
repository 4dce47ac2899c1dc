import { randomBytes, randomInt } from 'node:crypto';
import pMap from 'p-map';
import { CommandError, messageOf } from '../../platform/common/failures.js';
import { runArrivals, Tally } from './arrivals.js';
import type { HttpClient } from './http-client.js';
import { type LoadUser, type ScenarioName, SCENARIOS, signIn, type Target } from './scenarios.js';

const USERS_AT_ONCE = 8;
const PROGRESS_LINES = 20;
const MIN_PROGRESS_INTERVAL_MS = 5000;

export interface LoadPlan {
  rate: number;
  duration: number;
  users: number;
  mix: [ScenarioName, number][];
  metricsToken: string | undefined;
}

/** The memory that one copy of the service reports, if its metrics can be reached. */
async function describeMemory(http: HttpClient, token: string | undefined): Promise<string> {
  if (token === undefined) return '';
  const metrics = await http.send({ method: 'GET', path: '/metrics', token }).catch(() => '');
  const megabytes = (name: string): string => {
    const values = metrics
      .split('\n')
      .filter((line) => line.startsWith(name))
      .map((line) => Number(line.split(' ')[1]));
    return (values.reduce((sum, value) => sum + value, 0) / 1e6).toFixed(1);
  };
  return (
    metrics &&
    `; service ${megabytes('process_resident_memory_bytes')} MB, shards ${megabytes('burrow_shard_memory_data_bytes')} MB`
  );
}

/** Makes users of its own for the work, and deletes them afterwards. */
async function withUsers(
  http: HttpClient,
  count: number,
  stop: AbortSignal,
  report: (line: string) => void,
  work: (users: LoadUser[]) => Promise<void>,
): Promise<void> {
  const prefix = `load-${randomBytes(4).toString('hex')}-`;
  const password = randomBytes(18).toString('base64url');
  const users: LoadUser[] = [];
  let failure: CommandError | undefined;
  // It does not throw, so that every registration under way has ended before the users are deleted.
  const register = async (number: number): Promise<void> => {
    if (stop.aborted || failure) return;
    const user = { login: `${prefix}${number}`, password };
    try {
      await http.send({
        method: 'POST',
        path: '/register',
        json: { ...user, profile: { name: 'Load test' } },
      });
      users.push({ ...user, token: await signIn(http, user) });
    } catch (cause) {
      failure ??= new CommandError(`Cannot register the test's users: ${messageOf(cause)}`, { cause });
    }
  };
  const remove = ({ login, token }: LoadUser): Promise<unknown> =>
    http.send({ method: 'DELETE', path: `/${login}`, token, json: { currentPassword: password } });

  report(`Registering ${count} users as ${prefix}…`);
  try {
    await pMap(Array(count).keys(), register, { concurrency: USERS_AT_ONCE });
    if (failure) throw failure;
    await work(users);
  } finally {
    await pMap(users, remove, { concurrency: USERS_AT_ONCE }).catch((cause: unknown) =>
      report(`Some users named ${prefix}… are left, as deleting failed: ${messageOf(cause)}`),
    );
  }
}

export async function runLoadTest(
  target: Target,
  plan: LoadPlan,
  stop: AbortSignal,
  report: (line: string) => void,
): Promise<Map<ScenarioName, Tally>> {
  const tallies = new Map<ScenarioName, Tally>();
  await withUsers(target.http, plan.users, stop, report, async (users) => {
    const streams = plan.mix.map(([name, weight]) => {
      const tally = new Tally();
      tallies.set(name, tally);
      return {
        weight,
        tally,
        request: () => SCENARIOS[name](target, users[randomInt(users.length)] as LoadUser),
      };
    });
    const sum = (field: 'count' | 'failed'): number =>
      streams.reduce((total, { tally }) => total + tally[field], 0);
    const startedAt = performance.now();
    const progress = setInterval(
      () => {
        const soFar = `${Math.round((performance.now() - startedAt) / 1000)} s: ${sum('count')} requests, ${sum('failed')} failed`;
        void describeMemory(target.http, plan.metricsToken).then((memory) => report(soFar + memory));
      },
      Math.max(plan.duration / PROGRESS_LINES, MIN_PROGRESS_INTERVAL_MS),
    );
    await runArrivals(streams, plan.rate, plan.duration, stop);
    clearInterval(progress);
  });
  return tallies;
}
