import { destination, type DestinationStream, type Logger, pino } from 'pino';
import { formatTime } from '../common/clock.js';
import type { Settings } from '../config/settings.js';

const BATCH_DELAY_MS = 20;
// When nobody reads the output, lines are dropped rather than held without bound.
const MAX_BUFFERED_BYTES = 16 * 1024 * 1024;

/** Pino's own batching measures its whole buffer again for every line, which slows every request. */
function batchedOutput(): DestinationStream {
  const output = destination({ dest: 1, sync: false, maxLength: MAX_BUFFERED_BYTES });
  let batch = '';
  const flush = (): void => {
    if (batch !== '') output.write(batch);
    batch = '';
  };
  // Ahead of pino's listener, which writes out what it has been given.
  process.prependListener('exit', flush);
  return {
    write(line) {
      if (batch === '') setTimeout(flush, BATCH_DELAY_MS);
      batch += line;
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
