import { join } from 'node:path';
import { setFlagsFromString } from 'node:v8';
import { Command } from 'commander';
import { SETTING_NAMES } from '../config/settings.js';
import { openStoreToServe } from '../launch/open-store.js';
import { addSettingsOptions, type SettingsFlags, settingsFrom } from './settings-options.js';

const SERVICE_SETTINGS = SETTING_NAMES.filter((name) => !/^(cluster|rocks|spring)/.test(name));

export const serveCommand = addSettingsOptions(new Command('serve'), SERVICE_SETTINGS)
  .description('Serve the API, on the embedded store unless routers are configured')
  .action(serve);

/** The handlers stay, so that a second signal, as `make` and `npm` pass on, does not cut the shutdown short. */
function nextStopSignal(): Promise<string> {
  return new Promise((resolve) => process.on('SIGINT', resolve).on('SIGTERM', resolve));
}

async function serve(flags: SettingsFlags): Promise<void> {
  // When load returns after a lull, V8 may take each request's objects for long-lived, and then holds 90 MB more.
  setFlagsFromString('--no-allocation-site-pretenuring');
  const { settings, warnings } = settingsFrom(flags);
  const { createLogger } = await import('../app/logger.js');
  const log = createLogger(settings);
  for (const warning of warnings) log.warn(warning);
  if (settings.access === 'open') {
    log.warn('BURROW_ACCESS is open: anyone who reaches this port can read, change and delete any user');
  }
  if (settings.publicUrl === undefined && ['0.0.0.0', '::'].includes(settings.host))
    log.warn('BURROW_PUBLIC_URL is not set, so the links in mail lead nowhere');
  if (!settings.ui && (settings.verifyUrl === undefined || settings.resetUrl === undefined))
    log.warn('BURROW_UI is off, so the links in mail need BURROW_VERIFY_URL and BURROW_RESET_URL');
  if (settings.smtpUrl === undefined)
    log.info(`BURROW_SMTP_URL is not set, so mail is written to ${join(settings.dataDir, 'mail')}`);

  // Tarantool starts while Nest, which the other commands do without, is loading.
  const loading = import('../app/service.js');
  const [opened] = await Promise.all([openStoreToServe(settings, log), Promise.allSettled([loading])]);
  try {
    const { startService } = await loading;
    const service = await startService(settings, opened.store, log);
    process.on('SIGHUP', () => service.reopenAuditLog());
    const stopSignal = nextStopSignal();
    log.info({ url: service.url, pid: process.pid }, `Listening on ${service.url}`);
    log.info({ signal: await stopSignal }, 'Finishing the requests in flight');
    await service.stop();
  } finally {
    await opened.close();
  }
  log.info('Stopped');
}
