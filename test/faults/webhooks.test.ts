import { rmSync } from 'node:fs';
import { expectProblem } from '../support/api.js';
import { ADMIN_TOKEN, CHEAP_HASHES } from '../support/burrow.js';
import { Cluster } from '../support/cluster.js';
import { describeSlow, kill, membersOf, userOn } from '../support/faults.js';
import { manageWebhooks, Receiver } from '../support/receiver.js';
import { eventually, times } from '../support/scratch.js';

describeSlow('webhooks and lookups', () => {
  test('miss and invent nothing through a new shard and failovers; a shard that is down is a 503', async () => {
    const [cluster, receiver] = await Promise.all([Cluster.prepare().up(), new Receiver().open()]);
    const { answer } = receiver;
    receiver.answer = (response) => response.writeHead(503).end();
    const settings = { ...CHEAP_HASHES, ...receiver.settings({ TIMEOUT: '2s' }) };
    const apis = await times(2, () => cluster.serve(settings));
    const users = await times(40, () => apis[0].newUser());
    const lookUp = (json: object) => apis[0].send('POST', '/v1/admin/lookup', { token: ADMIN_TOKEN, json });
    const queries = [{ logins: users.map(({ login }) => login) }, { uuids: users.map(({ uuid }) => uuid) }];

    let [isBusy, lookups] = [true, 0];
    const work = (async () => {
      for (let round = 0; isBusy; round++) {
        await times(users.length, (n) =>
          apis[n % 2].patch(users[n].path, users[n].token, { profile: { [`r${round}`]: 1 } }),
        );
        const { status, body } = await lookUp(queries[round % 2]);
        if (status !== 503 && ++lookups)
          expect(body.items.map((item: any) => item?.uuid)).toEqual(queries[1].uuids);
      }
    })();
    expect((await cluster.run('add-shard')).code).toBe(0);
    receiver.answer = answer;
    for (const shard of ['s1', 's3']) await kill((await membersOf(cluster, shard)).leader);
    await eventually(async () =>
      expect((await manageWebhooks(apis[0], 'POST', `/${receiver.name}/retry`)).status).toBe(202),
    );
    isBusy = false;
    await work;
    expect(lookups).toBeGreaterThan(2);
    await receiver.drained(apis[0], 90_000);
    for (const user of users) {
      const { profile } = (await apis[0].get(user.path, user.token)).body;
      const told = receiver.eventsOf(user).map(({ data }) => data.user.profile);
      expect(told.map((each) => Object.keys(each).length)).toEqual([
        ...Array(Object.keys(profile).length + 1).keys(),
      ]);
      expect(told.at(-1)).toEqual(profile);
    }

    const spared = await userOn('s2', cluster, apis[0]);
    await kill((await membersOf(cluster, 's1')).leader);
    for (const query of queries) expectProblem(await lookUp(query), 503, 'unavailable');
    expect((await lookUp({ logins: [spared.login] })).body.items[0].uuid).toBe(spared.uuid);
  }, 240_000);

  test('use no sequence or ETag twice after an accepted loss', async () => {
    const [cluster, receiver] = await Promise.all([Cluster.prepare().up(), new Receiver().open()]);
    const api = await cluster.serve({ ...CHEAP_HASHES, ...receiver.settings() });
    const [user, { leader, replica }] = [await userOn('s1', cluster, api), await membersOf(cluster, 's1')];
    const change = (n: number) =>
      eventually(async () => {
        const { status, headers } = await api.patch(user.path, ADMIN_TOKEN, { profile: { [`n${n}`]: n } });
        expect(status).toBe(200);
        await receiver.drained(api);
        return headers.etag;
      });
    await receiver.drained(api);
    await kill(replica);
    const lost = [await change(1), await change(2)];
    await kill(leader);
    rmSync(cluster.folderOf(leader), { recursive: true });
    await cluster.runWithin(60_000, 'up');
    expect(await cluster.run('promote', replica.name, '--accept-data-loss')).toMatchObject({ code: 0 });

    expect(lost).not.toContain(await change(3));
    expect(receiver.eventsOf(user).map(({ data }) => Object.keys(data.user.profile).join())).toEqual([
      '',
      'n1',
      'n1,n2',
      'n3',
    ]);
  }, 240_000);
});
