import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, openSync, readlinkSync, realpathSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { makePrivateDirectory, readIfPresent, writePrivateFile } from '../../common/files.js';
import { packagePath } from '../../common/package.js';
import { cleanEnvironment, explainSpawnFailure } from '../tarantool-process.js';
import type { ClusterDirectory } from './cluster-directory.js';
import type { Instance } from './topology.js';

const STOP_TIMEOUT_MS = 10_000;
const STOP_POLL_MS = 20;
const QUOTED_LOG_LINES = 5;

/** One instance of the local cluster, as a process that outlives the command which starts it. */
export class InstanceProcess {
  readonly logFile: string;
  private readonly workdir: string;
  private readonly pidFile: string;

  constructor(
    readonly instance: Instance,
    private readonly directory: ClusterDirectory,
  ) {
    this.workdir = directory.workdirOf(instance);
    this.logFile = join(this.workdir, 'tarantool.log');
    this.pidFile = join(this.workdir, 'pid');
  }

  /** Nothing, unless the recorded process still runs and is this instance: ids are reused. */
  get pid(): number | undefined {
    const pid = Number(readIfPresent(this.pidFile));
    if (!(pid > 1)) return undefined;
    try {
      if (process.platform !== 'linux') process.kill(pid, 0);
      else if (readlinkSync(`/proc/${pid}/cwd`) !== realpathSync(this.workdir)) return undefined;
      else if (!readlinkSync(`/proc/${pid}/exe`).includes('tarantool')) return undefined;
      return pid;
    } catch {
      return undefined;
    }
  }

  get endOfLog(): string {
    return (readIfPresent(this.logFile) ?? '').trimEnd().split('\n').slice(-QUOTED_LOG_LINES).join('\n');
  }

  async start(): Promise<void> {
    makePrivateDirectory(this.workdir);
    const script = this.instance.role === 'stateboard' ? 'stateboard.init.lua' : 'init.lua';
    const log = openSync(this.logFile, 'a', 0o600);
    const child = spawn('tarantool', [packagePath(`cluster/${script}`)], {
      cwd: this.workdir,
      detached: true,
      stdio: ['ignore', log, log],
      env: cleanEnvironment(this.environment()),
    });
    closeSync(log);
    await once(child, 'spawn').catch((error: unknown) => {
      throw explainSpawnFailure(error);
    });
    writePrivateFile(this.pidFile, `${String(child.pid)}\n`);
    child.unref();
  }

  async stop(): Promise<void> {
    this.signal('SIGTERM');
    // A stopped process handles nothing until it is continued.
    this.signal('SIGCONT');
    for (let waitedMs = 0; this.pid !== undefined; waitedMs += STOP_POLL_MS) {
      if (waitedMs >= STOP_TIMEOUT_MS) this.signal('SIGKILL');
      await sleep(STOP_POLL_MS);
    }
    rmSync(this.pidFile, { force: true });
  }

  private signal(name: NodeJS.Signals): void {
    const { pid } = this;
    try {
      if (pid !== undefined) process.kill(pid, name);
    } catch {
      // It has just ended by itself.
    }
  }

  private environment(): Record<string, string> {
    const { name, role, uri, options } = this.instance;
    const { storeMemory, storeSync, clusterBuckets } = this.directory.savedState().settings;
    const own =
      role === 'stateboard'
        ? { listen: uri, password: this.directory.stateboardPassword }
        : { advertise_uri: uri, cluster_cookie: this.directory.cookie, bucket_count: clusterBuckets };
    const all = {
      instance_name: name,
      // Named, or Cartridge would log to syslog where there is one.
      log: `file:${this.logFile}`,
      wal_mode: storeSync ? 'fsync' : 'write',
      ...(role === 'storage' && { memtx_memory: storeMemory }),
      ...options,
      ...own,
      workdir: this.workdir,
    };
    return Object.fromEntries(
      Object.entries(all).map(([option, value]) => [`TARANTOOL_${option.toUpperCase()}`, String(value)]),
    );
  }
}
