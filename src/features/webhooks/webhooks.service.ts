import { Injectable } from '@nestjs/common';
import { Clock } from '../../platform/common/clock.js';
import { Problem } from '../../platform/common/problem.js';
import { Config } from '../../platform/config/config.js';
import { foldWebhookName } from '../../platform/config/webhooks.js';
import type { Actor } from '../../platform/events/catalogue.js';
import { Events } from '../../platform/events/events.js';
import { pausedAt, slowedUntil, sumBacklogs } from '../../platform/store/backlogs.js';
import type { Backlog } from '../../platform/store/reports.js';
import { StatusRepository } from '../../platform/store/status.repository.js';
import { type Delivery, WebhooksRepository } from './webhooks.repository.js';

const SHOWN_FAILURES = 20;
// Another copy that still has the webhook would keep its removal going for ever.
const MAX_LATECOMERS = 10_000;

export interface WebhookState extends Backlog {
  /** Of its URL, whose rest may be secret. None if this copy's settings lack the webhook. */
  origin?: string;
  pausedAt?: number;
  slowedUntil?: number;
  /** The newest. */
  failed: Delivery[];
}

/** What an operator sees of the webhooks, and does to them. */
@Injectable()
export class WebhooksService {
  constructor(
    private readonly repository: WebhooksRepository,
    private readonly status: StatusRepository,
    private readonly events: Events,
    private readonly clock: Clock,
    private readonly config: Config,
  ) {}

  async list(): Promise<WebhookState[]> {
    const states = sumBacklogs(await this.status.shardStats()).map(async (backlog) => {
      const query = { webhook: backlog.name, limit: SHOWN_FAILURES };
      const failed = (await this.repository.listFailed(query)).flat();
      failed.sort((a, b) => b.event.time - a.event.time);
      return {
        ...backlog,
        origin: this.originOf(backlog.name),
        pausedAt: pausedAt(backlog),
        slowedUntil: slowedUntil(backlog, this.clock.now()),
        failed: failed.slice(0, SHOWN_FAILURES),
      };
    });
    return Promise.all(states);
  }

  /**
   * Also ends a pause or a slowdown of the webhook, in which nothing could be sent.
   * Gives how many events that were.
   * @param id Of one event. Without it, all that have failed are sent again now.
   */
  async retry(name: string, id: string | undefined, actor: Actor): Promise<number> {
    const state = await this.get(name);
    const { name: webhook, failing, backlog } = state;
    const args = { webhook, id, now: this.clock.now() };
    // Those that fail again meanwhile must not keep it going.
    const count = await this.repeat(() => this.repository.hasten(args), id ? 1 : failing);
    if (pausedAt(state) === undefined) this.events.emit('webhook.retried', actor, { webhook, count });
    else this.events.emit('webhook.resumed', actor, { webhook, count: backlog });
    return count;
  }

  /** Does nothing to a webhook that is not paused, so a repeat is harmless. */
  async resume(name: string, actor: Actor): Promise<void> {
    if (pausedAt(await this.get(name)) !== undefined) await this.retry(name, undefined, actor);
  }

  async remove(name: string, actor: Actor): Promise<void> {
    const { name: webhook, backlog: count } = await this.get(name);
    if (this.originOf(webhook) !== undefined)
      throw new Problem(
        'webhook_in_use',
        'Take the webhook out of the settings of every copy of the service first',
      );
    await this.repeat(() => this.repository.unsubscribe({ webhook }), count + MAX_LATECOMERS);
    this.events.emit('webhook.removed', actor, { webhook, count });
  }

  async get(typed: string): Promise<Backlog> {
    const name = foldWebhookName(typed);
    const backlog = sumBacklogs(await this.status.shardStats()).find((each) => each.name === name);
    if (backlog === undefined) throw new Problem('not_found', 'No webhook has this name');
    return backlog;
  }

  private originOf(name: string): string | undefined {
    return this.config.get('webhooks').find((each) => each.name === name)?.url.origin;
  }

  /** A shard does only so much in one call. */
  private async repeat(call: () => Promise<{ count: number }[]>, enough: number): Promise<number> {
    for (let total = 0; ;) {
      const count = (await call()).reduce((sum, result) => sum + result.count, 0);
      if ((total += count) >= enough || count === 0) return total;
    }
  }
}
