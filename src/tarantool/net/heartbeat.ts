import { PING_FRAME } from '../protocol/requests.js';
import type { Connection } from './connection.js';

const CHECKS_PER_TIMEOUT = 8;
const PING_AFTER_CHECKS = 2;
const PING = { frame: PING_FRAME, succeed: () => undefined, fail: () => undefined };

/** Pings a quiet connection, and drops it when it has shown no sign of life for `silenceTimeoutMs`. */
export function watchForSilence(connection: Connection, silenceTimeoutMs: number): void {
  let seenSigns = connection.signsOfLife;
  // Counting checks, not time, keeps a stall of this process from being blamed on the peer.
  let quietChecks = 0;
  const timer = setInterval(() => {
    quietChecks = connection.signsOfLife === seenSigns ? quietChecks + 1 : 0;
    seenSigns = connection.signsOfLife;
    // Any reply will do for an answer, so nothing waits for this one, and it cannot hold up a close.
    if (quietChecks === PING_AFTER_CHECKS) connection.forget(connection.send(PING));
    if (quietChecks >= CHECKS_PER_TIMEOUT) connection.lose(`it was silent for ${silenceTimeoutMs} ms`);
  }, silenceTimeoutMs / CHECKS_PER_TIMEOUT).unref();
  void connection.closed.then(() => clearInterval(timer));
}
