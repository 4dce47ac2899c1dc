import type { ConnectionOptions as TlsOptions } from 'node:tls';
import { UsageError } from './errors.js';
import { type Address, parseAddress } from './net/address.js';
import { type Dialer, dialSocket, tlsDialer } from './net/dial.js';
import type { DiscoveryOptions } from './net/discovery.js';
import { overlay } from './overlay.js';
import { checkedSignal, DEFAULT_RETRY_POLICY, type RetryPolicy } from './retry.js';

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
  /** `true`, or the options of `tls.connect`. */
  tls?: boolean | TlsOptions;
  /** Opens the streams in place of TCP, Unix sockets and TLS. */
  dial?: Dialer;
  retry?: Partial<RetryPolicy>;
  discovery?: DiscoveryOptions;
  /** Gives up the wait for the first connection. */
  signal?: AbortSignal;
}

export interface ResolvedOptions extends Limits {
  addresses: Address[];
  username: string | undefined;
  password: string;
  dial: Dialer;
  retry: RetryPolicy;
  signal: AbortSignal | undefined;
  discovery: Required<DiscoveryOptions> | undefined;
}

export const DEFAULT_LIMITS: Limits = {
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

const OTHER_OPTIONS = ['nodes', 'username', 'password', 'tls', 'dial', 'retry', 'discovery', 'signal'];
const DEFAULT_DISCOVERY_INTERVAL_MS = 60_000;
// Node fires a longer timer at once.
export const MAX_TIMER_MS = 2 ** 31 - 1;

function checkedLimit(name: string, value: unknown): number {
  const minimum = name === 'connectRetries' ? 0 : 1;
  if (typeof value !== 'number' || !(value >= minimum))
    throw new UsageError(`${name} must be a number of at least ${minimum}`);
  return name.endsWith('Ms') ? Math.min(value, MAX_TIMER_MS) : value;
}

export function resolveOptions(options: ConnectOptions): ResolvedOptions {
  const { nodes, username, password, tls, dial, discovery } = options;
  const unknown = Object.keys(options).find(
    (name) => !OTHER_OPTIONS.includes(name) && !(name in DEFAULT_LIMITS),
  );
  if (unknown !== undefined) {
    throw new UsageError(
      `There is no option ${unknown}; there are ${[...OTHER_OPTIONS, ...Object.keys(DEFAULT_LIMITS)].join(', ')}`,
    );
  }
  if (!Array.isArray(nodes) || nodes.length === 0)
    throw new UsageError('nodes must be a list of at least one node');
  if (![username, password].every((text) => typeof (text ?? '') === 'string'))
    throw new UsageError('username and password must be strings');
  if (password && username === undefined) throw new UsageError('A password needs a username');
  if (tls && dial) throw new UsageError('A dialler of your own must do TLS itself; leave out tls');

  const limits = { ...DEFAULT_LIMITS };
  for (const name of Object.keys(limits) as (keyof Limits)[])
    limits[name] = checkedLimit(name, options[name] ?? limits[name]);
  return {
    ...limits,
    addresses: nodes.map(parseAddress),
    username,
    password: password ?? '',
    signal: checkedSignal(options.signal),
    dial: dial ?? (tls ? tlsDialer(tls === true ? {} : tls) : dialSocket),
    retry: overlay(DEFAULT_RETRY_POLICY, options.retry),
    discovery: discovery && {
      function: discovery.function,
      intervalMs: checkedLimit('discovery.intervalMs', discovery.intervalMs ?? DEFAULT_DISCOVERY_INTERVAL_MS),
    },
  };
}
