import { execFileSync } from 'node:child_process';
import {
  appendFileSync,
  cpSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  truncateSync,
  writeFileSync,
} from 'node:fs';
import { join, resolve } from 'node:path';
import { CHEAP_HASHES, type Environment, runBurrow, startService } from '../../support/burrow.js';
import { leaveZerosInLog, newestFile, removeFiles } from '../../support/disks.js';
import { eventually, isRunning, scratchDirectory } from '../../support/scratch.js';

let crashed: string;
let lastWrite: Buffer;
let login: string;

// Killed, since a store that is stopped closes its log and begins another.
beforeAll(async () => {
  const api = await startService(CHEAP_HASHES);
  crashed = join(api.environment.BURROW_DATA_DIR!, 'store');
  const log = newestFile(crashed, '.xlog');
  const before = statSync(log).size;
  ({ login } = await api.newUser());
  api.process.kill('SIGSTOP');
  process.kill(api.storePid, 'SIGKILL');
  await api.stop('SIGKILL');
  await eventually(() => expect(isRunning(api.storePid)).toBe(false));
  lastWrite = readFileSync(log).subarray(before);
});

function copyOfStore() {
  const BURROW_DATA_DIR = scratchDirectory();
  const store = join(BURROW_DATA_DIR, 'store');
  const putBack = () =>
    cpSync(crashed, store, { recursive: true, filter: (path) => !path.endsWith('.sock') });
  putBack();
  const open = (environment: Environment = {}) =>
    runBurrow(['export', '-'], { BURROW_DATA_DIR, ...environment });
  return { store, open, putBack };
}

const whole = () => ({ code: 0, stdout: expect.stringContaining(login) });
const refusal = (words: string) => ({ code: 1, stdout: '', stderr: expect.stringContaining(words) });

test.each<[string, (store: string) => void]>([
  ['zeros after the last write', leaveZerosInLog],
  [
    'a write that ends in zeros',
    (store) => appendFileSync(newestFile(store, '.xlog'), Buffer.from(lastWrite).fill(0, 40)),
  ],
  [
    'zeros from the head of a write on',
    (store) => appendFileSync(newestFile(store, '.xlog'), Buffer.from(lastWrite).fill(0, 4)),
  ],
  ['an empty log', (store) => writeFileSync(join(store, `${'9999'.padStart(20, '0')}.xlog`), '')],
])('after a power cut that leaves %s, the store opens whole', async (_, damage) => {
  const { store, open } = copyOfStore();
  damage(store);
  expect(await open()).toMatchObject(whole());
});

test('a whole write that ends in zeros of its own is kept', () => {
  const folder = scratchDirectory();
  const run = (source: string) =>
    execFileSync('tarantool', ['-e', `${source} io.stdout:flush() require('ffi').C._exit(0)`], {
      cwd: folder,
      env: { ...process.env, LUA_PATH: `${resolve('cluster')}/?.lua;;` },
      encoding: 'utf8',
    });
  const start = `require('ffi').cdef('void _exit(int);') require('app.files.torn_log')('.')
    box.cfg({log_level = 1, feedback_enabled = require('app.feedback_option').off})`;
  run(`${start} box.space._schema:insert({'row', 0, 0, 0})`);
  leaveZerosInLog(folder);
  expect(run(`${start} print(#box.space._schema:get('row'))`)).toBe('4\n');
});

test.each([
  ['snapshot', /\.snap$/, 'lack their snapshot'],
  ['logs', /\.xlog$/, 'lack writes that were acknowledged'],
  ['snapshot and logs', /\.(snap|xlog)$/, 'lack writes that were acknowledged'],
])('without its %s, the store is refused until they are put back', async (_, files, words) => {
  const { store, open, putBack } = copyOfStore();
  removeFiles(store, files);
  expect(await open()).toMatchObject(refusal(words));
  putBack();
  expect(await open()).toMatchObject(whole());
});

test('lost writes are accepted by deleting the mark, or by BURROW_STORE_SYNC=false', async () => {
  const { store, open, putBack } = copyOfStore();
  removeFiles(store, /\.xlog$/);
  rmSync(join(store, 'high-water'));
  expect(await open()).toMatchObject({ code: 0, stdout: '' });
  putBack();
  removeFiles(store, /\.xlog$/);
  expect(await open({ BURROW_STORE_SYNC: 'false' })).toMatchObject({
    code: 0,
    stderr: expect.stringContaining('lack the last writes'),
  });
});

test('a damaged snapshot is refused with what to do', async () => {
  const { store, open } = copyOfStore();
  truncateSync(newestFile(store, '.snap'), 2000);
  expect(await open()).toMatchObject(refusal('restore a backup'));
});

test('a sign-out that is lost with the logs does not bring its session back', async () => {
  const first = await startService(CHEAP_HASHES);
  const [user, store] = [await first.newUser(), join(first.environment.BURROW_DATA_DIR!, 'store')];
  await first.stop();
  const earlier = readdirSync(store);
  const second = await startService(first.environment);
  await second.send('DELETE', '/v1/session', { token: user.token });
  await second.stop();
  for (const name of readdirSync(store).filter(
    (each) => /\.(snap|xlog)$/.test(each) && !earlier.includes(each),
  ))
    rmSync(join(store, name));
  rmSync(join(store, 'high-water'));

  const third = await startService(first.environment);
  expect((await third.get(user.path, user.token)).status).toBe(401);
  const token = await third.tokenOf(user.login);
  await third.stop();
  expect((await (await startService(first.environment)).get(user.path, token)).status).toBe(200);
});
