import { randomBytes, randomInt } from 'node:crypto';
import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { sumBacklogs } from '../src/platform/store/backlogs.js';
import { StatusRepository } from '../src/platform/store/status.repository.js';
import { Burrow, loginOf } from './burrow.js';
import { PORT_OFFSETS } from './cluster.js';
import { compare, type Contender } from './compare.js';
import { atEnd, cleanUp, scratchDirectory } from './servers.js';
import { overHttp, runWrk } from './wrk.js';
import http from 'node:http';

const USERS = 10_000;
const PAGE = 100;
const SECONDS = 1;

async function compareLookups(where: string, burrow: Burrow): Promise<void> {
  const header = `Authorization: Bearer ${readFileSync(join(burrow.directory, 'data/admin-token'), 'utf8').trim()}`;
  const page = (): string[] => Array.from({ length: PAGE }, () => loginOf(randomInt(USERS)));
  const reads = (await burrow.addUsers(USERS)).reads();
  const singly = (name: string, connections: number): Contender => {
    const requests = (): { path: string; header: string }[] =>
      Array.from({ length: 50 }, page).flatMap((logins) =>
        logins.map((login) => ({ path: `/${login}`, header })),
      );
    return {
      name,
      measure: async (seconds) => (await runWrk({ ...reads, requests, connections }, seconds)) / PAGE,
    };
  };
  const lookups = Array.from({ length: 500 }, () => JSON.stringify({ logins: page() })).map((body) => ({
    method: 'POST',
    path: '/v1/admin/lookup',
    header,
    body,
  }));
  await compare(
    `Pages of ${PAGE} users, ${where}`,
    [
      overHttp('one lookup', { ...reads, connections: 1, requests: () => lookups }),
      singly('single reads, one after another', 1),
      singly('single reads, all at once', PAGE),
    ],
    SECONDS,
  );
  await cleanUp();
}

export async function benchmarkLookup(): Promise<void> {
  await compareLookups('embedded', await Burrow.embedded());
  await compareLookups('on a cluster', await Burrow.onCluster(PORT_OFFSETS[0]));
}

export async function benchmarkWebhooks(): Promise<void> {
  let delivered = 0;
  const receiver = http.createServer((request, response) => {
    request.resume().on('end', () => (delivered++, response.writeHead(204).end()));
  });
  await once(receiver.listen(0, '127.0.0.1'), 'listening');
  atEnd(() => receiver.close().closeAllConnections());
  const config = join(scratchDirectory(), 'settings.yml');
  const url = `http://127.0.0.1:${(receiver.address() as AddressInfo).port}`;
  writeFileSync(
    config,
    `webhook: {bench: {url: "${url}", secret: whsec_${randomBytes(32).toString('base64')}}}`,
  );
  const hooked = await (await Burrow.embedded([`--config=${config}`])).addUsers(USERS);
  const plain = await (await Burrow.embedded()).addUsers(USERS);

  // What is left to deliver would otherwise slow the next contender.
  const drain = async (): Promise<void> => {
    while (sumBacklogs(await new StatusRepository(hooked.store).shardStats())[0]?.backlog) await sleep(20);
  };
  const patchesWithHook: Contender = {
    name: 'patches, with a webhook',
    measure: (seconds) => runWrk(hooked.patches(), seconds).finally(drain),
  };
  const deliveries: Contender = {
    name: 'events delivered from a backlog',
    async measure(seconds) {
      await runWrk(hooked.patches(), seconds);
      const [before, startedAt] = [delivered, performance.now()];
      await drain();
      return ((delivered - before) * 1000) / (performance.now() - startedAt);
    },
  };
  await compare(
    'Webhooks, embedded',
    [patchesWithHook, overHttp('patches, with none', plain.patches()), deliveries],
    SECONDS,
  );
}
