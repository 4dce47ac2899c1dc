import { type Client, decodeValue, TarantoolError } from '../../tarantool/index.js';
import type { RefusalReply } from './outcome.js';

// A router gives up on a shard's reads after a second. The rest of the time is for the calls alone.
const MAX_READ_MS = 2500;

export type Answer<Result> = [result: Result, refusal?: RefusalReply];

/** Which calls of one turn of the event loop travel together, and how many at most. */
export interface Gathering {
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

interface Line {
  items: unknown[][];
  settlers: ((answer: Answer<unknown> | Promise<Answer<unknown>>) => void)[];
  hasTurnEnd: boolean;
}

const isWrite = (item: unknown[] | undefined): boolean => item?.[2] !== undefined;

/** Sends many calls of a procedure as one. Nothing is kept from one to the next, so each answer is as fresh as alone. */
export class Batches {
  private readonly lines = new Map<string, Line | undefined>();

  constructor(
    private readonly client: Client,
    private readonly gathering: Gathering,
    private readonly timeoutMs: number,
  ) {}

  call<Result>(name: string, item: unknown[], timeoutMs: number): Promise<Answer<Result>> {
    const line = timeoutMs === this.timeoutMs ? this.lineOf(name) : undefined;
    if (line === undefined) return this.client.call(name, item, { timeoutMs });
    // The turn's end comes before the next wait for input, so a lone call loses no time.
    if (!line.hasTurnEnd) setImmediate(() => this.endTurn(name, line));
    line.hasTurnEnd = true;
    return new Promise<Answer<unknown>>((settle) => {
      line.settlers.push(settle);
      if (line.items.push(item) === this.gathering.size) this.flush(name, line);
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

  private lineOf(name: string): Line | undefined {
    if (!this.lines.has(name))
      this.lines.set(
        name,
        this.gathering.includes(name) ? { items: [], settlers: [], hasTurnEnd: false } : undefined,
      );
    return this.lines.get(name);
  }

  private endTurn(name: string, line: Line): void {
    line.hasTurnEnd = false;
    if (line.items.length > 0) this.flush(name, line);
  }

  private flush(name: string, line: Line): void {
    const [{ items, settlers }, sentAt] = [line, performance.now()];
    [line.items, line.settlers] = [[], []];
    const tell = (place: number, answer: Answer<unknown> | false): void =>
      settlers[place]?.(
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
