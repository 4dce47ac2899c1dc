// Prepares what the suites share: a folder for their services and, if the rocks are there, one real Cartridge cluster.

import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { missingRocks } from '../../dist/operations/launch/cluster/rocks.js';
import { obstacleToCartridge } from '../../dist/operations/launch/tarantool-process.js';

export const wantsCluster = () => !process.env.TEST_SERVICE_URL && !process.env.TEST_WITHOUT_CLUSTER;

function obstacleToCluster() {
  const missing = missingRocks();
  const lacksRocks = `Tarantool finds no ${missing.join(', ')}.\nRun "make cluster" once to install the rocks`;
  return obstacleToCartridge() ?? (missing.length > 0 ? lacksRocks : undefined);
}

export function announceSkipped() {
  const rule = '!'.repeat(100);
  console.error(`\n${rule}\nCLUSTER TESTS ARE SKIPPED: ${obstacleToCluster()}.\n${rule}\n`);
}

export function runClusterCommand(...args) {
  const { PATH, HOME, TEST_CLUSTER_DIR } = process.env;
  execFileSync('node', [join(process.cwd(), 'bin/burrow.cjs'), 'cluster', ...args], {
    cwd: TEST_CLUSTER_DIR,
    env: { PATH, HOME, BURROW_DATA_DIR: TEST_CLUSTER_DIR },
    timeout: 300_000,
    killSignal: 'SIGKILL',
  });
}

/** The other parts of `make test` have clusters too, so taken ports are passed over. */
function startCluster(slot, triesLeft) {
  process.env.TEST_CLUSTER_DIR = mkdtempSync(join(tmpdir(), 'burrow-test-'));
  try {
    // Not the embedded store's bucket count, so that a service which assumed one would fail.
    runClusterCommand('up', `--cluster-port-offset=${7000 + (slot % 100) * 10}`, '--cluster-buckets=3000');
  } catch (error) {
    runClusterCommand('down');
    if (triesLeft === 0 || !/port \d+ is taken/.test(error.message)) throw error;
    rmSync(process.env.TEST_CLUSTER_DIR, { recursive: true });
    startCluster(slot + 1, triesLeft - 1);
  }
}

export default function setUp() {
  process.env.TEST_SHARED_DIR = mkdtempSync(join(tmpdir(), 'burrow-test-'));
  if (!wantsCluster()) return;
  // The teardown would stop and delete a cluster that somebody's shell names.
  delete process.env.TEST_CLUSTER_DIR;
  if (obstacleToCluster()) return announceSkipped();
  startCluster(process.pid, 3);
}
