import { EventEmitter } from 'node:events';
import { CrudSpace } from './crud/crud-space.js';
import { ClosedError } from './errors.js';
import { Discovery, type DiscoveryEvents } from './net/discovery.js';
import { Dispatcher } from './net/dispatcher.js';
import { waitForFirstConnection } from './net/first-connection.js';
import { Pool, type PoolEvents } from './net/pool.js';
import { type ConnectOptions, type ResolvedOptions, resolveOptions } from './options.js';
import { overlay } from './overlay.js';
import { callFrame, evalFrame, PING_FRAME } from './protocol/requests.js';
import type { RequestOptions } from './retry.js';
import type { AnyRow } from './space/space-api.js';
import { Space } from './space/space.js';
import { Sql } from './sql/sql.js';
import { parseUrl } from './url.js';

export type ClientEvents = PoolEvents & DiscoveryEvents;

/** A client of one or more equal nodes. It starts connecting at once, and reconnects until it is closed. */
export class Client extends EventEmitter<ClientEvents> {
  readonly sql: Sql;

  private readonly options: ResolvedOptions;
  private readonly pool: Pool;
  private readonly dispatcher: Dispatcher;
  private readonly discovery: Discovery | undefined;
  private readonly crudSpaces = new Map<string, CrudSpace<object>>();
  private closing: Promise<void> | undefined;

  /** @param target Options, or a URL to which `overrides` may add. */
  constructor(target: ConnectOptions | string, overrides?: Partial<ConnectOptions>) {
    super();
    this.options = resolveOptions(
      overlay<ConnectOptions>(typeof target === 'string' ? parseUrl(target) : target, overrides),
    );
    this.pool = new Pool(this.options)
      .on('connect', (node) => this.emit('connect', node))
      .on('disconnect', (node, reason) => this.emit('disconnect', node, reason))
      .on('connectFailed', (node, error) => this.emit('connectFailed', node, error));
    this.dispatcher = new Dispatcher(this.pool, this.options);
    this.sql = new Sql(this.dispatcher);
    this.discovery =
      this.options.discovery &&
      new Discovery(this.pool, this.options, this.options.discovery, {
        call: (name, args, options) => this.call(name, args, { ...options, idempotent: true }),
        onNodes: (nodes) => this.emit('nodes', nodes),
        onFailure: (error) => this.emit('discoveryFailed', error),
      });
  }

  get nodes(): { address: string; isConnected: boolean }[] {
    return this.pool.peers.map(({ name, connection }) => ({
      address: name,
      isConnected: connection?.isOpen ?? false,
    }));
  }

  get isConnected(): boolean {
    return this.pool.isConnected;
  }

  /** Waits until some node is connected. When it gives up, the client goes on trying. */
  async ready(): Promise<void> {
    if (this.closing) throw new ClosedError('The client is closed', 'not_sent');
    if (!this.isConnected) await waitForFirstConnection(this.pool, this.options);
  }

  async ping(options?: RequestOptions): Promise<void> {
    await this.dispatcher.request(() => PING_FRAME, options);
  }

  /** Calls a stored function, and resolves to all that it returned. */
  call<Results extends unknown[] = unknown[]>(
    name: string,
    args: readonly unknown[] = [],
    options?: RequestOptions,
  ): Promise<Results> {
    return this.dispatcher.request(() => callFrame(name, args), options) as Promise<Results>;
  }

  /** Runs Lua, which finds the arguments in `...`, and resolves to all that it returned. */
  eval<Results extends unknown[] = unknown[]>(
    source: string,
    args: readonly unknown[] = [],
    options?: RequestOptions,
  ): Promise<Results> {
    return this.dispatcher.request(() => evalFrame(source, args), options) as Promise<Results>;
  }

  space<Row extends object = AnyRow>(name: string): Space<Row> {
    return new Space(this.dispatcher, name);
  }

  /** A sharded space, when the nodes are routers that run the crud rock. */
  crud<Row extends object = AnyRow>(name: string): CrudSpace<Row> {
    const space =
      this.crudSpaces.get(name) ??
      new CrudSpace<object>(this.dispatcher, name, this.options.requestTimeoutMs);
    this.crudSpaces.set(name, space);
    return space as unknown as CrudSpace<Row>;
  }

  /** Refuses new requests, lets those under way end, and disconnects. */
  close(): Promise<void> {
    return (this.closing ??= Promise.all([this.discovery?.stop(), this.dispatcher.drain()]).then(() =>
      this.pool.close(),
    ));
  }
}

/** Resolves to a client once one of the nodes has accepted it. */
export async function connect(
  target: ConnectOptions | string,
  overrides?: Partial<ConnectOptions>,
): Promise<Client> {
  const client = new Client(target, overrides);
  try {
    await client.ready();
  } catch (error) {
    await client.close();
    throw error;
  }
  return client;
}
