import { Injectable } from '@nestjs/common';
import { isProblem } from '../../../platform/common/problem.js';
import { ConsoleGate } from '../../admin/pages/console-gate.js';
import { WebhooksService, type WebhookState } from '../webhooks.service.js';
import { type Content, type Html, markup } from '../../../ui/html.js';
import type { PageRouter } from '../../../ui/router.js';
import { form } from '../../../ui/form.js';
import { badge, item, list, named, section, time } from '../../../ui/parts.js';
import type { Outcome, Page, Visit } from '../../../ui/visit.js';
import { askFirst, confirmationPage, consolePage, facts } from '../../../ui/console-frame.js';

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
  const mayWrite = visit.staff?.may('webhooks.write');
  const retry = (button: string, buttonLabel: string, id?: string): Content =>
    mayWrite &&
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
  const removal = askFirst(visit, `${PATH}/remove?name=${encodeURIComponent(name)}`, `Remove ${name}`);
  return section(name, '', [
    details,
    isPaused &&
      mayWrite &&
      form(visit, { action: `${PATH}/resume`, button: `Resume ${name}`, hidden: { name } }),
    list(failures, 'Nothing is failing.'),
    failing > 1 && !isPaused && retry('Send all again', `Send all again to ${name}`),
    origin === undefined && mayWrite && markup`<div class="actions">${removal}</div>`,
  ]);
}

@Injectable()
export class WebhookPages {
  constructor(
    private readonly webhooks: WebhooksService,
    private readonly gate: ConsoleGate,
  ) {}

  addTo(router: PageRouter<undefined>): void {
    const show = (visit: Visit): Promise<Page> => this.show(visit);
    const writing = router.behind(this.gate.requiring('webhooks.write'));
    const backWith = (visit: Visit, done: string): Outcome => visit.redirectTo(PATH, { done });
    router.behind(this.gate.requiring('webhooks.read')).get(PATH, show);
    writing.formOverShards(
      `${PATH}/retry`,
      show,
      (visit, { actor }) => this.webhooks.retry(visit.text('name'), visit.filled('id'), actor),
      (visit, count) => backWith(visit, count === 0 ? 'nothing_to_send' : 'retried'),
    );
    writing.formOverShards(
      `${PATH}/resume`,
      show,
      (visit, { actor }) => this.webhooks.resume(visit.text('name'), actor),
      (visit) => backWith(visit, 'webhook_resumed'),
    );
    writing.formOverShards(
      `${PATH}/remove`,
      (visit) => this.confirmRemoval(visit),
      (visit, { actor }) =>
        this.webhooks.remove(visit.text('name'), actor).catch((error: unknown) => {
          // Another tab may have removed it.
          if (!isProblem(error, 'not_found')) throw error;
        }),
      (visit) => backWith(visit, 'webhook_removed'),
    );
  }

  private async confirmRemoval(visit: Visit): Promise<Page> {
    const { name, backlog } = await this.webhooks.get(visit.optional('name') ?? '');
    const events = backlog === 1 ? 'the 1 event that waits' : `the ${backlog} events that wait`;
    return confirmationPage(visit, `${PATH}/remove`, name, {
      button: 'Remove webhook',
      warning: `will lose ${events} for it, and get no more. This cannot be undone.`,
      hidden: { name },
    });
  }

  private async show(visit: Visit): Promise<Page> {
    const sections = (await this.webhooks.list()).map((state) => webhookSection(visit, state));
    const none = markup`<p class="quiet">There are none. <code>BURROW_WEBHOOK_&lt;NAME&gt;_URL</code> and <code>_SECRET</code> add one.</p>`;
    return consolePage(visit, 'Webhooks', 'Webhooks', sections.length > 0 ? markup`${sections}` : none);
  }
}
