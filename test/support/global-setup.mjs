// Prepares what the suites share: a folder for their services and, if the rocks are there, one for a real Cartridge cluster.

import { mkdtempSync } from 'node:fs';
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

export default function setUp() {
  process.env.TEST_SHARED_DIR = mkdtempSync(join(tmpdir(), 'burrow-test-'));
  if (!wantsCluster()) return;
  // The teardown would stop and delete a cluster that somebody's shell names.
  delete process.env.TEST_CLUSTER_DIR;
  if (obstacleToCluster()) return announceSkipped();
  process.env.TEST_CLUSTER_DIR = mkdtempSync(join(tmpdir(), 'burrow-test-'));
}
