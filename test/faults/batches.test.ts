import { hashToken } from '../../src/features/sessions/token.js';
import { bucketOfHash, decodeValue, mpcrc32 } from '../../src/tarantool/index.js';
import { connectAsService } from '../support/backends.js';
import { CHEAP_HASHES } from '../support/burrow.js';
import { Cluster } from '../support/cluster.js';
import { describeSlow, freeze, membersOf, userOn, wake } from '../support/faults.js';
import { times } from '../support/scratch.js';

describeSlow('a batch', () => {
  test("holds no shard's answers for another that is frozen", async () => {
    const cluster = await Cluster.prepare().up();
    const api = await cluster.serve(CHEAP_HASHES);
    const users = [await userOn('s1', cluster, api), await userOn('s2', cluster, api)];
    const [client, frozen] = [await connectAsService(api), Object.values(await membersOf(cluster, 's1'))];
    frozen.forEach(freeze);
    try {
      const items = users.map(({ login, token }) => [
        bucketOfHash(mpcrc32(login), 300),
        { token_hash: hashToken(token), now: 1 },
      ]);
      const parts: any[] = [];
      parts.push(
        ...(await client.call('call_each', [{ name: 'get_session', items }], {
          onPush: (part) => parts.push(part),
        })),
      );
      parts[0].answers = decodeValue(parts[0].answers);
      expect(parts).toEqual([
        { places: [2], answers: [[expect.arrayContaining([users[1].uuid])]] },
        { places: [1], answers: [false] },
      ]);
      const inOrder: number[] = [];
      await times(100, async (n) =>
        inOrder.push((await api.get(users[n % 2].path, users[n % 2].token)).status),
      );
      expect(inOrder).toEqual([...Array(50).fill(200), ...Array(50).fill(503)]);
    } finally {
      frozen.forEach(wake);
    }
  });
});
