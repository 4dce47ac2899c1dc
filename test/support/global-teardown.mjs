import { readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { announceSkipped, runClusterCommand, wantsCluster } from './global-setup.mjs';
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
  if (!process.env.TEST_CLUSTER_DIR) return announceSkipped();
  runClusterCommand('down');
  rmSync(process.env.TEST_CLUSTER_DIR, { recursive: true });
}

export default function tearDown() {
  try {
    endSharedServices(process.env.TEST_SHARED_DIR);
  } finally {
    if (wantsCluster()) endSharedCluster();
  }
}
