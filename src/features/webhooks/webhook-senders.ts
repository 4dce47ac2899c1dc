import { Inject, Injectable } from '@nestjs/common';
import { Counter, Registry } from 'prom-client';
import { Clock } from '../../platform/common/clock.js';
import { LOG, type Log } from '../../platform/common/log.js';
import { Config } from '../../platform/config/config.js';
import { SERVICE } from '../../platform/events/catalogue.js';
import { Events } from '../../platform/events/events.js';
import { WebhookSender, type SenderListener } from './webhook-sender.js';
import { WebhooksRepository } from './webhooks.repository.js';

const COMPLAINT_INTERVAL_MS = 10_000;

/** A sender for each webhook in this copy's settings, and what is told of their work. */
@Injectable()
export class WebhookSenders {
  private readonly senders: WebhookSender[];
  private readonly counter: Counter<'webhook' | 'outcome'>;

  constructor(
    repository: WebhooksRepository,
    clock: Clock,
    registry: Registry,
    private readonly events: Events,
    @Inject(LOG) private readonly log: Log,
    config: Config,
  ) {
    this.counter = new Counter({
      name: 'burrow_webhook_events_total',
      help: 'Events that were delivered or given up, and attempts that failed',
      labelNames: ['webhook', 'outcome'],
      registers: [registry],
    });
    this.senders = config
      .get('webhooks')
      .map((each) => new WebhookSender(each, repository, clock, this.listenerFor(each.name)));
  }

  async start(): Promise<void> {
    await Promise.all(this.senders.map((sender) => sender.start()));
  }

  async stop(patienceMs: number): Promise<void> {
    await Promise.all(this.senders.map((sender) => sender.stop(patienceMs)));
  }

  private listenerFor(webhook: string): SenderListener {
    for (const outcome of ['delivered', 'failed', 'given_up']) this.counter.inc({ webhook, outcome }, 0);
    let complainedAt = -Infinity;
    return {
      onAttempt: ({ id }, failure) => {
        this.counter.inc({ webhook, outcome: failure ? 'failed' : 'delivered' });
        if (failure === undefined || performance.now() - complainedAt < COMPLAINT_INTERVAL_MS) return;
        complainedAt = performance.now();
        this.log.warn(
          { webhook, event: id, cause: failure.cause },
          'A webhook fails, and will be tried again',
        );
      },
      onPaused: () => {
        this.log.error({ webhook }, 'A webhook answered 410, and is paused until an operator resumes it');
        this.events.emit('webhook.paused', SERVICE, { webhook });
      },
      onGivenUp: (count) => {
        this.counter.inc({ webhook, outcome: 'given_up' }, count);
        this.events.emit('webhook.given_up', SERVICE, { webhook, count });
      },
    };
  }
}
