import { EventEmitter } from 'node:events';
import { Dispatcher } from './net/dispatcher.js';
import { waitForFirstConnection } from './net/first-connection.js';
import { Pool, type PoolEvents } from './net/pool.js';
import { type ConnectOptions, type RequestOptions, type ResolvedOptions, resolveOptions } from './options.js';
import type { Reply } from './protocol/reply.js';
import { callFrame, evalFrame, PING_FRAME } from './protocol/requests.js';

const readData = (reply: Reply): unknown[] => reply.data;

/** A client of one or more equal nodes. It starts connecting at once, and reconnects until it is closed. */
export class Client extends EventEmitter<PoolEvents> {
  private readonly options: ResolvedOptions;
  private readonly pool: Pool;
  private readonly dispatcher: Dispatcher;
  private closing: Promise<void> | undefined;

  constructor(options: ConnectOptions) {
    super();
    this.options = resolveOptions(options);
    this.pool = new Pool(this.options)
      .on('connect', (node) => this.emit('connect', node))
      .on('disconnect', (node, reason) => this.emit('disconnect', node, reason))
      .on('connectFailed', (node, error) => this.emit('connectFailed', node, error));
    this.dispatcher = new Dispatcher(this.pool, this.options);
  }

  get isConnected(): boolean {
    return this.pool.isConnected;
  }

  /** Waits until some node is connected. When it gives up, the client goes on trying. */
  async ready(): Promise<void> {
    if (!this.isConnected) await waitForFirstConnection(this.pool, this.options);
  }

  ping(options?: RequestOptions): Promise<void> {
    return this.dispatcher.submit(
      () => PING_FRAME,
      () => undefined,
      options,
    );
  }

  /** Calls a stored function, and resolves to all that it returned. */
  call<Results extends unknown[] = unknown[]>(
    name: string,
    args: readonly unknown[] = [],
    options?: RequestOptions,
  ): Promise<Results> {
    return this.dispatcher.submit(() => callFrame(name, args), readData, options) as Promise<Results>;
  }

  /** Runs Lua, which finds the arguments in `...`, and resolves to all that it returned. */
  eval<Results extends unknown[] = unknown[]>(
    source: string,
    args: readonly unknown[] = [],
    options?: RequestOptions,
  ): Promise<Results> {
    return this.dispatcher.submit(() => evalFrame(source, args), readData, options) as Promise<Results>;
  }

  /** Refuses new requests, lets those under way end, and disconnects. */
  close(): Promise<void> {
    return (this.closing ??= this.dispatcher.drain().then(() => this.pool.close()));
  }
}

/** Resolves to a client once one of the nodes has accepted it. */
export async function connect(options: ConnectOptions): Promise<Client> {
  const client = new Client(options);
  try {
    await client.ready();
  } catch (error) {
    await client.close();
    throw error;
  }
  return client;
}
