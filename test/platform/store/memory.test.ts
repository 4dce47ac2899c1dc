import { adminOf } from '../../support/admin.js';
import { type Api, expectProblem, uniqueLogin } from '../../support/api.js';
import { describeWithRocks } from '../../support/backends.js';
import { ADMIN_TOKEN, CHEAP_HASHES, startService } from '../../support/burrow.js';
import { Cluster } from '../../support/cluster.js';
import { enter } from '../../support/forms.js';
import { eventually, times } from '../../support/scratch.js';

const SMALL = { BURROW_STORE_MEMORY: '64MB', BURROW_STORE_SYNC: 'false' };
let lastSize = 0;

/** Calls back after each round of new users, until one is refused. */
async function fill(api: Api, sizeOf: () => number, look: (shards: any[]) => unknown) {
  for (let isFull = false; !isFull;) {
    const replies = await times(20, () =>
      adminOf(api).create({ login: uniqueLogin(), profile: { text: 'x'.repeat(sizeOf()) } }),
    );
    isFull = replies.some(({ body }) => body.code === 'store_full');
    await look((await api.get('/v1/admin/stats', ADMIN_TOKEN)).body.shards);
  }
}

test.each([
  ['one size', () => 16_000],
  ['many sizes', () => (lastSize = (lastSize + 997) % 16_000)],
])(
  'a store that fills with rows of %s warns first, and is shown as full when it refuses',
  async (_, sizeOf) => {
    const api = await startService({ ...CHEAP_HASHES, ...SMALL });
    const [user, levels] = [await api.newUser(), new Set<string>()];
    levels.add((await api.get('/v1/admin/stats', ADMIN_TOKEN)).body.shards[0].memory);
    await fill(api, sizeOf, ([shard]) => levels.add(shard.memory));
    expect([...levels]).toEqual(['ok', 'low', 'full']);
    expectProblem(await api.signIn(user.login), 503, 'store_full');
    for (const gauge of ['used', 'limit'])
      expect(await api.metric(`burrow_shard_memory_${gauge}_bytes{shard="embedded"}`)).toBe(64 * 2 ** 20);
    const { cookie } = await enter(api, '/ui/admin/sign-in', { token: ADMIN_TOKEN });
    expect((await api.send('GET', '/ui/admin/cluster', { headers: { cookie } })).text).toMatch(
      /is full, and refuses.*>Full<.*64 of 64 MB/s,
    );
  },
);

describeWithRocks('cluster status', () => {
  test('warns of a shard that is nearly full, and fails its check for one that is full', async () => {
    const cluster = await Cluster.prepare(SMALL).up();
    let early: object | undefined;
    const api = await cluster.serve();
    await fill(
      api,
      () => 16_000,
      async (shards) => {
        if (shards.some(({ memory }) => memory === 'low')) early ??= await cluster.run('status', '--check');
      },
    );
    expect(early).toMatchObject({ code: 0, stdout: expect.stringMatching(/shard s\d is \d+% full/) });
    // Lua's collector may free some room after a refusal.
    await eventually(async () => {
      await fill(
        api,
        () => 16_000,
        () => undefined,
      );
      expect(await cluster.run('status', '--check')).toMatchObject({
        code: 1,
        stdout: expect.stringMatching(/100%.*is full, and refuses/s),
      });
    });
  }, 120_000);
});
