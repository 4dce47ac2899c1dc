import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { Burrow } from './burrow.js';
import { pidsByPart, PORT_OFFSETS } from './cluster.js';
import { printRow } from './compare.js';
import { memoryOf } from './process-use.js';
import { atEnd, BURROW, CLEAN_ENVIRONMENT } from './servers.js';

const MIX = 'read=55,session=25,patch=9,sign-in=1,procedure-read=8,procedure-write=2';
const LOAD = ['--rate=300', '--duration=10m', `--mix=${MIX}`];
const MINUTE_MS = 60_000;

/** The shipped load test on a cluster, with the memory of every process beside it. */
export async function benchmarkSoak(): Promise<void> {
  const burrow = await Burrow.onCluster(PORT_OFFSETS[0]);
  const parts = Object.entries(pidsByPart(burrow));
  const samples: string[] = [];
  const sample = (): void => {
    const sizes = parts.map(
      ([part, pids]) => `${part} ${pids.map((pid) => memoryOf(pid).toFixed(0)).join(' and ')}`,
    );
    samples.push(sizes.join(', '));
  };

  console.log(`\nburrow load-test ${LOAD.join(' ')}`);
  const test = spawn(
    process.execPath,
    [BURROW, 'load-test', '--local-cluster', `--url=${burrow.server.address}`, ...LOAD],
    { cwd: burrow.directory, env: CLEAN_ENVIRONMENT, stdio: 'inherit' },
  );
  atEnd(() => test.kill());
  const sampler = setInterval(sample, MINUTE_MS);
  const [code] = (await once(test, 'exit')) as [number];
  clearInterval(sampler);

  console.log('\nResident memory in MB');
  samples.forEach((sizes, index) => printRow(`minute ${index + 1}`, sizes));
  if (code !== 0) throw new Error(`The load test ended with ${code}`);
}
