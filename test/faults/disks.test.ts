import { randomBytes } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { ADMIN_TOKEN, CHEAP_HASHES, startService } from '../support/burrow.js';
import { Cluster } from '../support/cluster.js';
import { fillDisk, hangDisk, mountDisk, mountDisks } from '../support/disks.js';
import { describeSlow, expectNothingLost, membersOf, restore, startWorkload } from '../support/faults.js';
import { eventually, scratchDirectory, times } from '../support/scratch.js';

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
});
