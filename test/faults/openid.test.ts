import { join } from 'node:path';
import { ALL_GRANTS, Application, expectOAuthError, verifyJwt } from '../support/application.js';
import { CHEAP_HASHES, runBurrow, startService } from '../support/burrow.js';
import { Cluster } from '../support/cluster.js';
import { secretKeyOf } from '../support/factors.js';
import { describeSlow, kill, membersOf, userOn } from '../support/faults.js';
import { eventually, scratchDirectory, times } from '../support/scratch.js';

describeSlow('the OpenID provider', () => {
  test('keeps its clients, keys and tokens through a new shard, failovers, and a restore into another store', async () => {
    const cluster = await Cluster.prepare().up();
    const api = await cluster.serve({ ...CHEAP_HASHES, BURROW_REFRESH_GRACE: '5m' });
    const app = await Application.add(api, {
      grantTypes: ALL_GRANTS,
      scopes: ['openid', 'offline_access', 'admin:read'],
    });
    const signIn = async () => app.tokensFor(await api.newUser(), { scope: 'openid offline_access' });
    const [live, revoked] = [await times(40, signIn), await times(20, signIn)];
    const own = (await app.ownToken({ scope: 'admin:read' })).body.access_token;
    const refreshAll = (client: Application) =>
      times(live.length, async (index) => {
        const reply = await eventually(async () => {
          const attempt = await client.refresh(live[index].refresh_token);
          expect(attempt.status).not.toBe(503);
          return attempt;
        }, 60_000);
        expect(reply.body).toHaveProperty('id_token');
        live[index] = reply.body;
      });

    let isGrowing = true;
    const growth = cluster.run('add-shard').finally(() => (isGrowing = false));
    while (isGrowing) await refreshAll(app);
    expect((await growth).code).toBe(0);
    for (const { refresh_token: token } of revoked)
      expect((await app.call('revoke', { token })).status).toBe(200);
    for (const shard of ['s1', 's2', 's3']) await kill((await membersOf(cluster, shard)).leader);
    await refreshAll(app);
    for (const tokens of revoked) await eventually(() => app.expectEnded(tokens));
    expect((await api.get('/v1/admin/users', own)).status).toBe(200);

    const [file, BURROW_DATA_DIR] = [join(scratchDirectory(), 'backup'), scratchDirectory()];
    const target = { BURROW_DATA_DIR, BURROW_SECRET_KEY: secretKeyOf(api) };
    expect((await runBurrow(['backup', file], api.environment)).code).toBe(0);
    expect((await runBurrow(['restore', '--keep-sessions', file], target)).code).toBe(0);
    const moved = app.at(await startService(target));
    await refreshAll(moved);
    await verifyJwt(api, live[0].id_token);
    expectOAuthError(await moved.refresh(revoked[0].refresh_token), 400, 'invalid_grant');
  }, 180_000);

  test("an attempt that arrives after the router's own repeat ends no tokens", async () => {
    const cluster = await Cluster.prepare().up();
    const api = await cluster.serve({ ...CHEAP_HASHES, BURROW_TARANTOOL_TIMEOUT: '20s' });
    const app = await Application.add(api);
    const user = await userOn('s1', cluster, api);
    const first = await app.tokensFor(user, { scope: 'openid offline_access' });
    const { leader } = await membersOf(cluster, 's1');
    await cluster.eval(
      leader,
      `local call = burrow_storage.call
      burrow_storage.call = function(name, bucket_id, args, request)
        if name ~= 'refresh_family' then return call(name, bucket_id, args, request) end
        burrow_storage.call = call
        rawset(_G, 'arrive', function() call(name, bucket_id, args, request) return true end)
        require('ffi').C.shutdown(box.session.fd(), 2)
      end`,
    );
    const second = (await app.refresh(first.refresh_token)).body;
    const third = (await app.refresh(second.refresh_token)).body;
    expect(await cluster.eval(leader, 'return arrive()')).toBe(true);
    expect(await app.introspect(third.refresh_token)).toMatchObject({ active: true });
  });
});
