import { type ChildProcess, spawn } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { resolve } from 'node:path';
import { createInterface } from 'node:readline';
import { ADMIN_TOKEN, Api } from './api.js';
import { atEnd, scratchDirectory } from './scratch.js';

export type Environment = Record<string, string | undefined>;

export { ADMIN_TOKEN };
export const CHEAP_HASHES = { BURROW_ARGON2_MEMORY_KIB: '1024', BURROW_ARGON2_PASSES: '1' };
export const BEHIND_PROXY = { BURROW_TRUST_PROXY: '127.0.0.1' };
export const newAddress = () => `10.${randomBytes(3).join('.')}`;
/** Headers for a service that is started `BEHIND_PROXY`. */
export const from = (address: string) => ({ 'x-forwarded-for': address });
export const BIN = resolve('bin/burrow.cjs');
const MOVABLE_CLOCK = resolve('test/support/movable-clock.mjs');

// Away from the checkout and its `.env`, and with none of the developer's own settings.
function spawnNode(args: string[], environment: Environment, stdio: any[]) {
  const { PATH, HOME } = process.env;
  // The optimising compiler costs these short-lived processes more than it saves them.
  return spawn(process.execPath, ['--no-opt', ...args], {
    cwd: scratchDirectory(),
    env: { PATH, HOME, ...environment },
    stdio,
  });
}

export function spawnBurrow(args: string[], environment: Environment = {}, bin = BIN) {
  const child = spawnNode([bin, ...args], environment, ['pipe', 'pipe', 'pipe']);
  atEnd(() => child.kill('SIGKILL'));
  return child;
}

export function runBurrow(args: string[], environment: Environment = {}, bin = BIN) {
  return outcomeOf(spawnBurrow(args, environment, bin));
}

export async function outcomeOf(child: ChildProcess) {
  child.stdin!.end();
  const [stdout, stderr, [code]] = await Promise.all([
    child.stdout!.toArray(),
    child.stderr!.toArray(),
    once(child, 'close'),
  ]);
  return { code, stdout: Buffer.concat(stdout).toString(), stderr: Buffer.concat(stderr).toString() };
}

export class Service extends Api {
  constructor(
    url: string,
    readonly process: ChildProcess,
    readonly log: any[],
    readonly environment: Environment,
    readonly exited: Promise<unknown[]>,
  ) {
    super(url);
  }

  get storePid(): number {
    return this.log.findLast(({ msg }) => msg === 'The embedded store is up').pid;
  }

  /** Sets the clock ahead of real time. Only for a service started with `withClock`. */
  async shiftClock(milliseconds: number) {
    this.process.send(milliseconds);
    await once(this.process, 'message');
  }

  async stop(signal: NodeJS.Signals = 'SIGTERM') {
    this.process.kill(signal);
    const [code] = await this.exited;
    this.close();
    return code;
  }
}

export function serviceEnvironment(dataDir: string, given: Environment): Environment {
  return {
    BURROW_PORT: '0',
    BURROW_DATA_DIR: dataDir,
    BURROW_ADMIN_TOKEN: ADMIN_TOKEN,
    // All suites come from one address, and those on the cluster share its counts.
    ...(given.BURROW_TRUST_PROXY === undefined && {
      BURROW_ADDRESS_GUESS_LIMIT: 'off',
      BURROW_REGISTRATION_LIMIT: '1000000/1s',
    }),
    ...given,
  };
}

/** Runs `burrow serve` as it ships. `preload` is a module to load into it first. */
export async function startService(
  given: Environment = {},
  { withClock = false, bin = BIN, preload = withClock ? MOVABLE_CLOCK : '' } = {},
): Promise<Service> {
  const environment = serviceEnvironment(scratchDirectory(), given);
  const child = spawnNode([...(preload ? ['--import', preload] : []), bin, 'serve'], environment, [
    'ignore',
    'pipe',
    'pipe',
    ...(withClock ? ['ipc'] : []),
  ]);
  const exited = once(child, 'close');
  const stderr = child.stderr!.toArray();
  const log: any[] = [];
  const url = await new Promise<string>((listening, failed) => {
    createInterface(child.stdout!).on('line', (line) => {
      log.push(JSON.parse(line));
      if (log.at(-1).url) listening(log.at(-1).url);
    });
    exited.then(async () => failed(new Error(`The service ended: ${await stderr}`)));
  });
  const service = new Service(url, child, log, environment, exited);
  atEnd(() => service.stop());
  return service;
}
