import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { loadSettings } from '../../src/platform/config/load-settings.js';
import { ClusterDirectory } from '../../src/operations/launch/cluster/cluster-directory.js';
import { InstanceProcess } from '../../src/operations/launch/cluster/instance-process.js';
import type { ClusterStatus } from '../../src/operations/launch/cluster/status.js';
import { connect } from '../../src/tarantool/index.js';
import { clusterSettings } from './backends.js';
import { type Environment, outcomeOf, spawnBurrow, startService } from './burrow.js';
import { atEnd, eventually, isRunning, scratchDirectory } from './scratch.js';

/** Clear of the shared cluster's ports and of the system's ephemeral ones. */
function randomPortOffset() {
  return 10_000 + Math.floor(Math.random() * 800) * 20;
}

/** A folder with the default topology, and these lines added to its files. */
export function topologyWith(additions: Record<string, string>) {
  const directory = scratchDirectory();
  for (const name of ['instances.yml', 'replicasets.yml', 'failover.yml']) {
    writeFileSync(
      join(directory, name),
      `${readFileSync(`cluster/${name}`, 'utf8')}\n${additions[name] ?? ''}\n`,
    );
  }
  return directory;
}

/** A real Cartridge cluster, driven through `burrow cluster`. */
export class Cluster {
  constructor(
    readonly dataDir: string,
    readonly environment: Environment = {},
    private readonly bin?: string,
  ) {}

  /** One of the test file's own, stopped when the file ends. */
  static prepare(environment: Environment = {}, bin?: string) {
    const cluster = new Cluster(
      scratchDirectory(),
      {
        BURROW_CLUSTER_PORT_OFFSET: String(randomPortOffset()),
        BURROW_CLUSTER_BUCKETS: '300',
        ...environment,
      },
      bin,
    );
    atEnd(() => cluster.run('down'));
    return cluster;
  }

  run(...args: string[]) {
    return outcomeOf(this.spawn(...args));
  }

  /** Its code is null if it had to be ended. */
  runWithin(timeoutMs: number, ...args: string[]) {
    const child = this.spawn(...args);
    const timer = setTimeout(() => child.kill('SIGKILL'), timeoutMs);
    return outcomeOf(child).finally(() => clearTimeout(timer));
  }

  spawn(...args: string[]) {
    return spawnBurrow(
      ['cluster', ...args],
      { BURROW_DATA_DIR: this.dataDir, ...this.environment },
      this.bin,
    );
  }

  async up() {
    expect(await this.run('up')).toMatchObject({ code: 0, stderr: '' });
    return this;
  }

  async status(): Promise<ClusterStatus> {
    return JSON.parse((await this.run('status', '--json')).stdout);
  }

  async instances() {
    return (await this.status()).instances;
  }

  private get directory() {
    const environment = { BURROW_DATA_DIR: this.dataDir, ...this.environment };
    return new ClusterDirectory(
      loadSettings({ flags: {}, environment, envFiles: [], configFile: undefined }).settings,
    );
  }

  folderOf({ name }: { name: string }) {
    return join(this.dataDir, 'cluster', name);
  }

  private processOf({ name }: { name: string }) {
    const instance = this.directory.savedState().topology.instances.find((each) => each.name === name);
    return instance && new InstanceProcess(instance, this.directory);
  }

  /** Unlike `up`, this leaves the other instances down. */
  async startAlone(instance: { name: string }) {
    const process = this.processOf(instance)!;
    if (process.pid === undefined) await process.start();
  }

  /** To the instance's process of the moment, if it has one. */
  async signal(instance: { name: string }, signal: NodeJS.Signals) {
    const pid = this.processOf(instance)?.pid;
    if (pid === undefined) return;
    process.kill(pid, signal);
    if (['SIGKILL', 'SIGTERM'].includes(signal)) await eventually(() => expect(isRunning(pid)).toBe(false));
  }

  async connect({ uri }: { uri: string }) {
    const client = await connect({
      nodes: [uri],
      username: 'admin',
      password: this.directory.cookie,
      silenceTimeoutMs: 60_000,
    });
    atEnd(() => client.close());
    return client;
  }

  serve(environment: Environment = {}, options: { withClock?: boolean } = {}) {
    return startService({ ...clusterSettings(this.dataDir), ...environment }, options);
  }

  /** Runs Lua on one instance, as admin. */
  async eval(instance: { uri: string }, source: string, args: unknown[] = []): Promise<any> {
    const client = await this.connect(instance);
    try {
      return (await client.eval(source, args))[0];
    } finally {
      await client.close();
    }
  }
}
