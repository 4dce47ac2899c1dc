import { spawn } from 'node:child_process';
import { closeSync, existsSync, mkdirSync, openSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Api } from './api.js';
import { BIN, type Environment, serviceEnvironment } from './burrow.js';
import { atEnd, eventually, isRunning } from './scratch.js';
import { sharedPidIn } from './shared-pid.cjs';

// A service with the default settings outlives the file that started it. The global teardown ends it.

type StoreKind = 'embedded' | 'cluster';

const pathOf = (store: StoreKind, name = '') => join(process.env.TEST_SHARED_DIR!, store, name);

function launch(store: StoreKind, settings: Environment) {
  mkdirSync(pathOf(store));
  const log = openSync(pathOf(store, 'log'), 'w');
  const { PATH, HOME } = process.env;
  const child = spawn(process.execPath, [BIN, 'serve'], {
    cwd: pathOf(store),
    env: { PATH, HOME, ...serviceEnvironment(pathOf(store, 'data'), settings) },
    stdio: ['ignore', log, log],
  });
  child.unref();
  closeSync(log);
  writeFileSync(pathOf(store, 'pid'), String(child.pid));
}

export async function sharedService(store: StoreKind, settings: Environment = {}) {
  if (!existsSync(pathOf(store))) launch(store, settings);
  const url = await eventually(() => {
    const log = readFileSync(pathOf(store, 'log'), 'utf8');
    return /"url":"([^"]+)"/.exec(log)?.[1] ?? Promise.reject(new Error(`It does not listen: ${log}`));
  });
  const api = new Api(url);
  atEnd(() => api.close());
  return api;
}

/** Any service on a store sends its queued mail, so the shared one makes way for a suite's own. */
export async function retireSharedService(store: StoreKind) {
  if (!existsSync(pathOf(store))) return;
  const pid = sharedPidIn(pathOf(store));
  if (pid !== undefined) {
    process.kill(pid, 'SIGTERM');
    await eventually(() => expect(isRunning(pid)).toBe(false));
  }
  rmSync(pathOf(store), { recursive: true, force: true });
}
