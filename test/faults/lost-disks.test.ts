import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { emailClaimOf } from '../../src/features/users/email.js';
import { adminOf } from '../support/admin.js';
import { expectProblem, PASSWORD, uniqueLogin } from '../support/api.js';
import { CHEAP_HASHES, type Service } from '../support/burrow.js';
import { Cluster } from '../support/cluster.js';
import {
  describeSlow,
  expectHealed,
  expectNothingLost,
  kill,
  membersOf,
  shardMap,
  startWorkload,
} from '../support/faults.js';
import { uniqueEmail } from '../support/mailbox.js';
import { eventually, times } from '../support/scratch.js';

describeSlow('lost disks:', () => {
  let cluster: Cluster;
  let api: Service;
  beforeAll(async () => {
    cluster = await Cluster.prepare().up();
    api = await cluster.serve(CHEAP_HASHES);
  });

  async function destroy(instance: { name: string; pid: number | null }) {
    await kill(instance);
    rmSync(join(cluster.dataDir, 'cluster', instance.name), { recursive: true });
  }

  test.each(['leader', 'replica', 'router'])(
    'a %s loses its disk, and is started again at once',
    async (victim) => {
      const workload = await startWorkload(cluster, [api]);
      const candidates: any = { ...(await membersOf(cluster, 's1')), router: (await cluster.instances())[0] };
      await destroy(candidates[victim]);
      await cluster.up();
      await workload.progress('s1');
      await expectNothingLost(workload);
      await expectHealed(cluster);
    },
  );

  test('when a lone leader loses its disk, the shard stays down until an operator accepts the loss', async () => {
    const shardOf = await shardMap(cluster);
    const userOnS1 = async () =>
      (await times(30, () => api.newUser())).find(({ login }) => shardOf(login) === 's1')!;
    const { leader, replica } = await membersOf(cluster, 's1');
    const early = await userOnS1();
    await kill(replica);
    const late = await userOnS1();
    const elsewhere = (await times(30, () => api.newUser())).find(({ login }) => shardOf(login) === 's2')!;
    await api.send('DELETE', '/v1/session', { token: early.token });
    const [survivor] = await usersWithClaimsElsewhere(1, 's2');
    await destroy(leader);

    expect(await cluster.runWithin(60_000, 'up')).toMatchObject({
      code: 1,
      stderr: expect.stringMatching(/s1 stays down.*--accept-data-loss/),
    });
    expectProblem(await api.get(late.path, late.token), 503, 'unavailable');
    expect(await cluster.run('promote', replica.name)).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('may lack'),
    });

    expect(await cluster.run('promote', replica.name, '--accept-data-loss')).toMatchObject({ code: 0 });
    await eventually(async () => expect((await api.signIn(early.login)).status).toBe(200));
    expect((await api.get(early.path, early.token)).status).toBe(401);
    expect((await api.get(elsewhere.path, elsewhere.token)).status).toBe(200);
    expect((await api.get(late.path, late.token)).status).toBe(401);
    await expectFound(survivor);
    await expectHealed(cluster);
  });

  /** Users who live on one shard, with the claims to their login and address on the other. */
  async function usersWithClaimsElsewhere(count: number, home: string) {
    const shardOf = await shardMap(cluster);
    const draw = (make: () => string, isWanted: (text: string) => boolean): string => {
      const text = make();
      return isWanted(text) ? text : draw(make, isWanted);
    };
    return times(count, async () => {
      const first = draw(uniqueLogin, (text) => shardOf(text) === home);
      const login = draw(uniqueLogin, (text) => shardOf(text) !== home);
      const email = draw(uniqueEmail, (text) => shardOf(emailClaimOf(text)) !== home);
      await adminOf(api).create({ login: first, email, emailVerified: true, password: PASSWORD });
      expect((await adminOf(api).edit(first, { login })).status).toBe(200);
      return { first, login, email };
    });
  }

  async function expectFound({ login, email }: { login: string; email: string }) {
    await eventually(async () => expect((await api.signIn(login)).status).toBe(200));
    expect((await api.post('/login', { email, password: PASSWORD })).status).toBe(200);
    expectProblem(await api.register(login), 400, 'login_taken');
  }

  test('after a loss, whoever has taken a claim keeps it, and up finishes the check', async () => {
    const [kept, robbed] = await usersWithClaimsElsewhere(2, 's1');
    await cluster.eval(
      (await membersOf(cluster, 's2')).leader,
      'for _, row in ipairs(box.space.claims:select()) do box.space.claims:delete(row.key) end',
    );
    const rival = { login: robbed.login, email: robbed.email, emailVerified: true };
    expect((await adminOf(api).create(rival)).status).toBe(201);
    writeFileSync(join(cluster.dataDir, 'cluster/mend-claims'), '');
    expect((await cluster.run('status')).stdout).toContain('since data was given up');

    const { code, stdout } = await cluster.run('up');
    expect([code, stdout]).toEqual([
      0,
      expect.stringContaining(`"${robbed.login}" is "${robbed.first}" again`),
    ]);
    await expectFound(kept);
    expect(await adminOf(api).inspect(robbed.first)).toMatchObject({ emailVerified: false });
    expect(await adminOf(api).inspect(robbed.login)).toMatchObject({ ...rival, hasPassword: false });
    expect((await cluster.run('status')).stdout).not.toContain('since data was given up');
  });

  test.each(['s2-b', 's2-a'])(
    'when a whole shard loses its disks while %s leads, up says so, and repair goes on without it',
    async (leader) => {
      const survivors = await usersWithClaimsElsewhere(3, 's1');
      expect(await cluster.run('promote', leader)).toMatchObject({ code: 0 });
      for (const storage of Object.values(await membersOf(cluster, 's2'))) await destroy(storage);
      expect(await cluster.runWithin(60_000, 'up')).toMatchObject({
        code: 1,
        stderr: expect.stringMatching(/shard s2 has lost its files.*backup/),
      });
      expect(await cluster.runWithin(60_000, 'repair', '--accept-data-loss')).toMatchObject({
        code: 0,
        stderr: '',
      });
      for (const survivor of survivors) await expectFound(survivor);
      await times(30, () => api.newUser());
      await expectHealed(cluster);
    },
  );
});
