import { Injectable } from '@nestjs/common';
import type { ApiRequest } from '../../api/access.js';
import type { Webhook, WebhookList } from '../../api/generated/replies.js';
import type { WebhooksHandlers } from '../../api/generated/webhooks.controller.js';
import { EVENT_TYPES } from '../../platform/config/webhooks.js';
import { actorOfRequest } from '../users/actors.js';
import { WebhooksService, type WebhookState } from './webhooks.service.js';

const dateOf = (time: number | undefined): Date | null => (time === undefined ? null : new Date(time));

function webhookReply(state: WebhookState): Webhook {
  const { name, types, backlog, failing, given_up, oldest_at, failed } = state;
  return {
    name,
    events: types.includes('*') ? EVENT_TYPES : types,
    backlog,
    failing,
    givenUp: given_up,
    oldestAt: dateOf(oldest_at),
    pausedAt: dateOf(state.pausedAt),
    slowedUntil: dateOf(state.slowedUntil),
    failures: failed.map(({ id, event, failures, cause, due_at }) => ({
      id,
      type: event.type,
      login: event.user.login,
      timestamp: new Date(event.time),
      attempts: failures,
      cause,
      nextAttemptAt: new Date(due_at),
    })),
  };
}

@Injectable()
export class WebhookRoutes implements WebhooksHandlers {
  constructor(private readonly webhooks: WebhooksService) {}

  async listWebhooks(): Promise<WebhookList> {
    return { items: (await this.webhooks.list()).map(webhookReply) };
  }

  async retryWebhook({ name, id }: { name: string; id?: string }, request: ApiRequest): Promise<void> {
    await this.webhooks.retry(name, id, actorOfRequest(request));
  }

  resumeWebhook({ name }: { name: string }, request: ApiRequest): Promise<void> {
    return this.webhooks.resume(name, actorOfRequest(request));
  }

  removeWebhook({ name }: { name: string }, request: ApiRequest): Promise<void> {
    return this.webhooks.remove(name, actorOfRequest(request));
  }
}
