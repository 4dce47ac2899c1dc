// Prepares what the suites share: the service's bundle and, if the rocks are there, one real Cartridge cluster.

import { execFileSync } from 'node:child_process';
import { mkdtempSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { missingRocks } from '../../dist/launch/cluster/rocks.js';
import { bundleService } from './bundle-service.mjs';

export function announceSkipped() {
  const rule = '!'.repeat(100);
  console.error(`\n${rule}\nCLUSTER TESTS ARE SKIPPED: Tarantool finds no ${missingRocks().join(', ')}.`);
  console.error(`Run "make cluster" once to install the rocks.\n${rule}\n`);
}

export function runClusterCommand(...args) {
  const { PATH, HOME, TEST_CLUSTER_DIR } = process.env;
  execFileSync('node', [join(process.cwd(), 'bin/burrow.cjs'), 'cluster', ...args], {
    cwd: TEST_CLUSTER_DIR,
    env: { PATH, HOME, BURROW_DATA_DIR: TEST_CLUSTER_DIR },
  });
}

export default function setUp() {
  process.env.TEST_BUNDLE_DIR = bundleService();
  if (process.env.TEST_SERVICE_URL) return;
  if (missingRocks().length > 0) return announceSkipped();
  process.env.TEST_CLUSTER_DIR = mkdtempSync(join(tmpdir(), 'burrow-test-'));
  const portOffset = 7000 + (process.pid % 200) * 10;
  try {
    // Not the embedded store's bucket count, so that a service which assumed one would fail.
    runClusterCommand('up', `--cluster-port-offset=${portOffset}`, '--cluster-buckets=3000');
  } catch (error) {
    runClusterCommand('down');
    throw error;
  }
}
