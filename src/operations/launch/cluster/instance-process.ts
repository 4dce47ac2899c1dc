import { spawn } from 'node:child_process';
import { once } from 'node:events';
import {
  closeSync,
  existsSync,
  fstatSync,
  openSync,
  readdirSync,
  readlinkSync,
  readSync,
  realpathSync,
  renameSync,
  rmSync,
} from 'node:fs';
import { join, resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { CommandError, messageOf } from '../../../platform/common/failures.js';
import { makePrivateDirectory, readIfPresent, writePrivateFile } from '../../../platform/common/files.js';
import { packagePath } from '../../../platform/common/package.js';
import { cleanEnvironment, noticeIn, notInstalled } from '../tarantool-process.js';
import type { ClusterDirectory } from './cluster-directory.js';
import { asVariables, optionsOf } from './instance-options.js';
import type { Instance } from './topology.js';

const STOP_TIMEOUT_MS = 10_000;
const STOP_POLL_MS = 20;
const QUOTED_LOG_LINES = 5;
const MAX_NOTICE_BYTES = 4096;
const LOG_MAX_BYTES = 16 * 2 ** 20;
const RETIRED_PREFIX = 'removed-';
const DATA_FILES = /\.(snap|xlog|vylog)$|^(copy-id|high-water|reseed)$/;
const SHELL = '/bin/sh';
// It is told once its id is on disk. If the command dies before, no later one could find it, so it ends.
const START_WHEN_TOLD = 'read -r _ && exec tarantool "$0" </dev/null';
const COMMAND_NOT_FOUND = 127;

/** One instance of the local cluster, as a process that outlives the command which starts it. */
export class InstanceProcess {
  readonly logFile: string;
  private readonly workdir: string;
  private readonly pidFile: string;
  /** Where the run that this object started begins in the log, until its first line is read. */
  private unreadFrom: number | undefined;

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
    const lines = (readIfPresent(this.logFile) ?? '').trimEnd().split('\n').slice(-QUOTED_LOG_LINES);
    // What comes before an error is only its routine start.
    const firstError = lines.findIndex((line) => / [EF]> /.test(line));
    return lines.slice(Math.max(0, firstError)).join('\n');
  }

  /** What the instance had for the operator as it started, which is its first line. It is given once. */
  takeNotice(): string | undefined {
    if (this.unreadFrom === undefined) return undefined;
    const log = openSync(this.logFile, 'r');
    const bytes = Buffer.alloc(MAX_NOTICE_BYTES);
    const length = readSync(log, bytes, { position: this.unreadFrom });
    closeSync(log);
    if (length > 0) this.unreadFrom = undefined;
    return noticeIn(bytes.toString('utf8', 0, length));
  }

  async start(): Promise<void> {
    makePrivateDirectory(this.workdir);
    const script = this.instance.role === 'stateboard' ? 'stateboard.init.lua' : 'init.lua';
    const log = openSync(this.logFile, 'a', 0o600);
    this.unreadFrom = fstatSync(log).size;
    const child = spawn(SHELL, ['-c', START_WHEN_TOLD, packagePath(`cluster/${script}`)], {
      cwd: this.workdir,
      detached: true,
      stdio: ['pipe', log, log],
      env: cleanEnvironment({
        ...this.environment(),
        BURROW_EXTENSION: this.directory.savedState().settings.extension,
      }),
    });
    closeSync(log);
    await once(child, 'spawn').catch((error: unknown) => {
      throw new CommandError(`Cannot start ${this.instance.name} through ${SHELL}: ${messageOf(error)}`, {
        cause: error,
      });
    });
    try {
      writePrivateFile(this.pidFile, `${String(child.pid)}\n`);
    } catch (error) {
      child.kill('SIGKILL');
      throw error;
    }
    child.stdin?.on('error', () => undefined).end('\n');
    // The shell, or a wrapper on the path, is not Tarantool yet.
    while (this.pid === undefined && (child.exitCode ?? child.signalCode) === null) await sleep(1);
    if (child.exitCode === COMMAND_NOT_FOUND) throw notInstalled();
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

  /** Stops it, and moves its files out of a successor's way. Returns where to, if it ever ran here. */
  async retire(): Promise<string | undefined> {
    if (!existsSync(this.workdir)) return undefined;
    await this.stop();
    const folder = `${RETIRED_PREFIX}${new Date().toISOString().replace(/[-:]|\.\d+/g, '')}`;
    const moveAside = (directory: string, isOwn: (name: string) => boolean): void => {
      const names = existsSync(directory) ? readdirSync(directory).filter(isOwn) : [];
      if (names.length > 0) makePrivateDirectory(join(directory, folder));
      for (const name of names) renameSync(join(directory, name), join(directory, folder, name));
    };
    const { memtx_dir = '.', wal_dir = '.' } = this.instance.options;
    moveAside(this.workdir, (name) => !name.startsWith(RETIRED_PREFIX));
    for (const directory of [memtx_dir, wal_dir])
      moveAside(resolve(this.workdir, directory), (name) => DATA_FILES.test(name));
    return join(this.workdir, folder);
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
    const { name, role, uri } = this.instance;
    const state = this.directory.savedState();
    const { clusterBuckets } = state.settings;
    const own: Record<string, string | number> =
      role === 'stateboard'
        ? { listen: uri, password: this.directory.stateboardPassword }
        : { advertise_uri: uri, cluster_cookie: this.directory.cookie, bucket_count: clusterBuckets };
    return asVariables({
      instance_name: name,
      // Named, or Cartridge would log to syslog where there is one.
      log: `file:${this.logFile}`,
      log_max_bytes: LOG_MAX_BYTES,
      ...optionsOf(this.instance, state),
      ...own,
      workdir: this.workdir,
    });
  }
}
