import { setTimeout as sleep } from 'node:timers/promises';
import type { Clock } from '../../platform/common/clock.js';
import type { WebhookSettings } from '../../platform/config/webhooks.js';
import type { Subscription } from '../../platform/store/reports.js';
import { ShardLoops } from '../../platform/store/shard-loops.js';
import type { ShardAnswer } from '../../platform/store/store.js';
import { MAX_PAUSE_MS, Throttle } from './throttle.js';
import { type Failure, Receiver } from './receiver.js';
import {
  type Delivery,
  type DeliveryOutcome,
  type Exchanged,
  WebhooksRepository,
} from './webhooks.repository.js';

const POLL_MS = 200;
// Lets the outcomes of a moment share a write.
const COALESCING_MS = 2;
// For the calls to the store around an attempt.
const LEASE_MARGIN_MS = 5000;
const FIRST_PAUSE_MS = 1000;
// The rest of the attempts are kept free, so that a live event need not wait for an import's.
const BULK_SHARE = 0.75;
// As Standard Webhooks has them.
const GONE = 410;
const OVERLOADED = [429, 502, 504];

export interface SenderListener {
  onAttempt(delivery: Delivery, failure: Failure | undefined): void;
  onGivenUp(count: number): void;
  onPaused(): void;
}

/** The work on one shard's events. */
interface Lane {
  shard: string;
  sending: Map<Promise<void>, Delivery>;
  outcomes: DeliveryOutcome[];
  wakeUp: AbortController;
  isUp: boolean;
}

function pauseAfter({ failures }: Delivery, { waitMs = 0 }: Failure): number {
  // Events that failed together should not all come back together.
  const own = FIRST_PAUSE_MS * 2 ** Math.min(failures, 20) * (1 + Math.random() / 5);
  return Math.round(Math.min(Math.max(own, waitMs), MAX_PAUSE_MS));
}

/** Delivers one webhook's events. It leases only as many as it can send at once, so a lease never runs out in a queue. */
export class WebhookSender {
  private readonly receiver: Receiver;
  private readonly subscription: Subscription;
  private readonly throttle = new Throttle();
  private readonly lanes = new Set<Lane>();
  private readonly loops = new ShardLoops(
    () => this.exchange({ outcomes: [], limit: 0 }),
    (shard, signal) => this.serve(shard, signal),
  );
  private patienceMs = 0;

  constructor(
    private readonly settings: WebhookSettings,
    private readonly repository: WebhooksRepository,
    private readonly clock: Clock,
    private readonly listener: SenderListener,
  ) {
    this.receiver = new Receiver(settings);
    this.subscription = {
      name: settings.name,
      types: settings.events,
      set_at: clock.now(),
      holds: this.throttle.holds,
    };
  }

  /** Resolves once the shards that are up know of the webhook. Each later call tells them again. */
  start(): Promise<void> {
    return this.loops.start();
  }

  /** An attempt that outlasts the patience is made again by the next copy. */
  async stop(patienceMs: number): Promise<void> {
    this.patienceMs = patienceMs;
    await this.loops.stop();
    this.receiver.close();
  }

  private async serve(shard: string, signal: AbortSignal): Promise<void> {
    const lane: Lane = { shard, sending: new Map(), outcomes: [], wakeUp: new AbortController(), isUp: true };
    signal.addEventListener('abort', () => lane.wakeUp.abort(null));
    this.lanes.add(lane);
    // The other lanes begin in the same turn, and must count for the shares.
    await Promise.resolve();
    while (!signal.aborted) {
      lane.wakeUp = new AbortController();
      await this.visit(lane, Math.ceil(this.throttle.atOnce / this.countLanesUp()));
      await sleep(POLL_MS, undefined, { signal: lane.wakeUp.signal }).catch(() => sleep(COALESCING_MS));
    }
    this.lanes.delete(lane);
    await Promise.race([Promise.all(lane.sending.keys()), sleep(this.patienceMs, undefined, { ref: false })]);
    if (lane.outcomes.length > 0) await this.visit(lane, 0);
  }

  private countLanesUp(): number {
    return Math.max([...this.lanes].filter(({ isUp }) => isUp).length, 1);
  }

  /** @param atOnce This lane's share of the attempts. */
  private async visit(lane: Lane, atOnce: number): Promise<void> {
    const { shard, sending } = lane;
    const outcomes = lane.outcomes.splice(0);
    const bulk = [...sending.values()].filter(({ is_bulk }) => is_bulk).length;
    const answers = await this.exchange({
      shard,
      outcomes,
      limit: Math.max(0, atOnce - sending.size),
      bulk_limit: Math.max(0, Math.max(1, Math.floor(atOnce * BULK_SHARE)) - bulk),
    });
    lane.isUp = answers.some(({ name, result }) => name === shard && result !== undefined);
    if (!lane.isUp) lane.outcomes.push(...outcomes);
    for (const delivery of answers.flatMap(({ result }) => result?.leased ?? [])) {
      const attempt = this.attempt(delivery).then((outcome) => {
        sending.delete(attempt);
        lane.outcomes.push(outcome);
        lane.wakeUp.abort(null);
      });
      sending.set(attempt, delivery);
    }
  }

  /** With every shard, unless one is named. */
  private async exchange(request: {
    shard?: string;
    outcomes: DeliveryOutcome[];
    limit: number;
    bulk_limit?: number;
  }): Promise<ShardAnswer<Exchanged>[]> {
    if (!this.repository.isConnected) return [];
    const now = this.clock.now();
    const lease_until = now + this.settings.timeout + LEASE_MARGIN_MS;
    // An outage of the store is logged where it is noticed first.
    const answers = await this.repository
      .exchange({ ...request, subscription: this.subscription, now, lease_until })
      .catch(() => []);
    for (const { result } of answers) {
      if (result?.given_up) this.listener.onGivenUp(result.given_up);
      this.throttle.adopt(result?.holds ?? {});
    }
    return answers;
  }

  private async attempt(delivery: Delivery): Promise<DeliveryOutcome> {
    const sentAt = this.clock.now();
    const failure = await this.receiver.send(delivery);
    const now = this.clock.now();
    this.listener.onAttempt(delivery, failure);
    if (failure === undefined) this.throttle.onSuccess(sentAt);
    else if (OVERLOADED.includes(failure.status ?? 0)) this.throttle.onOverload(sentAt, now, failure.waitMs);
    else if (failure.status === GONE && this.throttle.onGone(sentAt)) this.listener.onPaused();
    return { id: delivery.id, cause: failure?.cause, due_at: failure && now + pauseAfter(delivery, failure) };
  }
}
