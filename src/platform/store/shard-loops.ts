import { setTimeout as sleep } from 'node:timers/promises';

const LOOK_INTERVAL_MS = 3000;
const FIRST_LOOK_INTERVAL_MS = 200;

interface Loop {
  ending: AbortController;
  ended: Promise<void>;
}

/** Runs a loop for each shard, so that none waits for another. It follows the shards that come and go. */
export class ShardLoops {
  private readonly loops = new Map<string, Loop>();
  private readonly stopping = new AbortController();

  /** @param listShards Gives none in an outage. */
  constructor(
    private readonly listShards: () => Promise<{ name: string }[]>,
    private readonly loop: (shard: string, signal: AbortSignal) => Promise<void>,
  ) {}

  get size(): number {
    return this.loops.size;
  }

  /** Resolves after the first look for shards. */
  async start(): Promise<void> {
    await this.look();
    void this.keepLooking();
  }

  async stop(): Promise<void> {
    this.stopping.abort();
    for (const { ending } of this.loops.values()) ending.abort();
    await Promise.all([...this.loops.values()].map(({ ended }) => ended));
  }

  private async keepLooking(): Promise<void> {
    const { signal } = this.stopping;
    for (;;) {
      const interval = this.loops.size > 0 ? LOOK_INTERVAL_MS : FIRST_LOOK_INTERVAL_MS;
      await sleep(interval, undefined, { signal }).catch(() => undefined);
      if (signal.aborted) return;
      await this.look();
    }
  }

  private async look(): Promise<void> {
    const names = (await this.listShards()).map(({ name }) => name);
    if (names.length === 0 || this.stopping.signal.aborted) return;
    for (const [name, { ending }] of this.loops) {
      if (names.includes(name)) continue;
      ending.abort();
      this.loops.delete(name);
    }
    for (const name of names.filter((each) => !this.loops.has(each))) {
      const ending = new AbortController();
      this.loops.set(name, { ending, ended: this.loop(name, ending.signal) });
    }
  }
}
