// Usage: argon2-alone.mjs SECONDS HASH PASSWORD. Prints the verifications per second.
// Twice as many are under way as the pool has threads, so that no core waits for JavaScript.

import { verify } from '@node-rs/argon2';

const [seconds, hash, password] = process.argv.slice(2);
const threads = Number(process.env.UV_THREADPOOL_SIZE);
const runTogether = (count, work) => Promise.all(Array.from({ length: count }, work));

await runTogether(threads, () => verify(hash, password));
const startedAt = performance.now();
let verified = 0;
await runTogether(2 * threads, async () => {
  while (performance.now() - startedAt < seconds * 1000) if (await verify(hash, password)) verified++;
});
console.log(verified / ((performance.now() - startedAt) / 1000));
