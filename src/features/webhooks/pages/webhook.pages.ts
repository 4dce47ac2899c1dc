import { Injectable } from '@nestjs/common';
import { actorOf } from '../../users/actors.js';
import type { TrustedCaller } from '../../users/caller.js';
import { WebhooksService, type WebhookState } from '../webhooks.service.js';
import { type Html, markup } from '../../../ui/html.js';
import type { PageRouter } from '../../../ui/router.js';
import { form } from '../../../ui/form.js';
import { badge, item, list, named, section, time } from '../../../ui/parts.js';
import type { Page, Visit } from '../../../ui/visit.js';
import { consolePage, facts } from '../../../ui/console-frame.js';

const PATH = '/admin/webhooks';

function statusOf(visit: Visit, { pausedAt, slowedUntil }: WebhookState): Html {
  if (pausedAt !== undefined)
    return markup`${badge('Paused', 'bad')} The receiver answered 410 Gone on ${time(visit, pausedAt)}. Its events are kept until you resume it.`;
  if (slowedUntil !== undefined)
    return markup`${badge('Slowed', 'warn')} The receiver is overloaded. Nothing is sent until ${time(visit, slowedUntil)}.`;
  return badge('Active', 'good');
}

function webhookSection(visit: Visit, state: WebhookState): Html {
  const { name, origin, types, backlog, failing, given_up, oldest_at, failed } = state;
  const isPaused = state.pausedAt !== undefined;
  const retry = (button: string, buttonLabel: string, id?: string): Html =>
    form(visit, { action: `${PATH}/retry`, button, buttonLabel, tone: 'plain', hidden: { name, id } });
  const details = facts([
    ['State', statusOf(visit, state)],
    ['Receiver', origin ? markup`<code>${origin}</code>` : 'None in the settings of this copy'],
    ['Events', types.includes('*') ? 'All' : types.join(', ')],
    ['Waiting', [backlog, oldest_at !== undefined && markup`, the oldest since ${time(visit, oldest_at)}`]],
    ['Failing', failing],
    ['Given up', given_up],
  ]);
  const failures = failed.map(({ id, event, failures: count, cause, due_at }) =>
    item(
      markup`${event.type} of ${named(event.user.login)}, ${time(visit, event.time)}`,
      markup`Attempt ${count} failed: ${cause}.${!isPaused && markup` The next is at ${time(visit, Math.max(due_at, state.slowedUntil ?? 0))}.`}`,
      !isPaused && retry('Send again', `Send again: ${event.type} of ${event.user.login}`, id),
    ),
  );
  const removal = { action: `${PATH}/remove`, button: `Remove ${name}, with its events`, hidden: { name } };
  return section(name, '', [
    details,
    isPaused && form(visit, { action: `${PATH}/resume`, button: `Resume ${name}`, hidden: { name } }),
    list(failures, 'Nothing is failing.'),
    failing > 1 && !isPaused && retry('Send all again', `Send all again to ${name}`),
    origin === undefined && form(visit, { ...removal, tone: 'danger' }),
  ]);
}

@Injectable()
export class WebhookPages {
  constructor(private readonly webhooks: WebhooksService) {}

  addTo(router: PageRouter<TrustedCaller>): void {
    const show = (visit: Visit): Promise<Page> => this.show(visit);
    router.get(PATH, show);
    router.form(`${PATH}/retry`, show, async (visit, caller) => {
      await this.webhooks.retry(
        visit.text('name'),
        visit.filled('id'),
        actorOf({ caller, origin: visit.origin }),
      );
      return visit.redirectTo(PATH, { done: 'retried' });
    });
    router.form(`${PATH}/resume`, show, async (visit, caller) => {
      await this.webhooks.resume(visit.text('name'), actorOf({ caller, origin: visit.origin }));
      return visit.redirectTo(PATH, { done: 'webhook_resumed' });
    });
    router.form(`${PATH}/remove`, show, async (visit, caller) => {
      await this.webhooks.remove(visit.text('name'), actorOf({ caller, origin: visit.origin }));
      return visit.redirectTo(PATH, { done: 'webhook_removed' });
    });
  }

  private async show(visit: Visit): Promise<Page> {
    const sections = (await this.webhooks.list()).map((state) => webhookSection(visit, state));
    const none = markup`<p class="quiet">There are none. <code>BURROW_WEBHOOK_&lt;NAME&gt;_URL</code> and <code>_SECRET</code> add one.</p>`;
    return consolePage(visit, 'Webhooks', 'Webhooks', sections.length > 0 ? markup`${sections}` : none);
  }
}
