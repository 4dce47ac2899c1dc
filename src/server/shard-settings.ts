import { setTimeout as sleep } from 'node:timers/promises';
import type { Settings } from '../platform/config/settings.js';
import { SettingsRepository } from '../platform/store/settings.repository.js';
import type { Store } from '../platform/store/store.js';

const REPEAT_EVERY_MS = 10_000;
const PATIENCE_MS = 500;

/**
 * Tells the shards what to index and how long to keep history: at the start, and again for those that were down or
 * are new. Resolves after the first time, unless the store is slow to answer.
 */
export async function keepShardsSet(store: Store, settings: Settings, stopping: AbortSignal): Promise<void> {
  const repository = new SettingsRepository(store);
  const own = {
    set_at: Date.now(),
    search_fields: settings.searchFields,
    event_retention: settings.eventRetention,
  };
  const tell = (): Promise<unknown> => repository.set(own).catch(() => undefined);
  const timer = setInterval(() => void tell(), REPEAT_EVERY_MS).unref();
  stopping.addEventListener('abort', () => clearInterval(timer));
  await Promise.race([tell(), sleep(PATIENCE_MS, undefined, { ref: false })]);
}
