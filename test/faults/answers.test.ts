import { setTimeout as sleep } from 'node:timers/promises';
import { hashToken } from '../../src/features/sessions/token.js';
import { bucketOfHash, mpcrc32 } from '../../src/tarantool/index.js';
import { expectProblem, uniqueLogin } from '../support/api.js';
import { clusterSettings, describeWithRocks, newRequest } from '../support/backends.js';
import { ADMIN_TOKEN, CHEAP_HASHES, type Service } from '../support/burrow.js';
import { Cluster } from '../support/cluster.js';
import { freeze, kill, membersOf, restore, untilWritable, userOn, wake } from '../support/faults.js';
import { startProxy } from '../support/proxy.js';
import { drawUntil, eventually } from '../support/scratch.js';

const bucketOf = (key: string) => bucketOfHash(mpcrc32(key), 300);

describeWithRocks('no answer rests on a write that could be undone:', () => {
  let cluster: Cluster;
  let api: Service;
  beforeAll(async () => {
    cluster = await Cluster.prepare().up();
    api = await cluster.serve(CHEAP_HASHES);
  });
  afterEach(() => restore(cluster));

  test('a replica keeps nothing for the writes that it has confirmed', async () => {
    const { replica } = await membersOf(cluster, 's1');
    const { path, token } = await userOn('s1', cluster, api);
    const references = () =>
      cluster.eval(replica, "collectgarbage() return require('fun').length(debug.getregistry())");
    const before = await references();
    for (let n = 0; n < 200; n++) expect((await api.patch(path, token, { profile: { n } })).status).toBe(200);
    expect((await references()) - before).toBeLessThan(50);
  });

  test("while a write is unconfirmed, its user's reads and refusals wait, and a neighbour's do not", async () => {
    const { leader, replica } = await membersOf(cluster, 's1');
    const { login: key, token } = await userOn('s1', cluster, api);
    const login = drawUntil(uniqueLogin, (each) => bucketOf(each) === bucketOf(key));
    const neighbour = await api.newUser({}, login);
    const { id } = (await api.get('/v1/session', token)).body.session;
    const direct = await cluster.connect(leader);
    const answered: string[] = [];
    const ask = (label: string, name: string, args: object, request?: object) =>
      direct
        .call<any[]>('burrow_storage.call', [name, bucketOf(key), args, request])
        .finally(() => answered.push(label));
    const session = (of: string) => ({ token_hash: hashToken(of), now: Date.now() });

    freeze(replica);
    const waiting = Promise.all([
      ask('sign-out', 'delete_session', { key, id }, newRequest()),
      ask('second sign-out', 'delete_session', { key, id }, newRequest()),
      ask('token check', 'get_session', session(token)),
      ask('read', 'list_sessions', { key, now: Date.now() }),
      direct
        .call('burrow_storage.call_shard', ['find_uuids', { uuids: [] }])
        .finally(() => answered.push('search')),
    ]);
    await sleep(300);
    await ask('neighbour', 'get_session', session(neighbour.token));
    expect(answered).toEqual(['neighbour']);
    wake(replica);
    const notFound = [null, { code: 'not_found' }];
    expect(await waiting).toMatchObject([[true, null], notFound, notFound, [[], null], [{ users: [] }]]);
  });

  test('a read does not show a write that a failover then undoes', async () => {
    const { leader, replica } = await membersOf(cluster, 's1');
    const user = await userOn('s1', cluster, api, { profile: { role: 'reader' } });
    const direct = await cluster.connect(leader);
    const patch = { key: user.login, now: Date.now(), profile_patch: '{"role":"admin"}' };

    freeze(replica);
    const doomed = direct.call('burrow_storage.call', [
      'update_user_by_login',
      bucketOf(user.login),
      patch,
      newRequest(),
    ]);
    doomed.catch(() => {});
    await sleep(200);
    const read = api.get(user.path, user.token);
    await sleep(300);
    await kill(leader, replica);
    await cluster.startAlone(replica);

    await expect(doomed).rejects.toThrow();
    expect((await read).body.profile?.role).not.toBe('admin');
    await untilWritable(api, user);
    expect((await api.get(user.path, user.token)).body.profile.role).toBe('reader');
  });

  describe('a write that is held up on its way', () => {
    /** A copy of the service whose next patch is kept back, and reaches the router when the test says. */
    async function serveThroughDelay(dropsConnection: boolean, procedure = 'update_user_by_login') {
      const proxy = await startProxy(clusterSettings(cluster.dataDir).BURROW_TARANTOOL_NODES!);
      const delayed = await cluster.serve({
        BURROW_TARANTOOL_NODES: proxy.uri,
        BURROW_TARANTOOL_TIMEOUT: '1500ms',
      });
      const { onRequest } = proxy;
      const held: (() => unknown)[] = [];
      proxy.onRequest = (chunk, server, client) => {
        if (!chunk.includes(procedure) || (dropsConnection && held.length > 0))
          return onRequest(chunk, server, client);
        held.push(() => server.write(chunk));
        if (dropsConnection) client.removeAllListeners('close').destroy();
      };
      return { delayed, held, release: () => held.forEach((send) => send()) };
    }

    test('cannot land after outcome_unknown', async () => {
      const { path, token } = await api.newUser({ profile: { role: 'reader' } });
      const { delayed, held, release } = await serveThroughDelay(false);
      expectProblem(
        await delayed.send('PATCH', path, { token, json: { profile: { role: 'admin' } } }),
        503,
        'outcome_unknown',
      );
      expect((await api.get(path, token)).body.profile).toEqual({ role: 'reader' });
      expect(held).not.toEqual([]);
      release();
      await sleep(500);
      expect((await api.get(path, token)).body.profile).toEqual({ role: 'reader' });
    });

    test('is not reported as refused while it can still land', async () => {
      const { login, path } = await api.newUser();
      const { delayed, held, release } = await serveThroughDelay(true, 'create_user');
      const reply = delayed.register(login, { profile: { late: true } });
      await eventually(() => expect(held).not.toEqual([]));
      // By now the second attempt has been told that the login is taken.
      await sleep(400);
      await api.send('DELETE', path, { token: ADMIN_TOKEN });
      release();
      const { status } = await reply;
      const { body } = await api.get(path, ADMIN_TOKEN);
      expect([status, body.profile]).toEqual(status === 200 ? [200, { late: true }] : [400, undefined]);
    });
  });
});
