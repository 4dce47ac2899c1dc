import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { resolve } from 'node:path';
import { createInterface } from 'node:readline';
import { connect, type ConnectOptions } from '../../src/tarantool/index.js';
import { atEnd, scratchDirectory } from './scratch.js';

export const LOGIN = { username: 'app', password: 'secret' };

/** A plain Tarantool with a user who may do everything. */
export class Tarantool {
  process!: ChildProcess;
  private readonly directory = scratchDirectory();

  private constructor(public uri: string) {}

  static async start(listen = '127.0.0.1:0') {
    const server = new Tarantool(listen);
    atEnd(() => server.kill());
    await server.restart();
    return server;
  }

  async restart() {
    this.process = spawn('tarantool', [resolve('test/support/plain-server.lua'), this.uri], {
      cwd: this.directory,
      env: { PATH: process.env.PATH },
      stdio: ['ignore', 'pipe', 'ignore'],
    });
    [this.uri] = await once(createInterface(this.process.stdout!), 'line');
  }

  async kill() {
    if (this.process.kill('SIGKILL')) await once(this.process, 'exit');
  }

  connect(options: Partial<ConnectOptions> = {}) {
    return connectForTest({ nodes: [this.uri], ...options });
  }
}

export async function connectForTest(options: ConnectOptions) {
  const client = await connect({ ...LOGIN, ...options });
  atEnd(() => client.close());
  return client;
}
