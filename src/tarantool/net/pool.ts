import { EventEmitter } from 'node:events';
import type { TarantoolError } from '../errors.js';
import type { ResolvedOptions } from '../options.js';
import { type Address, formatAddress } from './address.js';
import type { Connection } from './connection.js';
import { Peer, type PeerListener } from './peer.js';

export interface PoolEvents {
  connect: [node: string];
  disconnect: [node: string, reason: TarantoolError];
  connectFailed: [node: string, error: TarantoolError];
}

/** The nodes of a client, taken in turn. */
export class Pool extends EventEmitter<PoolEvents> {
  /** Called when a connection may be able to take more requests. */
  onRoom: () => void = () => undefined;
  peers: readonly Peer[] = [];

  private turn = 0;
  private readonly retiring = new Set<Promise<void>>();

  private readonly listener: PeerListener = {
    onConnect: (peer, connection) => {
      connection.onRoom = () => this.onRoom();
      this.onRoom();
      this.emit('connect', peer.name);
    },
    onDisconnect: (peer, reason) => this.emit('disconnect', peer.name, reason),
    onFailedAttempt: (peer, error) => this.emit('connectFailed', peer.name, error),
  };

  constructor(private readonly options: ResolvedOptions) {
    super();
    this.setNodes(options.addresses);
  }

  get isConnected(): boolean {
    return this.peers.some((peer) => peer.connection?.isOpen);
  }

  /** Why the nodes that are down are down. */
  get failures(): TarantoolError[] {
    return this.peers.flatMap((peer) => peer.lastError ?? []);
  }

  /** The next connection that can take a request, if there is one. */
  pick(): Connection | undefined {
    for (let left = this.peers.length; left > 0; left--) {
      this.turn = (this.turn + 1) % this.peers.length;
      const connection = this.peers[this.turn]?.connection;
      if (connection?.hasRoom) return connection;
    }
    return undefined;
  }

  /** Connects to the new nodes. Those left out take no more requests, and finish the ones they have. */
  setNodes(addresses: readonly Address[]): void {
    const wanted = new Map(addresses.map((address) => [formatAddress(address), address]));
    const current = new Map(this.peers.map((peer) => [peer.name, peer]));
    this.peers = Array.from(
      wanted,
      ([name, address]) => current.get(name) ?? new Peer(address, this.options, this.listener),
    );
    for (const peer of current.values()) {
      if (wanted.has(peer.name)) continue;
      const retired = peer.retire().finally(() => this.retiring.delete(retired));
      this.retiring.add(retired);
    }
  }

  async close(): Promise<void> {
    this.setNodes([]);
    await Promise.all(this.retiring);
  }
}
