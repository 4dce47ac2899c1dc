import type { Log } from '../common/log.js';
import type { Settings } from '../config/settings.js';
import { type OpenStore, openStoreForCommand } from '../launch/open-store.js';

const toStandardError = (_fields: object, message: string): void => console.error(message);
const COMMAND_LOG: Log = { info: () => undefined, warn: toStandardError, error: toStandardError };

export async function withStore(
  settings: Settings,
  work: (opened: OpenStore) => Promise<void>,
): Promise<void> {
  const opened = await openStoreForCommand(settings, COMMAND_LOG);
  try {
    await work(opened);
  } finally {
    await opened.close();
  }
}
