import { UsageError } from './errors.js';
import { type Address, parseAddress } from './net/address.js';
import { type Dialer, dialSocket } from './net/dial.js';

interface Limits {
  /** One attempt to dial a node, read its greeting and sign in. */
  attemptTimeoutMs: number;
  /** All that `connect` may take. */
  connectTimeoutMs: number;
  /** Further attempts at each node before `connect` gives up. */
  connectRetries: number;
  /** A request, with any wait for a connection. */
  requestTimeoutMs: number;
  /** A connection that answers nothing for this long, pings included, is dropped and made anew. */
  silenceTimeoutMs: number;
  reconnectMinDelayMs: number;
  reconnectMaxDelayMs: number;
  /** Unanswered requests on one connection. Further ones wait in the queue. */
  maxInFlight: number;
  /** The queue's size. Past it, requests fail at once. */
  maxQueueBytes: number;
  maxReplyBytes: number;
}

export interface ConnectOptions extends Partial<Limits> {
  /** Each is `host[:port]`, `[ipv6][:port]` or `unix/:path`. */
  nodes: readonly string[];
  /** Without one, the client is `guest`. */
  username?: string;
  password?: string;
}

export interface RequestOptions {
  timeoutMs?: number;
}

export interface ResolvedOptions extends Limits {
  addresses: Address[];
  username: string | undefined;
  password: string;
  dial: Dialer;
}

const DEFAULT_LIMITS: Limits = {
  attemptTimeoutMs: 3000,
  connectTimeoutMs: 10_000,
  connectRetries: 3,
  requestTimeoutMs: 10_000,
  silenceTimeoutMs: 15_000,
  reconnectMinDelayMs: 50,
  reconnectMaxDelayMs: 2000,
  maxInFlight: 8192,
  maxQueueBytes: 64 * 1024 * 1024,
  maxReplyBytes: 256 * 1024 * 1024,
};

export function resolveOptions(options: ConnectOptions): ResolvedOptions {
  if (options.nodes.length === 0) throw new UsageError('nodes must name at least one node');
  const limits = { ...DEFAULT_LIMITS };
  for (const name of Object.keys(limits) as (keyof Limits)[]) limits[name] = options[name] ?? limits[name];
  return {
    ...limits,
    addresses: options.nodes.map(parseAddress),
    username: options.username,
    password: options.password ?? '',
    dial: dialSocket,
  };
}
