import { PING_FRAME } from '../protocol/requests.js';
import type { Connection } from './connection.js';

const CHECKS_PER_TIMEOUT = 8;
const PING_AFTER_CHECKS = 2;

/** Pings a quiet connection, and drops it when nothing at all has arrived for `silenceTimeoutMs`. */
export function watchForSilence(connection: Connection, silenceTimeoutMs: number): void {
  let seenChunks = connection.receivedChunks;
  // Counting checks, not time, keeps a stall of this process from being blamed on the peer.
  let quietChecks = 0;
  const timer = setInterval(() => {
    quietChecks = connection.receivedChunks === seenChunks ? quietChecks + 1 : 0;
    seenChunks = connection.receivedChunks;
    if (quietChecks === PING_AFTER_CHECKS) connection.request(PING_FRAME).catch(() => undefined);
    if (quietChecks >= CHECKS_PER_TIMEOUT) connection.lose(`it was silent for ${silenceTimeoutMs} ms`);
  }, silenceTimeoutMs / CHECKS_PER_TIMEOUT).unref();
  void connection.closed.then(() => clearInterval(timer));
}
