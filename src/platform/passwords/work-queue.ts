import { Problem } from '../common/problem.js';

export const overloaded = (): Problem =>
  new Problem('overloaded', 'Too many passwords are waiting to be checked');

export abstract class ConcurrencyLimiter {
  abstract readonly waiting: number;
  /** @param network Of the client that the task is for. */
  abstract run<Result>(task: () => Promise<Result>, network: string): Promise<Result>;
}

interface Waiter {
  start(): void;
  refuse(problem: Problem): void;
}

/**
 * Runs a few tasks at once, lets a bounded number wait, and refuses the rest. Each network has a line of its own. The
 * lines take turns, and the longest gives way when the room is full, so one client's flood holds up no other.
 */
export class WorkQueue implements ConcurrencyLimiter {
  waiting = 0;
  private running = 0;
  private readonly lines = new Map<string, Waiter[]>();

  constructor(
    private readonly concurrency: number,
    private readonly maxWaiting: number,
  ) {}

  async run<Result>(task: () => Promise<Result>, network: string): Promise<Result> {
    if (this.running < this.concurrency) this.running++;
    else await new Promise<void>((start, refuse) => this.join(network, { start, refuse }));

    try {
      return await task();
    } finally {
      this.startNext();
    }
  }

  private join(network: string, waiter: Waiter): void {
    const line = this.lines.get(network) ?? [];
    if (this.waiting < this.maxWaiting) this.waiting++;
    else if (!this.displaceFromLongerThan(line.length + 1)) throw overloaded();
    line.push(waiter);
    this.lines.set(network, line);
  }

  private displaceFromLongerThan(length: number): boolean {
    const longest = [...this.lines.values()].reduce((a, b) => (b.length > a.length ? b : a), []);
    if (longest.length <= length) return false;
    longest.pop()?.refuse(overloaded());
    return true;
  }

  private startNext(): void {
    const [first] = this.lines;
    if (first === undefined) {
      this.running--;
      return;
    }
    const [network, line] = first;
    this.lines.delete(network);
    line.shift()?.start();
    this.waiting--;
    if (line.length > 0) this.lines.set(network, line);
  }
}
