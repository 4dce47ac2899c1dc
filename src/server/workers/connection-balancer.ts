import type { ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { createServer, type Socket } from 'node:net';
import type { Settings } from '../../platform/config/settings.js';
import { listen } from '../http/listen.js';

const MAX_WAITING = 10_000;

/**
 * Holds the port, and hands each connection to the next worker that is free to take one. Node's own cluster would close
 * the port with the last worker, and leave a connection hanging that was on its way to one that died.
 */
export class ConnectionBalancer {
  private readonly server = createServer({ pauseOnConnect: true }, (socket) => this.accept(socket));
  private readonly waiting: Socket[] = [];
  private readonly free = new Set<ChildProcess>();
  private readonly onTheirWay = new Map<ChildProcess, Socket>();

  open(settings: Settings): Promise<string> {
    return listen(settings, this.server, (options) => once(this.server.listen(options), 'listening'));
  }

  /** The worker has started, or has taken its last connection. */
  offer(worker: ChildProcess): void {
    this.onTheirWay.get(worker)?.destroy();
    this.onTheirWay.delete(worker);
    this.free.add(worker);
    this.distribute();
  }

  /** A worker says that it has a connection before it reads from it, so another can take one that was on its way. */
  forget(worker: ChildProcess): void {
    const socket = this.onTheirWay.get(worker);
    this.onTheirWay.delete(worker);
    this.free.delete(worker);
    if (socket && this.server.listening) this.waiting.unshift(socket);
    else socket?.destroy();
    this.distribute();
  }

  close(): void {
    this.server.close();
    for (const socket of this.waiting.splice(0)) socket.destroy();
  }

  private accept(socket: Socket): void {
    if (this.waiting.length >= MAX_WAITING) socket.destroy();
    else this.waiting.push(socket.on('error', () => undefined));
    this.distribute();
  }

  private distribute(): void {
    for (const worker of this.free) {
      const socket = this.waiting.shift();
      if (socket === undefined) return;
      this.free.delete(worker);
      this.onTheirWay.set(worker, socket);
      worker.send({ kind: 'connection' }, socket, { keepOpen: true }, () => undefined);
    }
  }
}
