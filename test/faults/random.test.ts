import { cpSync, existsSync, mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import { CHEAP_HASHES, type Service } from '../support/burrow.js';
import type { Cluster } from '../support/cluster.js';
import { describeSlow, expectEachBucketOnce, expectHealed, shardMap } from '../support/faults.js';
import { Chance } from '../support/random/chance.js';
import { Clients, NO_LIMITS } from '../support/random/clients.js';
import { Nemesis } from '../support/random/nemesis.js';
import { Refreshers } from '../support/random/refreshers.js';
import { BUCKETS, prepareSpreadCluster } from '../support/random/spread-cluster.js';

const SEED = process.env.TEST_SEED ?? '20261221';
const MINUTES = Number(process.env.TEST_MINUTES ?? 3);
const HEALING_MS = 120_000;

function keepEvidence(cluster: Cluster, services: Service[], clients: Clients, nemesis: Nemesis) {
  const folder = join('fault-reports', `seed-${SEED}-${Date.now()}`);
  mkdirSync(folder, { recursive: true });
  const write = (name: string, lines: unknown[]) =>
    writeFileSync(
      join(folder, name),
      lines.map((line) => `${typeof line === 'string' ? line : JSON.stringify(line)}\n`).join(''),
    );
  write('faults.log', [`TEST_SEED=${SEED}`, ...nemesis.diary]);
  write(
    'history.jsonl',
    clients.subjects.flatMap(({ login, history }) => history.map((each) => ({ login, ...each }))),
  );
  services.forEach(({ log }, index) => write(`service-${index + 1}.jsonl`, log));
  for (const name of readdirSync(join(cluster.dataDir, 'cluster'))) {
    const log = join(cluster.folderOf({ name }), 'tarantool.log');
    if (existsSync(log)) cpSync(log, join(folder, `${name}.log`));
  }
  process.stderr.write(`  The faults, the history and the logs are in ${folder}\n`);
}

async function heal(cluster: Cluster, nemesis: Nemesis) {
  nemesis.note('up');
  const { code, stdout, stderr } = await cluster.runWithin(HEALING_MS, 'up');
  nemesis.note(stdout + stderr);
  expect({ code, stderr, lastWords: stdout.slice(-500) }).toMatchObject({ code: 0, stderr: '' });
  await expectEachBucketOnce(cluster, BUCKETS);
}

describeSlow('random faults:', () => {
  test(
    `seed ${SEED} leaves a linearizable history, and a cluster that "up" heals`,
    async () => {
      const { cluster, network } = prepareSpreadCluster();
      await cluster.up();
      // Of two refreshes at once, one may wait longer than the usual grace for a shard.
      const settings = { ...CHEAP_HASHES, ...NO_LIMITS, BURROW_REFRESH_GRACE: '5m' };
      const services = [await cluster.serve(settings), await cluster.serve(settings)];
      const [clients, nemesis] = [new Clients(services), new Nemesis(cluster, network)];
      const refreshers = await Refreshers.prepare(services);
      const began = Date.now();
      let [round, progressChecks] = [0, 0];
      try {
        while (Date.now() < began + MINUTES * 60_000) {
          const chance = new Chance(SEED).stream(++round);
          const { answered } = clients.counts;
          nemesis.note(`round ${round}`);
          clients.start(chance.stream('clients'));
          refreshers.start(chance.stream('refreshers'));
          const shardOf = await shardMap(cluster);
          await nemesis.playRound(chance.stream('faults'), async (shard) => {
            await clients.requireProgress(shard, shardOf);
            progressChecks++;
          });
          await heal(cluster, nemesis).finally(async () => {
            await Promise.all([clients.stop(), refreshers.stop()]);
            expect(clients.violations()).toEqual([]);
          });
          expect(clients.counts.answered).toBeGreaterThan(answered);

          expect(await clients.readBack()).toEqual([]);
          expect(clients.violations()).toEqual([]);
          await refreshers.readBack();
          expect(refreshers.violations).toEqual([]);
          await expectHealed(cluster);
          for (const { log } of services) log.splice(0);
        }
        expect(progressChecks).toBeGreaterThan(0);
      } catch (error) {
        nemesis.note(stripVTControlCharacters(String(error)));
        await Promise.all([clients.stop(), refreshers.stop()]);
        nemesis.note((await cluster.run('status')).stdout);
        keepEvidence(cluster, services, clients, nemesis);
        throw error;
      } finally {
        const figures = {
          seconds: Math.round((Date.now() - began) / 1000),
          rounds: round,
          progressChecks,
          ...clients.counts,
          ...refreshers.counts,
          ...nemesis.counts,
        };
        process.stderr.write(`  seed ${SEED}: ${JSON.stringify(figures)}\n`);
      }
    },
    (MINUTES + 10) * 60_000,
  );
});
