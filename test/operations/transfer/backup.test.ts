import { once } from 'node:events';
import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { PASSWORD, uniqueLogin } from '../../support/api.js';
import { backupOf, madeUpUsers } from '../../support/backups.js';
import { clusterSettings, describeWithRocks } from '../../support/backends.js';
import {
  ADMIN_TOKEN,
  CHEAP_HASHES,
  runBurrow,
  type Service,
  spawnBurrow,
  startService,
} from '../../support/burrow.js';
import { Cluster } from '../../support/cluster.js';
import { scratchDirectory, times } from '../../support/scratch.js';

const scratchFile = (name = 'backup') => join(scratchDirectory(), name);
const userCount = async (api: Service) => (await api.get('/v1/admin/stats', ADMIN_TOKEN)).body.users;

/** The users of a backup, in a form that does not depend on the order of buckets or of fields. */
function usersIn(text: string) {
  const users = text
    .trim()
    .split('\n')
    .flatMap((line) => JSON.parse(line).user ?? []);
  return Object.fromEntries(users.map((user) => [user.key, user]));
}

let source: Service;
let users: { path: string; token: string; login: string; reply: string }[];
let backup: Buffer;
const file = scratchFile();

beforeAll(async () => {
  source = await startService(CHEAP_HASHES);
  users = await times(60, async (n) => {
    const user = await source.newUser(
      { email: n % 2 ? 'a@example.com' : null },
      uniqueLogin(n % 3 ? 'Иван' : '😀'),
    );
    const raw = '{"profile":{"id":12345678901234567890,"text":"line\\nbreak\\u2028"}}';
    return { ...user, reply: (await source.send('PATCH', user.path, { token: user.token, raw })).text };
  });
  expect(await runBurrow(['backup', file], source.environment)).toMatchObject({
    code: 0,
    stderr: expect.stringContaining('Backed up 60 users'),
  });
  backup = readFileSync(file);
});

async function expectRestored(api: Service) {
  expect(await userCount(api)).toBe(users.length);
  for (const { path, token, reply } of users) expect((await api.get(path, token)).text).toBe(reply);
  expect(usersIn((await runBurrow(['backup', '-'], api.environment)).stdout)).toEqual(
    usersIn(backup.toString()),
  );
  await api.tokenOf(users[0].login, PASSWORD);
}

test('a backup is private, and restores users, passwords and sessions with nothing serving', async () => {
  expect(statSync(file).mode & 0o777).toBe(0o600);
  const environment = { BURROW_DATA_DIR: scratchDirectory() };
  expect((await runBurrow(['restore', '--keep-sessions', file], environment)).code).toBe(0);
  await expectRestored(await startService(environment));
});

test('it goes through gzip and pipes', async () => {
  const zipped = scratchFile('backup.gz');
  await runBurrow(['backup', zipped], source.environment);
  expect(statSync(zipped).size).toBeLessThan(backup.length / 2);
  const target = await startService();
  const restore = spawnBurrow(['restore', '--keep-sessions', '-'], target.environment);
  restore.stdin!.end(readFileSync(zipped));
  expect((await once(restore, 'close'))[0]).toBe(0);
  await expectRestored(target);
});

describeWithRocks('with a cluster', () => {
  test('an embedded installation becomes a cluster of another bucket count, with its tokens valid', async () => {
    const cluster = await Cluster.prepare().up();
    expect(
      (await runBurrow(['restore', '--keep-sessions', file], clusterSettings(cluster.dataDir))).code,
    ).toBe(0);
    await expectRestored(await cluster.serve());
  });

  test('a bucket with more users than a page is backed up whole', async () => {
    const cluster = await Cluster.prepare({ BURROW_CLUSTER_BUCKETS: '10' }).up();
    const original = backupOf(madeUpUsers(2500));
    await runBurrow(['restore', original], clusterSettings(cluster.dataDir));
    const { stdout, stderr } = await runBurrow(['backup', '-'], clusterSettings(cluster.dataDir));
    expect(stderr).toContain('Backed up 2500 users');
    expect(usersIn(stdout)).toEqual(usersIn(readFileSync(original, 'utf8')));
  });
});

test.each<[string, () => Buffer | string, RegExp]>([
  ['cut in a line', () => backup.subarray(0, backup.length / 2), /cut short/],
  ['cut between lines', () => backup.subarray(0, backup.lastIndexOf('{"end"')), /cut short/],
  ['empty', () => '', /cut short/],
  ['changed in one letter', () => backup.toString().replace('a@example', 'b@example'), /checksum is wrong/],
  ['short of a line', () => backup.toString().replace(/\{"user"[^\n]*\n/, ''), /checksum is wrong/],
  ['followed by more', () => Buffer.concat([backup, backup]), /more after its end/],
  ['zipped and cut', () => gzipSync(backup).subarray(0, 500), /cut short or damaged/],
  ['not a backup', () => 'login,password\n', /not a Burrow backup/],
  [
    'from a later version',
    () => backup.toString().replace('"version":3,"createdAt"', '"version":4,"createdAt"'),
    /format version 4/,
  ],
])('a file that is %s is refused before anything is written', async (_, content, message) => {
  const [damaged, dataDir] = [scratchFile(), scratchDirectory()];
  writeFileSync(damaged, content());
  expect(await runBurrow(['restore', damaged], { BURROW_DATA_DIR: dataDir })).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(message),
  });
  expect(readdirSync(dataDir)).toEqual([]);
});

test('a line that no restore could read is not written', () => {
  const [user] = madeUpUsers(1, () => ({ notes: [{ text: 'я'.repeat(34_000_000) }] }));
  expect(() => backupOf([user])).toThrow('The user "u0" has more than 64 MB');
});

test('a store that is not empty is refused', async () => {
  const target = await startService();
  await target.newUser();
  expect(await runBurrow(['restore', file], target.environment)).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('not empty'),
  });
  expect(await userCount(target)).toBe(1);
});

test('a mistyped data directory or target gives no backup', async () => {
  const target = scratchFile();
  expect((await runBurrow(['backup', target])).stderr).toContain('There is no embedded store');
  expect(existsSync(target)).toBe(false);
  const nowhere = join(target, 'missing/backup');
  expect(await runBurrow(['backup', nowhere], source.environment)).toMatchObject({
    code: 1,
    stderr: expect.stringContaining(`Cannot write ${nowhere}`),
  });
});
