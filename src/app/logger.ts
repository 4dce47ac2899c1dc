import { destination, type DestinationStream, type Logger, pino } from 'pino';
import { formatTime } from '../common/clock.js';
import type { Settings } from '../config/settings.js';

const BATCH_DELAY_MS = 20;
const BATCH_BYTES = 256 * 1024;
// When nobody reads the output, lines are dropped rather than held without bound.
const MAX_BUFFERED_BYTES = 16 * 1024 * 1024;

/** Pino's own batching measures its whole buffer again for every line, which slows every request. */
function batchedOutput(): DestinationStream {
  const output = destination({ dest: 1, sync: false, maxLength: MAX_BUFFERED_BYTES, maxWrite: BATCH_BYTES });
  // Bytes, because a growing string would keep every line's pieces alive through each garbage collection.
  const batch = Buffer.allocUnsafe(BATCH_BYTES);
  let length = 0;
  const flush = (): void => {
    if (length > 0) output.write(batch.toString('utf8', 0, length));
    length = 0;
  };
  // Ahead of pino's listener, which writes out what it has been given.
  process.prependListener('exit', flush);
  return {
    write(line) {
      const maxBytes = line.length * 3;
      if (length + maxBytes > BATCH_BYTES) flush();
      if (maxBytes > BATCH_BYTES) {
        output.write(line);
        return;
      }
      if (length === 0) setTimeout(flush, BATCH_DELAY_MS);
      length += batch.write(line, length);
    },
  };
}

/** JSON lines on standard output. */
export function createLogger({ logLevel }: Settings): Logger {
  return pino(
    {
      level: logLevel,
      base: undefined,
      timestamp: () => `,"time":"${formatTime(Date.now())}"`,
      formatters: { level: (level) => ({ level }) },
    },
    batchedOutput(),
  );
}
