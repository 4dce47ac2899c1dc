import { rmSync } from 'node:fs';
import { announceSkipped, runClusterCommand } from './global-setup.mjs';

export default function tearDown() {
  rmSync(process.env.TEST_BUNDLE_DIR, { recursive: true });
  if (process.env.TEST_SERVICE_URL) return;
  if (!process.env.TEST_CLUSTER_DIR) return announceSkipped();
  runClusterCommand('down');
  rmSync(process.env.TEST_CLUSTER_DIR, { recursive: true });
}
