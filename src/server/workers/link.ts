import type { Server, Socket } from 'node:net';
import type { Registry } from 'prom-client';
import { overloaded, type ConcurrencyLimiter } from '../../platform/passwords/work-queue.js';
import type { Samples, WorkerMetrics } from '../http/metrics.js';
import type { FromWorker, ToWorker } from './messages.js';

/** A worker's side of what the processes share: the port, the audit log, the bound on hashing, and the metrics. */
export class WorkerLink implements ConcurrencyLimiter, WorkerMetrics {
  waiting = 0;
  private registry: Registry | undefined;
  private readonly questions = new Map<number, (answer: ToWorker) => void>();
  private readonly auditLines: string[] = [];
  private lastId = 0;

  private readonly sockets = new Set<Socket>();
  private server: Server | undefined;

  constructor(private readonly url: string) {
    process.on('message', (message: ToWorker, socket?: Socket) => void this.receive(message, socket));
    // The first process was killed.
    process.on('disconnect', () => process.exit(1));
    // That may have happened while this one was loading.
    if (!process.connected) process.exit(1);
  }

  /** In place of listening. Gives the URL of the port. */
  serve(server: Server): string {
    this.server = server;
    // From this on, Node times its connections out, and can close them.
    server.emit('listening');
    void this.send({ kind: 'takes_connection' });
    return this.url;
  }

  async drain(): Promise<void> {
    this.server = undefined;
    await Promise.all(
      Array.from(this.sockets, (socket) => new Promise((closed) => socket.once('close', closed))),
    );
  }

  reportFrom(registry: Registry): void {
    this.registry = registry;
  }

  private send(message: FromWorker): Promise<unknown> {
    return new Promise((sent) => process.send?.(message, undefined, undefined, sent));
  }

  readonly audit = {
    push: (line: string): void => {
      if (this.auditLines.push(line) === 1) process.nextTick(() => this.audit.close());
    },
    reopen: (): void => undefined,
    close: async (): Promise<void> => {
      await this.send({ kind: 'audit', lines: this.auditLines.splice(0) });
    },
  };

  async run<Result>(task: () => Promise<Result>, network: string): Promise<Result> {
    const id = ++this.lastId;
    this.waiting++;
    const answer = await this.ask({ kind: 'wants_turn', id, network });
    this.waiting--;
    if (answer.kind !== 'turn' || !answer.isGranted) throw overloaded();
    return task().finally(() => void this.send({ kind: 'ends_turn', id }));
  }

  async gather(): Promise<Samples> {
    const answer = await this.ask({ kind: 'wants_metrics', id: ++this.lastId });
    return answer.kind === 'metrics' ? answer.samples : [];
  }

  private ask(question: FromWorker & { id: number }): Promise<ToWorker> {
    void this.send(question);
    return new Promise((resolve) => this.questions.set(question.id, resolve));
  }

  private take(socket: Socket | undefined): void {
    if (this.server === undefined) return;
    if (socket !== undefined) {
      // As an HTTP server's own connections are.
      socket.allowHalfOpen = true;
      this.sockets.add(socket.setNoDelay(true).once('close', () => this.sockets.delete(socket)));
      this.server.emit('connection', socket);
    }
    void this.send({ kind: 'takes_connection' });
  }

  private async receive(message: ToWorker, socket?: Socket): Promise<void> {
    if (message.kind === 'connection') {
      this.take(socket);
      return;
    }
    if (message.kind === 'ping') {
      await this.send({ kind: 'pong' });
      return;
    }
    const { kind, id } = message;
    if (kind === 'tell_metrics') {
      await this.send({ kind: 'own_metrics', id, samples: (await this.registry?.getMetricsAsJSON()) ?? [] });
      return;
    }
    this.questions.get(id)?.(message);
    this.questions.delete(id);
  }
}
