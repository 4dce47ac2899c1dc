import { execFileSync } from 'node:child_process';
import { readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { announceSkipped, wantsCluster } from './global-setup.mjs';
import { sharedPidIn } from './shared-pid.cjs';

function endSharedServices(folder) {
  for (const store of readdirSync(folder)) {
    const pid = sharedPidIn(join(folder, store));
    // An embedded store ends with its service.
    if (pid !== undefined) process.kill(pid, 'SIGKILL');
  }
  rmSync(folder, { recursive: true, maxRetries: 10 });
}

function endSharedCluster() {
  const { PATH, HOME, TEST_CLUSTER_DIR } = process.env;
  if (!TEST_CLUSTER_DIR) return announceSkipped();
  if (readdirSync(TEST_CLUSTER_DIR).length > 0)
    execFileSync('node', [join(process.cwd(), 'bin/burrow.cjs'), 'cluster', 'down'], {
      cwd: TEST_CLUSTER_DIR,
      env: { PATH, HOME, BURROW_DATA_DIR: TEST_CLUSTER_DIR },
      timeout: 300_000,
      killSignal: 'SIGKILL',
    });
  rmSync(TEST_CLUSTER_DIR, { recursive: true });
}

export default function tearDown() {
  try {
    endSharedServices(process.env.TEST_SHARED_DIR);
  } finally {
    if (wantsCluster()) endSharedCluster();
  }
}
