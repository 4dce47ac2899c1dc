import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { InstanceStatus } from '../../src/launch/cluster/status.js';
import { connect } from '../../src/tarantool/index.js';
import { clusterSettings } from './backends.js';
import { type Environment, runBurrow, startService } from './burrow.js';
import { atEnd, scratchDirectory } from './scratch.js';

/** Clear of the shared cluster's ports and of the system's ephemeral ones. */
export function randomPortOffset() {
  return 10_000 + Math.floor(Math.random() * 800) * 20;
}

/** A real Cartridge cluster, driven through `burrow cluster`. */
export class Cluster {
  constructor(
    readonly dataDir: string,
    readonly environment: Environment = {},
  ) {}

  /** One of the test file's own, stopped when the file ends. */
  static prepare(environment: Environment = {}) {
    const cluster = new Cluster(scratchDirectory(), {
      BURROW_CLUSTER_PORT_OFFSET: String(randomPortOffset()),
      BURROW_CLUSTER_BUCKETS: '300',
      ...environment,
    });
    atEnd(() => cluster.run('down'));
    return cluster;
  }

  run(...args: string[]) {
    return runBurrow(['cluster', ...args], { BURROW_DATA_DIR: this.dataDir, ...this.environment });
  }

  async up() {
    expect(await this.run('up')).toMatchObject({ code: 0, stderr: '' });
    return this;
  }

  async instances(): Promise<InstanceStatus[]> {
    return JSON.parse((await this.run('status', '--json')).stdout).instances;
  }

  serve(environment: Environment = {}) {
    return startService({ ...clusterSettings(this.dataDir), ...environment });
  }

  /** Runs Lua on one instance, as admin. */
  async eval({ uri }: { uri: string }, source: string, args: unknown[] = []): Promise<any> {
    const password = readFileSync(join(this.dataDir, 'cluster/cluster.cookie'), 'utf8').trim();
    const client = await connect({ nodes: [uri], username: 'admin', password });
    try {
      return (await client.eval(source, args))[0];
    } finally {
      await client.close();
    }
  }
}
