import { destination, type Logger, pino, stdTimeFunctions } from 'pino';
import type { Settings } from '../config/settings.js';

const BATCH_BYTES = 8 * 1024;
const FLUSH_INTERVAL_MS = 50;
// When nobody reads the output, lines are dropped rather than held without bound.
const MAX_BUFFERED_BYTES = 16 * 1024 * 1024;

/** JSON lines on standard output, written in batches. */
export function createLogger({ logLevel }: Settings): Logger {
  const output = destination({
    dest: 1,
    sync: false,
    minLength: BATCH_BYTES,
    maxLength: MAX_BUFFERED_BYTES,
  });
  setInterval(() => output.flush(), FLUSH_INTERVAL_MS).unref();
  return pino(
    {
      level: logLevel,
      base: undefined,
      timestamp: stdTimeFunctions.isoTime,
      formatters: { level: (level) => ({ level }) },
    },
    output,
  );
}
