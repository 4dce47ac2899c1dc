// TEST_NEWER_TARANTOOLS lists folders that each hold a newer `tarantool` than the one on the path, oldest first.

import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { CHEAP_HASHES, runBurrow, startService } from '../../support/burrow.js';
import { scratchDirectory } from '../../support/scratch.js';
import {
  describeFrom,
  describeWithNewer,
  goBack,
  NEWER_TARANTOOLS,
  TARANTOOL_VERSION,
} from '../../support/versions.js';

const SERIES = TARANTOOL_VERSION.replace(/\.\d+$/, '');

/** A store of this Tarantool whose files claim another. Tarantool itself reads past that line. */
async function storeClaiming(version: string) {
  const api = await startService(CHEAP_HASHES);
  const user = await api.newUser();
  await api.stop();
  const store = join(api.environment.BURROW_DATA_DIR!, 'store');
  for (const name of readdirSync(store).filter((each) => /\.(snap|xlog)$/.test(each))) {
    const text = readFileSync(join(store, name), 'latin1');
    writeFileSync(join(store, name), text.replace(/(?<=\nVersion: )\S+/, version), 'latin1');
  }
  return { environment: api.environment, store, user };
}

test('data from a newer Tarantool is refused with both versions, and left as it is', async () => {
  const { environment, store } = await storeClaiming('10.0.1-0-gabc');
  const before = readdirSync(store);
  expect(await runBurrow(['migrate'], environment)).toMatchObject({
    code: 1,
    stderr: expect.stringContaining(`written by Tarantool 10.0, and this is ${SERIES}`),
  });
  expect(readdirSync(store)).toEqual(before);
});

test('a move up is announced once and keeps a whole copy, also after one that was cut off', async () => {
  const { environment, store, user } = await storeClaiming('2.5.3-0-gabc');
  const copy = join(store, `before-tarantool-${SERIES}`);
  mkdirSync(`${copy}.tmp`);
  const files = readdirSync(store).filter((name) => /\.(snap|xlog)$/.test(name));
  cpSync(join(store, files[0]), join(`${copy}.tmp`, files[0]));

  const [first, second] = [
    await runBurrow(['migrate'], environment),
    await runBurrow(['migrate'], environment),
  ];
  expect(first).toMatchObject({
    code: 0,
    stderr: expect.stringContaining(`from Tarantool 2.5 to ${SERIES}, which cannot be undone`),
  });
  expect(second).toMatchObject({ code: 0, stderr: '' });
  expect([readdirSync(copy), existsSync(`${copy}.tmp`)]).toEqual([[...files, 'tarantool-version'], false]);
  goBack(store, SERIES);
  const api = await startService(environment);
  expect([(await api.signIn(user.login)).status, (await api.get(user.path, user.token)).status]).toEqual([
    200, 401,
  ]);
});

describeFrom('3')('a cluster on Tarantool 3', () => {
  test('is refused at once, and nothing is started', async () => {
    const BURROW_DATA_DIR = scratchDirectory();
    expect(await runBurrow(['cluster', 'up'], { BURROW_DATA_DIR })).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('Cartridge needs Tarantool 2.x'),
    });
    expect(existsSync(join(BURROW_DATA_DIR, 'cluster'))).toBe(false);
  });
});

describeWithNewer('a store that moves up through the versions', () => {
  test('keeps its users, and can go back to each copy', async () => {
    let api = await startService(CHEAP_HASHES);
    const steps = [
      {
        environment: api.environment,
        user: await api.newUser({ profile: { name: 'Алиса' } }),
        series: SERIES,
      },
    ];
    const statuses = () => Promise.all(steps.map(async ({ user }) => (await api.signIn(user.login)).status));
    for (const { PATH, series } of NEWER_TARANTOOLS) {
      await api.stop();
      api = await startService({ ...api.environment, PATH });
      expect(api.log).toContainEqual(
        expect.objectContaining({
          level: 'warn',
          msg: expect.stringContaining(`to ${series}, which cannot`),
        }),
      );
      // After a crash, the newer one has begun no log of its own yet.
      await api.stop('SIGKILL');
      api = await startService(api.environment);
      expect(JSON.stringify(api.log)).not.toContain('The data moves');
      steps.push({ environment: api.environment, user: await api.newUser(), series });
      expect(await statuses()).toEqual(steps.map(() => 200));
    }
    for (let step = steps.length - 1; step > 0; step--) {
      await api.stop();
      const { environment } = steps[step - 1];
      expect((await runBurrow(['migrate'], environment)).stderr).toContain(
        `written by Tarantool ${steps[step].series}`,
      );
      goBack(join(environment.BURROW_DATA_DIR!, 'store'), steps[step].series);
      api = await startService(environment);
      expect(await statuses()).toEqual(steps.map((_, index) => (index < step ? 200 : 403)));
    }
  });
});
