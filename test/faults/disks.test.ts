import { randomBytes } from 'node:crypto';
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { expectProblem } from '../support/api.js';
import { ADMIN_TOKEN, CHEAP_HASHES, runBurrow, startService } from '../support/burrow.js';
import { Cluster } from '../support/cluster.js';
import { fillDisk, hangDisk, mountDisk, mountDisks } from '../support/disks.js';
import {
  describeSlow,
  expectEqualCopies,
  expectHealed,
  expectNothingLost,
  membersOf,
  restore,
  startWorkload,
} from '../support/faults.js';
import { eventually, scratchDirectory, times } from '../support/scratch.js';
import { parseLines } from '../support/transfer.js';

describeSlow('bad disks:', () => {
  test.each(['full', 'hung', 'hung for reading too'])(
    "a leader's disk is %s, and its replica takes over",
    async (fault) => {
      const cluster = Cluster.prepare();
      mountDisks(cluster, ['s1-a']);
      const api = await (await cluster.up()).serve(CHEAP_HASHES);
      const { leader, replica } = await membersOf(cluster, 's1');
      const workload = await startWorkload(cluster, [api]);
      const mendReading = fault.includes('reading') ? await hangDisk(leader.pid!, 'relay') : undefined;
      if (mendReading) await sleep(300);
      const mend = fault === 'full' ? fillDisk(cluster.folderOf(leader)) : await hangDisk(leader.pid!);
      // Tarantool has reserved a megabyte for its log, which a slow workload takes long to use up.
      const hasFailed = `return require('app.disk').has_failed_lately() or box.info.ro`;
      if (fault === 'full')
        await eventually(async () => expect(await cluster.eval(leader, hasFailed)).toBe(true), 90_000);
      await eventually(async () => expect((await membersOf(cluster, 's1')).leader?.name).toBe(replica.name));
      await workload.progress('s1');
      expect(await cluster.run('status', '--check')).toMatchObject({
        code: 1,
        stdout: expect.stringMatching(
          /s1-a cannot lead. It cannot write its log|the disk of s1-a has 0 MB left/,
        ),
      });
      mend();
      mendReading?.();
      await expectNothingLost(workload);
      await restore(cluster);
      await cluster.run('down');
    },
  );

  test("a write that leaves a deposed leader's hung disk late does not stay in its copy", async () => {
    const cluster = await Cluster.prepare().up();
    const { leader, replica } = await membersOf(cluster, 's1');
    const mend = await hangDisk(leader.pid!);
    await cluster.eval(
      leader,
      `require('fiber').create(require('app.disk').watch, box.space.marks.insert, box.space.marks, {'late', 1, ''})`,
    );
    const isFollowing = 'return #box.cfg.replication > 0';
    await eventually(async () => expect(await cluster.eval(leader, isFollowing)).toBe(true), 30_000);
    mend();
    await eventually(() => expectEqualCopies(cluster, [replica, leader]));
    await expectHealed(cluster);
    await cluster.run('down');
  });

  test('on a full embedded store, no sign-out is acknowledged that does not hold', async () => {
    const folder = scratchDirectory();
    mountDisk(folder);
    const api = await startService({ ...CHEAP_HASHES, BURROW_DATA_DIR: folder });
    const { login, path } = await api.newUser();
    const tokens = await times(20, () => api.tokenOf(login));
    fillDisk(folder);
    for (const size of [8000, 500, 5]) {
      const patch = () =>
        api.send('PATCH', path, {
          token: ADMIN_TOKEN,
          json: { profile: { pad: randomBytes(size).toString('hex') } },
        });
      for (let count = 0; (await patch()).status === 200; count++) expect(count).toBeLessThan(20_000);
    }
    const outcomes = new Set<string>();
    for (const token of tokens) {
      const replies = await times(2, () => api.send('DELETE', '/v1/session', { token }));
      const isSignedOut = replies.some(({ status }) => status !== 503);
      outcomes.add(`${isSignedOut ? 'told' : 'refused'} ${(await api.get('/v1/session', token)).status}`);
    }
    outcomes.delete('told 401');
    expect([...outcomes]).toEqual(['refused 200']);
  });

  test.each(['SIGTERM', 'SIGKILL'] as const)(
    'after %s on a full disk, the service starts for reads, and a backup works',
    async (signal) => {
      const folder = scratchDirectory();
      mountDisk(folder, '20m');
      let api = await startService({ ...CHEAP_HASHES, BURROW_DATA_DIR: folder });
      const { login, path, token } = await api.newUser();
      const fill = (name: string) =>
        expect(() => writeFileSync(join(folder, name), Buffer.alloc(30e6))).toThrow('ENOSPC');
      fill('filler');
      for (let n = 0; n < 60; n++) await api.patch(path, token, { profile: { n } });
      await api.stop(signal);
      fill('more');

      const file = join(scratchDirectory(), 'backup');
      expect(await runBurrow(['backup', file], api.environment)).toMatchObject({ code: 0 });
      expect(readFileSync(file, 'utf8')).toContain(login);
      api = await startService(api.environment);
      expect(JSON.stringify(api.log)).toMatch(/is full or failing.*Make room/);
      expect((await api.get(path, token)).body.profile).toEqual({ n: 59 });
      expectProblem(await api.signIn(login), 503, 'store_full');
      expect(await runBurrow(['serve'], { BURROW_DATA_DIR: join(folder, 'new') })).toMatchObject({
        code: 1,
        stderr: expect.stringMatching(/disk is full.*Make room/),
      });

      rmSync(join(folder, 'filler'));
      await api.tokenOf(login);
      await api.stop();
      expect(parseLines(readFileSync(join(folder, 'audit.log'), 'utf8')).at(-1).type).toBe('auth_ok');
      expect((await (await startService(api.environment)).get(path, token)).status).toBe(200);
    },
  );
});
