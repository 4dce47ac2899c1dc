import { existsSync, mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { runBurrow } from './burrow.js';

// The first suite that needs it starts it, since even an idle cluster takes processor time. The global teardown ends it.

export const SHARED_CLUSTER_DIR = process.env.TEST_CLUSTER_DIR;

const START_MS = 300_000;

const run = (...args: string[]) => runBurrow(['cluster', ...args], { BURROW_DATA_DIR: SHARED_CLUSTER_DIR });

/** The other parts of `make test` have clusters too, so taken ports are passed over. */
async function start(slot: number, triesLeft: number): Promise<void> {
  // Not the embedded store's bucket count, so that a service which assumed one would fail.
  const up = await run('up', `--cluster-port-offset=${7000 + (slot % 100) * 10}`, '--cluster-buckets=3000');
  if (up.code === 0) return;
  await run('down');
  rmSync(SHARED_CLUSTER_DIR!, { recursive: true });
  mkdirSync(SHARED_CLUSTER_DIR!, { mode: 0o700 });
  if (triesLeft === 0 || !/port \d+ is taken/.test(up.stderr)) throw new Error(up.stderr);
  await start(slot + 1, triesLeft - 1);
}

/** Declares tests that run on the shared cluster, or are skipped without the rocks. */
export function describeOnSharedCluster(title: string, declare: () => void) {
  (SHARED_CLUSTER_DIR ? describe : describe.skip)(title, () => {
    beforeAll(async () => {
      const mark = join(SHARED_CLUSTER_DIR!, 'started');
      if (existsSync(mark)) return;
      await start(process.pid, 3);
      writeFileSync(mark, '');
    }, START_MS);
    declare();
  });
}
