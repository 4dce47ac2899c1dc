import { bucketOfHash, mpcrc32 } from '../../src/tarantool/index.js';
import { expectProblem, uniqueLogin } from './api.js';
import { connectAsService, newRequest } from './backends.js';
import type { Service } from './burrow.js';

export const SMALL_STORE = { BURROW_STORE_MEMORY: '64MB', BURROW_STORE_SYNC: 'false' };

const ROWS_AT_ONCE = 50;

export async function expectFull(api: Service) {
  expectProblem(await api.register(uniqueLogin()), 503, 'store_full');
}

/** With rows that a full store still takes, and some past its limit, so that what is freed later makes no room. */
export async function fillStore(api: Service) {
  const client = await connectAsService(api);
  const [bucketCount] = await client.call<[number]>('get_bucket_count');
  const row = (key = crypto.randomUUID()) => [
    bucketOfHash(mpcrc32(key), bucketCount),
    { key, value: 'x'.repeat(16_000), expires_at: Date.now() + 3_600_000 },
    newRequest(),
  ];
  const addRows = () =>
    client.call('call_each', [
      { name: 'share_nonce', items: Array.from({ length: ROWS_AT_ONCE }, () => row()) },
    ]);
  while ((await api.register(uniqueLogin('filler'))).status === 200) await addRows();
  await addRows();
  await expectFull(api);
}
