import { rmSync } from 'node:fs';
import { announceSkipped, runClusterCommand } from './shared-cluster-up.mjs';

export default function stopSharedCluster() {
  if (process.env.TEST_SERVICE_URL) return;
  if (!process.env.TEST_CLUSTER_DIR) return announceSkipped();
  runClusterCommand('down');
  rmSync(process.env.TEST_CLUSTER_DIR, { recursive: true });
}
