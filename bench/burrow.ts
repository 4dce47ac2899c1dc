import { execFileSync } from 'node:child_process';
import { hash, randomInt, randomUUID } from 'node:crypto';
import { appendFileSync, cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseEnv } from 'node:util';
import type { ClusterStatus, InstanceStatus } from '../src/operations/launch/cluster/status.js';
import { hashToken } from '../src/features/sessions/token.js';
import { TransferRepository } from '../src/operations/transfer/transfer.repository.js';
import { ALL_CALLS, Store } from '../src/platform/store/store.js';
import { connect, type ConnectOptions, mpcrc32 } from '../src/tarantool/index.js';
import { atEnd, BURROW, CLEAN_ENVIRONMENT, scratchDirectory, type Server, startServer } from './servers.js';
import type { Request, Traffic } from './wrk.js';
import * as argon2 from '@node-rs/argon2';
import pMap from 'p-map';

export const PASSWORD = 'correct horse battery';
export const DEFAULT_COST = { memoryCost: 19_456, timeCost: 2, parallelism: 1 };
export const PROFILE = { name: 'Ada Lovelace', locale: 'en-GB', newsletter: true };
// More than a round can send, so that a large store is not read through a small window.
const MAX_REQUESTS = 250_000;
const WRITES_AT_ONCE = 1000;

export const loginOf = (number: number): string => `user-${number}`;

/** Derived from the number, so that a million need not be kept. */
export function tokenOf(number: number): string {
  return `bur_${mpcrc32(loginOf(number)).toString(16).padStart(8, '0')}${hash('sha256', String(number), 'base64url')}`;
}

function runClusterCommand(bin: string, cwd: string, ...args: string[]): string {
  return execFileSync(process.execPath, [bin, 'cluster', ...args], {
    cwd,
    env: CLEAN_ENVIRONMENT,
    encoding: 'utf8',
  });
}

/** The built service with its default settings, but for the flags that it is given. */
export class Burrow {
  private users = 0;

  private constructor(
    readonly server: Server,
    readonly store: Store,
    readonly directory: string,
    private readonly bin: string,
  ) {}

  static async embedded(flags: string[] = [], bin = BURROW, envFile = ''): Promise<Burrow> {
    const directory = scratchDirectory();
    writeFileSync(join(directory, '.env'), envFile);
    const server = await startServer(process.execPath, [bin, 'serve', '--port=0', ...flags], directory);
    const password = readFileSync(join(directory, 'data/store/password'), 'utf8').trim();
    return Burrow.attach(server, directory, bin, {
      nodes: [join(directory, 'data/store/store.sock')],
      password,
    });
  }

  /** @param instanceOptions Lines for the section of instances.yml that applies to every instance. */
  static async onCluster(
    portOffset: number,
    instanceOptions = '',
    bin = BURROW,
    envFile = '',
  ): Promise<Burrow> {
    const directory = scratchDirectory();
    writeFileSync(join(directory, '.env'), envFile);
    for (const name of ['instances.yml', 'replicasets.yml', 'failover.yml'])
      cpSync(join('cluster', name), join(directory, name));
    if (instanceOptions)
      appendFileSync(join(directory, 'instances.yml'), `\ndefault:\n  ${instanceOptions}\n`);
    atEnd(() => runClusterCommand(bin, directory, 'down'));
    runClusterCommand(
      bin,
      directory,
      'up',
      `--cluster-port-offset=${portOffset}`,
      `--cluster-topology=${directory}`,
    );
    const server = await startServer(
      process.execPath,
      [bin, 'serve', '--port=0', '--local-cluster'],
      directory,
    );
    const settings = parseEnv(readFileSync(join(directory, 'data/cluster.env'), 'utf8'));
    return Burrow.attach(server, directory, bin, {
      nodes: settings.BURROW_TARANTOOL_NODES?.split(',') ?? [],
      password: settings.BURROW_TARANTOOL_PASSWORD,
    });
  }

  private static async attach(
    server: Server,
    directory: string,
    bin: string,
    login: ConnectOptions,
  ): Promise<Burrow> {
    const client = await connect({ ...login, username: 'burrow' });
    atEnd(() => client.close());
    return new Burrow(server, new Store(client, 20_000, ALL_CALLS), directory, bin);
  }

  get storePid(): number {
    return Number(/"pid":(\d+)[^\n]*The embedded store is up/.exec(this.server.output)?.[1]);
  }

  instances(): InstanceStatus[] {
    return (JSON.parse(runClusterCommand(this.bin, this.directory, 'status', '--json')) as ClusterStatus)
      .instances;
  }

  /** Writes users with one session each straight to the store, as hashing a million passwords would take hours. */
  async addUsers(count: number, rowsOf?: (uuid: string) => object): Promise<this> {
    const [password_hash, now] = [await argon2.hash(PASSWORD, DEFAULT_COST), Date.now()];
    const session = {
      created_at: now,
      expires_at: now + 86_400_000,
      address: '203.0.113.100',
      user_agent: 'Mozilla/5.0 '.repeat(10),
    };
    const constants = {
      password_hash,
      password_version: 1,
      email_verified: false,
      profile: JSON.stringify(PROFILE),
      created_at: now,
      updated_at: now,
      version: 1,
      networks: ['127.0.0.1'],
    };
    const addUser = async (): Promise<void> => {
      const number = this.users++;
      const [key, token_hash] = [loginOf(number), hashToken(tokenOf(number))];
      const sessions = [{ ...session, id: randomUUID(), token_hash }];
      const uuid = randomUUID();
      await repository.restoreUser({
        ...constants,
        key,
        login: key,
        uuid,
        ...rowsOf?.(uuid),
        email: `${key}@example.com`,
        sessions,
      });
    };
    const repository = new TransferRepository(this.store);
    await pMap(Array(count).keys(), addUser, { concurrency: WRITES_AT_ONCE });
    return this;
  }

  reads(): Traffic {
    return this.traffic('"Ada Lovelace"', (number) => ({
      path: `/${loginOf(number)}`,
      header: `Authorization: Bearer ${tokenOf(number)}`,
    }));
  }

  calls(name: string, expected: string, body = '{}'): Traffic {
    return this.traffic(expected, (number) => ({
      method: 'POST',
      path: `/v1/procedures/${name}`,
      header: `Authorization: Bearer ${tokenOf(number)}`,
      body,
    }));
  }

  patches(): Traffic {
    return this.traffic('"visits"', (number) => ({
      method: 'PATCH',
      path: `/${loginOf(number)}`,
      header: `Authorization: Bearer ${tokenOf(number)}`,
      body: JSON.stringify({ profile: { visits: randomInt(1e9) } }),
    }));
  }

  signIns(connections: number): Traffic {
    const signIn = (number: number): Request => ({
      method: 'POST',
      path: '/login',
      body: JSON.stringify({ login: loginOf(number), password: PASSWORD }),
    });
    return { ...this.traffic('"authToken"', signIn), connections };
  }

  private traffic(expected: string, requestFor: (number: number) => Request): Traffic {
    const length = Math.min(10 * this.users, MAX_REQUESTS);
    return {
      url: this.server.address,
      expected,
      requests: () => Array.from({ length }, () => requestFor(randomInt(this.users))),
    };
  }
}
