import { type ChildProcess, spawn } from 'node:child_process';
import { closeSync, openSync } from 'node:fs';
import { createInterface } from 'node:readline';
import type { Readable } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import { CommandError, messageOf } from '../../platform/common/failures.js';
import { readIfPresent } from '../../platform/common/files.js';
import type { Log } from '../../platform/common/log.js';
import { packagePath } from '../../platform/common/package.js';
import type { Settings } from '../../platform/config/settings.js';
import type { EmbeddedFiles } from './embedded-files.js';
import { cleanEnvironment, explainSpawnFailure, noticeIn, tellsOfDamage } from './tarantool-process.js';

type HolderKind = 'service' | 'command';

/** The embedded store has one at a time, whose Tarantool writes its name into the lock file. */
interface Holder {
  pid: string;
  kind: HolderKind;
}

function ownHolderLine(kind: HolderKind): string {
  return kind === 'service' ? `${process.pid}\n` : `${process.pid} ${kind}\n`;
}

/** One that could not write its name, as on a full disk, counts as a command: those are waited for. */
export function readHolder(lockFile: string): Holder {
  const [pid, kind] = (readIfPresent(lockFile) ?? '').trim().split(' ');
  return pid ? { pid, kind: kind ? 'command' : 'service' } : { pid: 'unknown', kind: 'command' };
}

export class StoreInUse extends CommandError {
  constructor(
    dataDir: string,
    readonly holder: Holder,
  ) {
    super(
      `The data directory ${dataDir} is in use by another Burrow (process ${holder.pid}). ` +
        'Stop that one, or set BURROW_DATA_DIR to another directory.',
    );
  }
}

const EXIT_LOCKED = 75;
const BROKEN_EXTENSION = 'The extension in ';
const KEPT_LOG_LINES = 5;
const FIRST_RESTART_DELAY_MS = 50;
const MAX_RESTART_DELAY_MS = 10_000;
const STOP_TIMEOUT_MS = 10_000;

function adviceOn(output: string): string {
  if (/No space left on device|quota exceeded|Failed to write to disk/i.test(output))
    return '\nIts disk is full or failing. Make room, or move the whole data directory. Delete no .xlog or .snap file: they are the data.';
  if (tellsOfDamage(output))
    return '\nIts files are damaged or incomplete. Put whole ones back, or restore a backup into a new data directory.';
  return /Failed to allocate|memtx_memory/.test(output)
    ? '\nBURROW_STORE_MEMORY must fit both the data and the machine.'
    : '';
}

/** Runs the embedded Tarantool as a child process, and starts it again whenever it dies. */
export class EmbeddedStore {
  /** The migrations that the first start applied. */
  appliedMigrations: string[] = [];

  private readonly lock: number;
  private readonly stopping = new AbortController();
  private child: ChildProcess | undefined;
  private exit: Promise<string> = Promise.resolve('');
  private supervision: Promise<void> | undefined;

  constructor(
    private readonly files: EmbeddedFiles,
    private readonly settings: Settings,
    private readonly log: Log,
    private readonly kind: HolderKind,
  ) {
    this.lock = openSync(files.lockFile, 'a', 0o600);
  }

  /** @param givingUp Ends a start that is under way. */
  async start(givingUp?: AbortSignal): Promise<this> {
    // Tarantool heeds no gentler signal while it reads its files.
    const giveUp = (): unknown => this.child?.kill('SIGKILL');
    givingUp?.addEventListener('abort', giveUp);
    try {
      givingUp?.throwIfAborted();
      this.appliedMigrations = await this.launch();
    } catch (error) {
      closeSync(this.lock);
      throw error;
    } finally {
      givingUp?.removeEventListener('abort', giveUp);
    }
    this.supervision = this.supervise();
    return this;
  }

  async stop(): Promise<void> {
    this.stopping.abort();
    this.child?.kill('SIGTERM');
    const force = setTimeout(() => this.child?.kill('SIGKILL'), STOP_TIMEOUT_MS);
    await this.supervision;
    clearTimeout(force);
    closeSync(this.lock);
  }

  private async supervise(): Promise<void> {
    const { signal } = this.stopping;
    let delayMs = FIRST_RESTART_DELAY_MS;
    for (let ending = await this.exit; !signal.aborted; ending = await this.exit) {
      this.log.error({ ending }, 'The embedded store stopped; starting it again');
      try {
        await sleep(delayMs, undefined, { signal });
        await this.launch();
        delayMs = FIRST_RESTART_DELAY_MS;
      } catch (error) {
        this.log.warn({ cause: messageOf(error) }, 'The embedded store did not start');
        delayMs = Math.min(delayMs * 2, MAX_RESTART_DELAY_MS);
      }
    }
  }

  /** Resolves, with the migrations it applied, once Tarantool is listening. */
  private launch(): Promise<string[]> {
    const { directory, socket, username, password } = this.files;
    const { extension, extensionUsername, extensionPassword } = this.settings;
    const child = (this.child = spawn('tarantool', [packagePath('cluster/embedded.lua')], {
      cwd: directory,
      stdio: ['pipe', 'pipe', 'pipe', this.lock],
      // Out of our process group, so that Ctrl-C does not take the store from the requests in flight.
      detached: true,
      env: cleanEnvironment({
        STORE_HOLDER: ownHolderLine(this.kind),
        STORE_SOCKET: socket,
        STORE_USERNAME: username,
        STORE_PASSWORD: password,
        STORE_BACK_END_USERNAME: extensionUsername,
        STORE_BACK_END_PASSWORD: extensionPassword,
        BURROW_EXTENSION: extension,
        STORE_MEMORY_BYTES: String(this.settings.storeMemory),
        STORE_WAL_MODE: this.settings.storeSync ? 'fsync' : 'write',
      }),
    }));
    this.exit = new Promise((resolve) => {
      child.once('close', (code, signal) => resolve(signal ?? `exit code ${String(code)}`));
    });

    const lastLines: string[] = [];
    let brokenExtension: string | undefined;
    createInterface(child.stderr as Readable).on('line', (line) => {
      if (lastLines.push(line) > KEPT_LOG_LINES) lastLines.shift();
      const notice = noticeIn(line);
      if (notice?.startsWith(BROKEN_EXTENSION)) brokenExtension = notice;
      else if (notice !== undefined) this.log.warn({}, notice);
      // Tarantool gives its banner the level C, which no log level hides.
      else this.log[line.includes(' C> ') ? 'info' : 'warn']({ source: 'tarantool' }, line);
    });
    return new Promise((resolve, reject) => {
      child.on('error', (error) => reject(explainSpawnFailure(error)));
      void this.exit.then((ending) =>
        reject(
          brokenExtension === undefined
            ? this.explainExit(child, [ending, ...lastLines].join('\n'))
            : new CommandError(brokenExtension),
        ),
      );
      createInterface(child.stdout as Readable).once('line', (line) => {
        this.log.info({ pid: child.pid, directory, socket }, 'The embedded store is up');
        resolve((JSON.parse(line) as { applied_migrations: string[] }).applied_migrations);
      });
    });
  }

  private explainExit({ exitCode }: ChildProcess, output: string): CommandError {
    if (exitCode === EXIT_LOCKED)
      return new StoreInUse(this.settings.dataDir, readHolder(this.files.lockFile));
    return new CommandError(`The embedded store could not start: ${output}${adviceOn(output)}`);
  }
}
