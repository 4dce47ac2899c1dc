import { setTimeout as sleep } from 'node:timers/promises';
import { messageOf, UsageError } from '../errors.js';
import type { ResolvedOptions } from '../options.js';
import { type Address, formatAddress, parseAddress } from './address.js';
import type { Pool } from './pool.js';

const CONNECT_POLL_MS = 10;

export interface DiscoveryOptions {
  /** A stored function that returns the nodes as `host[:port]` strings. */
  function: string;
  intervalMs?: number;
}

export interface DiscoveryEvents {
  nodes: [nodes: string[]];
  discoveryFailed: [error: Error];
}

interface Host {
  call(name: string, args: unknown[], options: { signal: AbortSignal }): Promise<unknown[]>;
  onNodes(nodes: string[]): void;
  onFailure(error: Error): void;
}

/** The function may return a list, or the strings themselves. */
function parseAnswer(results: unknown[]): Address[] {
  const nodes: unknown[] = Array.isArray(results[0]) ? results[0] : results;
  if (nodes.length === 0) throw new UsageError('it returned no nodes');
  return nodes.map((node) => {
    const address = typeof node === 'string' ? parseAddress(node) : undefined;
    if (address === undefined || 'path' in address)
      throw new UsageError('it returned something other than host[:port]');
    return address;
  });
}

/** Keeps the pool's nodes as the stored function lists them, until it is stopped. */
export class Discovery {
  private readonly stopping = new AbortController();
  private readonly running: Promise<void>;
  private current: Address[];

  constructor(
    private readonly pool: Pool,
    private readonly options: ResolvedOptions,
    private readonly discovery: Required<DiscoveryOptions>,
    private readonly host: Host,
  ) {
    this.current = options.addresses;
    this.running = this.run();
  }

  async stop(): Promise<void> {
    this.stopping.abort();
    await this.running;
  }

  private async run(): Promise<void> {
    const { signal } = this.stopping;
    while (!signal.aborted) {
      await this.refresh(signal).catch((cause: unknown) => {
        const message = `Discovery through ${this.discovery.function} changed nothing: ${messageOf(cause)}`;
        if (!signal.aborted) this.host.onFailure(new Error(message, { cause }));
      });
      await sleep(this.discovery.intervalMs, undefined, { signal }).catch(() => undefined);
    }
  }

  private async refresh(signal: AbortSignal): Promise<void> {
    // If every listed node has gone, the ones that the client started with may know where to.
    if (!this.pool.isConnected) this.pool.setNodes([...this.current, ...this.options.addresses]);
    const listed = parseAnswer(await this.host.call(this.discovery.function, [], { signal }));
    const names = [...new Set(listed.map(formatAddress))];
    const before = this.current.map(formatAddress);
    try {
      // The old nodes stay until a new one answers, so a list of dead addresses cannot strand the client.
      this.pool.setNodes([...this.pool.peers.map(({ address }) => address), ...listed]);
      await this.waitForAny(names, signal);
      this.current = listed;
    } finally {
      this.pool.setNodes(this.current);
    }
    if (new Set(before).size !== names.length || names.some((name) => !before.includes(name)))
      this.host.onNodes(names);
  }

  private async waitForAny(names: string[], signal: AbortSignal): Promise<void> {
    const deadline = performance.now() + this.options.attemptTimeoutMs;
    while (!this.pool.peers.some(({ name, connection }) => connection?.isOpen && names.includes(name))) {
      if (performance.now() > deadline) throw new Error(`none of ${names.join(', ')} answers`);
      await sleep(CONNECT_POLL_MS, undefined, { signal });
    }
  }
}
