import { resolve } from 'node:path';
import { StatusRepository } from '../src/platform/store/status.repository.js';
import { Burrow } from './burrow.js';
import { compare, printRow } from './compare.js';
import { betterAuth } from './rivals.js';
import { startServer } from './servers.js';
import { overHttp } from './wrk.js';

const SECONDS = 2;

export async function benchmarkReads(): Promise<void> {
  const reads = (await (await Burrow.embedded()).addUsers(10_000)).reads();
  const constant = await startServer(process.execPath, [resolve('bench/constant-server.mjs')]);
  await compare(
    'Token-checked reads, embedded',
    [
      overHttp('Burrow', reads),
      overHttp('node:http, constant reply', { ...reads, url: constant.address, expected: 'constant' }),
      await betterAuth(2000),
    ],
    SECONDS,
  );
}

export async function benchmarkScale(): Promise<void> {
  const stores = [];
  for (const users of [5_000_000, 100_000]) {
    const burrow = await Burrow.embedded(['--store-memory=6GB']);
    const memoryUsed = async (): Promise<number> =>
      (await new StatusRepository(burrow.store).shardStats())[0]?.memory_used ?? NaN;
    const empty = await memoryUsed();
    await burrow.addUsers(users);
    stores.push({
      name: `${users.toLocaleString('en')} users`,
      reads: burrow.reads(),
      bytesPerUser: ((await memoryUsed()) - empty) / users,
    });
  }
  await compare(
    'Reads spread over all users',
    stores.map(({ name, reads }) => overHttp(name, reads)),
    SECONDS,
  );
  for (const { name, bytesPerUser } of stores)
    printRow(name, `${bytesPerUser.toFixed(0)} bytes for a user with one session`);
}
