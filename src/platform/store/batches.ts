import { type Client, decodeValue, TarantoolError } from '../../tarantool/index.js';
import type { RefusalReply } from './outcome.js';

// A router gives up on a shard's reads after a second. The rest of the time is for the calls alone.
const MAX_READ_MS = 2500;

export type Answer<Result> = [result: Result, refusal?: RefusalReply];

/** Which calls of one turn of the event loop travel together, and how many at most. */
export interface BatchPolicy {
  size: number;
  includes(procedure: string): boolean;
}

type Answers = (Answer<unknown> | false)[];

interface Part {
  /** Packed by a storage, so that the router need not read them. */
  answers: Answers | Buffer;
  /** From 1. Without them, the answers are in the order of the items. */
  places?: number[];
}

interface PendingBatch {
  items: unknown[][];
  resolvers: ((answer: Answer<unknown> | Promise<Answer<unknown>>) => void)[];
  hasTurnEnd: boolean;
}

const isWrite = (item: unknown[] | undefined): boolean => item?.[2] !== undefined;

/** Sends many calls of a procedure as one. Nothing is kept from one to the next, so each answer is as fresh as alone. */
export class Batches {
  private readonly pending = new Map<string, PendingBatch | undefined>();

  constructor(
    private readonly client: Client,
    private readonly batchPolicy: BatchPolicy,
    private readonly timeoutMs: number,
  ) {}

  call<Result>(name: string, item: unknown[], timeoutMs: number): Promise<Answer<Result>> {
    const batch = timeoutMs === this.timeoutMs ? this.batchOf(name) : undefined;
    if (batch === undefined) return this.client.call(name, item, { timeoutMs });
    // The turn's end comes before the next wait for input, so a lone call loses no time.
    if (!batch.hasTurnEnd) setImmediate(() => this.endTurn(name, batch));
    batch.hasTurnEnd = true;
    return new Promise<Answer<unknown>>((settle) => {
      batch.resolvers.push(settle);
      if (batch.items.push(item) === this.batchPolicy.size) this.flush(name, batch);
    }) as Promise<Answer<Result>>;
  }

  /** Tells of each item once, as soon as its shard has answered. False means that it was not run. */
  async send(
    name: string,
    items: unknown[][],
    tell: (place: number, answer: Answer<unknown> | false) => void,
  ): Promise<void> {
    const isTold = new Uint8Array(items.length);
    const take = (part: unknown): void => {
      const { answers, places } = part as Part;
      (Array.isArray(answers) ? answers : (decodeValue(answers) as Answers)).forEach((answer, at) => {
        const place = places ? Number(places[at]) - 1 : at;
        if (isTold[place] === 0) tell(place, answer);
        isTold[place] = 1;
      });
    };
    let rest: Answer<unknown> | false = false;
    try {
      const timeoutMs = isWrite(items[0]) ? this.timeoutMs : Math.min(this.timeoutMs / 2, MAX_READ_MS);
      const [last] = await this.client.call<[Part | null]>('call_each', [{ name, items }], {
        timeoutMs,
        onPush: take,
      });
      if (last) take(last);
    } catch (error) {
      if (isWrite(items[0]) && error instanceof TarantoolError && error.outcome !== 'not_sent')
        rest = [null, { code: 'unavailable', message: error.message, maybe_applied: true }];
    }
    isTold.forEach((told, place) => told || tell(place, rest));
  }

  private batchOf(name: string): PendingBatch | undefined {
    if (!this.pending.has(name))
      this.pending.set(
        name,
        this.batchPolicy.includes(name) ? { items: [], resolvers: [], hasTurnEnd: false } : undefined,
      );
    return this.pending.get(name);
  }

  private endTurn(name: string, batch: PendingBatch): void {
    batch.hasTurnEnd = false;
    if (batch.items.length > 0) this.flush(name, batch);
  }

  private flush(name: string, batch: PendingBatch): void {
    const { items, resolvers } = batch;
    const sentAt = performance.now();
    [batch.items, batch.resolvers] = [[], []];
    const tell = (place: number, answer: Answer<unknown> | false): void =>
      resolvers[place]?.(
        answer ||
          this.client.call<Answer<unknown>>(name, items[place], {
            timeoutMs: Math.max(1, Math.ceil(sentAt + this.timeoutMs - performance.now())),
          }),
      );
    if (items.length > 1) void this.send(name, items, tell);
    else items.forEach((_, place) => tell(place, false));
    this.client.flush();
  }
}
