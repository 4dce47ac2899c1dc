// The built service, with a clock that the parent process can move.

import { createLogger } from '../../dist/app/logger.js';
import { startService } from '../../dist/app/service.js';
import { settingsFrom } from '../../dist/cli/settings-options.js';
import { openStoreToServe } from '../../dist/launch/open-store.js';

let shiftMs = 0;
process.on('message', (message) => process.send((shiftMs = message)));

const { settings } = settingsFrom({});
const log = createLogger(settings);
const opened = await openStoreToServe(settings, log);
const service = await startService(settings, opened.store, log, { now: () => Date.now() + shiftMs });
log.info({ url: service.url }, 'Listening');

process.once('SIGTERM', async () => {
  await service.stop();
  await opened.close();
  process.disconnect();
});
