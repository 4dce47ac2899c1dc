import { hash } from 'node:crypto';
import { once } from 'node:events';
import { createServer, type Server } from 'node:net';
import { resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { codeOf } from '../../../platform/common/failures.js';

const POLL_MS = 200;

let lock: Server | undefined;

/**
 * Waits until no other command is changing this cluster, and keeps them out until this process ends.
 * The lock is one of Linux's abstract sockets, which cannot outlive its holder.
 */
export async function acquireLock(dataDir: string): Promise<void> {
  if (process.platform !== 'linux') return;
  for (let attempt = 0; ; attempt++) {
    lock = createServer().listen(`\0burrow-cluster-${hash('sha256', resolve(dataDir))}`);
    try {
      await once(lock.unref(), 'listening');
      return;
    } catch (error) {
      if (codeOf(error) !== 'EADDRINUSE') throw error;
    }
    if (attempt === 0) console.log('Waiting for another command to finish with this cluster');
    await sleep(POLL_MS);
  }
}

/** For a long wait, which another command may be needed to end. The saved state can be different afterwards. */
export async function withoutLock(dataDir: string, wait: () => Promise<void>): Promise<void> {
  lock?.close();
  await wait();
  await acquireLock(dataDir);
}
