import { randomInt, randomUUID } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { TransferRepository } from '../src/operations/transfer/transfer.repository.js';
import { StatusRepository } from '../src/platform/store/status.repository.js';
import { Burrow } from './burrow.js';
import { PORT_OFFSETS } from './cluster.js';
import { formatSpread, printRow, spreadOf } from './compare.js';
import { longestWaitDuring } from './pauses.js';
import { familyName, givenName, type Person, personOf } from './people.js';
import { baselineBin } from './servers.js';
import pMap from 'p-map';

const USERS = Number(process.env.USERS ?? 1_000_000);
const SEARCHES = 300;
const SEARCHERS = 8;
const USERS_FOR_MEMORY = 200_000;
const WRITES_AT_ONCE = 1000;
const NOW = Date.now();
const DAY_MS = 86_400_000;

type Query = Record<string, string>;

const anybody = (): Person => personOf(randomInt(USERS), NOW);
const daysAgo = (days: number): string => new Date(NOW - days * DAY_MS).toISOString();

const QUERIES: Record<string, () => Query> = {
  "somebody's name": () => ({ q: ((each) => `${each.given} ${each.family}`)(anybody()) }),
  "somebody's address": () => ({ q: anybody().email }),
  'the start of a family name': () => ({ q: anybody().family.slice(0, 4) }),
  'one letter': () => ({ q: anybody().family.slice(0, 1) }),
  'a word that half of all have': () => ({ q: 'bigmail' }),
  'that word beside a rare one': () => ({ q: `bigmail ${familyName(randomInt(1000, 50_000))}` }),
  'two of the ten commonest names': () => ({ q: `${givenName(randomInt(10))} ${familyName(randomInt(10))}` }),
  'a word that nobody has': () => ({ q: `example xq${randomInt(1000)}` }),
  'a name, created in the last month': () => ({ q: anybody().given, createdAfter: daysAgo(30) }),
  'signed in during the last day': () => ({ signedInAfter: daysAgo(1) }),
};

async function addPeople(burrow: Burrow, count: number, hasSignIns = true): Promise<Burrow> {
  const repository = new TransferRepository(burrow.store);
  const add = (number: number): Promise<unknown> => {
    const { given, family, login, email, createdAt, signedInAt } = personOf(number, NOW);
    return repository.restoreUser({
      key: login,
      login,
      uuid: randomUUID(),
      email,
      email_verified: false,
      password_version: 1,
      profile: JSON.stringify({ given_name: given, family_name: family }),
      created_at: createdAt,
      updated_at: createdAt,
      signed_in_at: hasSignIns ? signedInAt : undefined,
      version: 1,
    });
  };
  await pMap(Array(count).keys(), add, { concurrency: WRITES_AT_ONCE });
  return burrow;
}

function searcherOf(burrow: Burrow): (query: Query) => Promise<number> {
  const token = readFileSync(join(burrow.directory, 'data/admin-token'), 'utf8').trim();
  return async (query) => {
    const startedAt = performance.now();
    const url = `${burrow.server.address}/v1/admin/users?${new URLSearchParams({ limit: '25', ...query }).toString()}`;
    const reply = await fetch(url, { headers: { authorization: `Bearer ${token}` } });
    const { items, incomplete } = (await reply.json()) as { items?: unknown[]; incomplete?: true };
    if (items === undefined || incomplete) throw new Error(`${url}: ${reply.status}, or incomplete`);
    return performance.now() - startedAt;
  };
}

async function measureSearches(title: string, burrow: Burrow): Promise<void> {
  await (await addPeople(burrow, USERS)).addUsers(1);
  const search = searcherOf(burrow);
  const repeat = (queryOf: () => Query, count: number, concurrency = 1): Promise<number[]> =>
    pMap(Array(count).keys(), () => search(queryOf()), { concurrency });

  console.log(
    `\nSearches among ${USERS.toLocaleString('en')} users, ${title} (${SEARCHES} of each, a page of 25)`,
  );
  for (const [name, queryOf] of Object.entries(QUERIES)) {
    await repeat(queryOf, SEARCHES / 10);
    const times = (await repeat(queryOf, SEARCHES)).sort((a, b) => a - b);
    const at = (share: number): string => (times[Math.ceil(share * SEARCHES) - 1] ?? NaN).toFixed(1);
    printRow(name, `median ${at(0.5)} ms`, `99th percentile ${at(0.99)} ms`);
  }

  const costliest = { q: 'bigmail inbox' };
  printRow(
    'two common words that never meet',
    formatSpread(spreadOf(await repeat(() => costliest, 3)), ' ms'),
  );
  printRow(
    'the total of half of all',
    formatSpread(spreadOf(await repeat(() => ({ q: 'bigmail', total: 'true' }), 3)), ' ms'),
  );
  const waitDuring = async (work: () => Promise<unknown>): Promise<string> =>
    formatSpread(
      spreadOf(await pMap([1, 2, 3], () => longestWaitDuring(burrow, work), { concurrency: 1 })),
      ' ms',
    );
  console.log('  The longest wait of other reads');
  printRow('with no search', await waitDuring(() => new Promise((resolve) => setTimeout(resolve, 3000))));
  printRow(
    `beside ${SEARCHERS} of the costliest at once`,
    await waitDuring(() => repeat(() => costliest, SEARCHERS, SEARCHERS)),
  );
}

/** Beside a build without the search, so that it counts all that the store allocates. */
async function measureMemory(bin: string): Promise<void> {
  const bytesOf = async (burrow: Burrow, hasSignIns: boolean): Promise<number> => {
    const used = async (): Promise<number> =>
      (await new StatusRepository(burrow.store).shardStats())[0]?.memory_data ?? NaN;
    const before = await used();
    await addPeople(burrow, USERS_FOR_MEMORY, hasSignIns);
    return Math.round(((await used()) - before) / USERS_FOR_MEMORY);
  };
  const other = await bytesOf(await Burrow.embedded([], bin), false);
  const own = await bytesOf(await Burrow.embedded(), false);
  const signedIn = await bytesOf(await Burrow.embedded(), true);
  printRow('bytes a user', `${own}, and ${other} in the baseline`, `${own - other} more`);
  printRow('with the time of a sign-in', `${signedIn}`, `${signedIn - other} more`);
}

export async function benchmarkSearch(): Promise<void> {
  await measureSearches('embedded', await Burrow.embedded(['--store-memory=2GB']));
  const bin = baselineBin();
  if (bin !== undefined) await measureMemory(bin);
}

export async function benchmarkSearchOnCluster(): Promise<void> {
  await measureSearches(
    'on a cluster',
    await Burrow.onCluster(PORT_OFFSETS[0], '', undefined, 'BURROW_STORE_MEMORY=1GB'),
  );
}
