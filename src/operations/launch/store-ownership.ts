// How the service and the data commands take turns at running the embedded store.

import type { Log } from '../../platform/common/log.js';
import type { Settings } from '../../platform/config/settings.js';
import type { Client } from '../../tarantool/index.js';
import type { EmbeddedFiles } from './embedded-files.js';
import { EmbeddedStore, readHolder, StoreInUse } from './embedded-store.js';

// Reading a large snapshot takes minutes.
const RECOVERY_MS = 600_000;

export type OwnedStore = Pick<EmbeddedStore, 'appliedMigrations' | 'stop'>;

/** Waits for a command that has the store, which may be restoring it or be of another version. */
export async function startForService(
  files: EmbeddedFiles,
  settings: Settings,
  log: Log,
  stopping: AbortSignal,
): Promise<OwnedStore> {
  // An attempt itself waits a second for the lock.
  for (let awaited: string | undefined; ;) {
    try {
      return await new EmbeddedStore(files, settings, log, 'service').start(stopping);
    } catch (error) {
      if (!(error instanceof StoreInUse) || error.holder.kind === 'service') throw error;
      const { pid } = error.holder;
      if (pid !== awaited)
        log.warn({}, `Waiting for a command (process ${pid}) to finish with the embedded store`);
      awaited = pid;
    }
  }
}

/** Another command's store ends with that command, so this one then starts its own. */
function standBy(client: Client, start: (signal: AbortSignal) => Promise<OwnedStore>): OwnedStore {
  const stopping = new AbortController();
  let own: Promise<OwnedStore | undefined> | undefined;
  client.on('connectFailed', () => {
    if (!stopping.signal.aborted) own ??= start(stopping.signal).catch(() => (own = undefined));
  });
  return {
    appliedMigrations: [],
    stop: async () => {
      stopping.abort();
      await (await own)?.stop();
    },
  };
}

/** Shares the store if it answers, waits for one that is starting, and else starts it. */
export async function joinOrStartForCommand(
  files: EmbeddedFiles,
  settings: Settings,
  log: Log,
  createClient: () => Client,
): Promise<[Client, OwnedStore | undefined]> {
  const start = (signal?: AbortSignal): Promise<OwnedStore> =>
    new EmbeddedStore(files, settings, log, 'command').start(signal);
  const deadline = performance.now() + RECOVERY_MS;
  for (let attempt = 0; ; attempt++) {
    const client = createClient();
    await client.ready().catch(() => undefined);
    if (client.isConnected)
      return [client, readHolder(files.lockFile).kind === 'command' ? standBy(client, start) : undefined];
    await client.close();
    try {
      const owned = await start();
      return [createClient(), owned];
    } catch (error) {
      if (!(error instanceof StoreInUse) || performance.now() > deadline) throw error;
      if (attempt === 1)
        log.warn({}, `Waiting for the embedded store of process ${error.holder.pid} to answer`);
    }
  }
}
