import { execFile } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { promisify } from 'node:util';
import pMap from 'p-map';
import { Burrow, loginOf, tokenOf } from './burrow.js';
import { compare, formatSpread, printRow, spreadOf } from './compare.js';
import { BURROW, CLEAN_ENVIRONMENT } from './servers.js';
import { overHttp } from './wrk.js';
import { longestWaitDuring } from './pauses.js';

const WITH_NOTES = `BURROW_EXTENSION=${resolve('templates/extension')}\n`;
const USERS = 10_000;
const SECONDS = 2;
// As much as a user may have.
const MOST = { rows: 10_000, textLength: 300, keys: 5000 };
const LARGE_USERS = 9;

const notes =
  (count: number, text: string) =>
  (user: string): object => ({
    extension: {
      notes: Array.from({ length: count }, () => ({ user, id: randomUUID(), text, created_at: Date.now() })),
    },
  });

const keptResults = (): object[] =>
  Array.from({ length: MOST.keys }, (_, position) => ({
    name: randomUUID(),
    position,
    bytes_before: position * MOST.textLength,
    expires_at: Date.now() + 3_600_000,
    fingerprint: randomUUID(),
    result: 'x'.repeat(MOST.textLength),
  }));

async function compareReads(title: string, burrow: Burrow, rows: number): Promise<void> {
  await burrow.addUsers(USERS, notes(rows, 'Buy more coffee'));
  await compare(
    title,
    [overHttp('list_notes', burrow.calls('list_notes', 'coffee')), overHttp('GET /{login}', burrow.reads())],
    SECONDS,
  );
}

export async function benchmarkExtension(): Promise<void> {
  for (const rows of [1, 10])
    await compareReads(
      `An extension's read of ${rows} of a user's rows, embedded`,
      await Burrow.embedded([], BURROW, WITH_NOTES),
      rows,
    );
}

export async function benchmarkExtensionOnCluster(): Promise<void> {
  await compareReads(
    "An extension's read of one row, on the cluster",
    await Burrow.onCluster(2000, '', BURROW, WITH_NOTES),
    1,
  );
}

/** How long a user with the most rows and keys that one may have holds other requests up. */
export async function benchmarkPauses(): Promise<void> {
  const burrow = await Burrow.embedded([], BURROW, WITH_NOTES);
  const adminToken = readFileSync(join(burrow.directory, 'data/admin-token'), 'utf8').trim();
  const send = async (method: string, path: string, token: string, more: RequestInit = {}): Promise<void> => {
    const headers = new Headers(more.headers);
    headers.set('authorization', `Bearer ${token}`);
    const reply = await fetch(burrow.server.address + path, { ...more, method, headers });
    // It is not parsed here, which would hold the probe up.
    await reply.arrayBuffer();
    if (!reply.ok) throw new Error(`${method} ${path}: ${reply.status}`);
  };
  const numbers = Array.from({ length: LARGE_USERS }, (_, number) => number);
  const text = 'x'.repeat(MOST.textLength);
  for (let count = 0; count < LARGE_USERS; count++)
    await burrow.addUsers(1, (uuid) => ({
      ...notes(MOST.rows - 1, text)(uuid),
      burrow_idempotency_keys: keptResults(),
    }));
  const backUp = (): Promise<unknown> =>
    promisify(execFile)(process.execPath, [BURROW, 'backup', 'backup.jsonl'], {
      cwd: burrow.directory,
      env: CLEAN_ENVIRONMENT,
    });
  const json = { headers: { 'content-type': 'application/json' }, body: '{"text":"The last"}' };
  const works: Record<string, (number: number) => Promise<unknown>> = {
    'adding their last row': (number) => send('POST', '/v1/procedures/add_note', tokenOf(number), json),
    'their download': (number) => send('GET', `/v1/admin/users/${loginOf(number)}`, adminToken),
    [`a backup of ${LARGE_USERS} of them`]: backUp,
    'deleting them': (number) => send('DELETE', `/${loginOf(number)}`, adminToken),
  };
  console.log(
    `\nThe longest wait of other reads, for a user with all that one may have (median and range of ${LARGE_USERS})`,
  );
  for (const [name, work] of Object.entries(works)) {
    const waits = await pMap(numbers, (number) => longestWaitDuring(burrow, () => work(number)), {
      concurrency: 1,
    });
    printRow(name, formatSpread(spreadOf(waits), ' ms'));
  }
}
