import { Injectable } from '@nestjs/common';
import { invalidField, Problem } from '../../../platform/common/problem.js';
import { consolePage, shardsMissing } from '../../../ui/console-frame.js';
import { type Filter, filterForm, filtersIn, pager } from '../../../ui/filters.js';
import { markup } from '../../../ui/html.js';
import { buttonLink } from '../../../ui/parts.js';
import type { PageRouter } from '../../../ui/router.js';
import type { Page, Visit } from '../../../ui/visit.js';
import { ConsoleGate } from '../../admin/pages/console-gate.js';
import { UserGate } from '../../sessions/pages/user-gate.js';
import type { UserRecord } from '../../users/user-record.js';
import { UsersRepository } from '../../users/users.repository.js';
import { isUuid } from '../../users/uuid.js';
import { type EventPageRecords, HistoryService } from '../history.service.js';
import { HISTORY_PAGE, historyForStaff, historyForUser } from './history-view.js';
import { TYPE_CHOICES } from './type-choices.js';

const PAGE_SIZE = 50;

const FILTERS: Filter[] = [
  { name: 'user', label: 'About', hint: 'Login, UUID' },
  { name: 'actor', label: 'By', hint: 'Login, client id' },
  { name: 'type', label: 'Type', choices: TYPE_CHOICES },
  { name: 'after', label: 'From the day', isDay: true },
  { name: 'before', label: 'Before the day', isDay: true },
];

@Injectable()
export class HistoryPages {
  constructor(
    private readonly history: HistoryService,
    private readonly users: UsersRepository,
    private readonly consoleGate: ConsoleGate,
    private readonly userGate: UserGate,
  ) {}

  addTo(router: PageRouter<undefined>): void {
    router
      .behind(this.consoleGate.requiring('events.read'))
      .get(HISTORY_PAGE, (visit) => this.showAll(visit));
    router
      .behind(this.userGate)
      .get('/account/history', (visit, { caller }) => this.showOwn(visit, caller.user));
  }

  private async showAll(visit: Visit): Promise<Page> {
    const filters = filtersIn(visit, FILTERS);
    const cursor = visit.optional('cursor');
    const page = await this.find(filters, cursor).catch((problem: unknown) => {
      if (!(problem instanceof Problem) || problem.status === 503) throw problem;
      visit.failure = { problem, path: '' };
      return undefined;
    });
    const linkTo = (to?: string): string => visit.href(HISTORY_PAGE, { ...filters, cursor: to });
    const results =
      page &&
      markup`${shardsMissing(visit, page.missingShards)}<div class="card">${historyForStaff(visit, page.events, true)}</div>
${pager([cursor && linkTo(), 'Newest'], [page.nextCursor && linkTo(page.nextCursor), 'Older'])}`;
    const body = markup`${filterForm(visit, { action: HISTORY_PAGE, button: 'Show', filters: FILTERS })}${results}`;
    return consolePage(visit, 'History', 'History', body);
  }

  private async find({ user, ...filters }: NodeJS.Dict<string>, cursor?: string): Promise<EventPageRecords> {
    const uuid = user === undefined || isUuid(user) ? user : (await this.users.findByAnyName(user))?.uuid;
    if (user !== undefined && uuid === undefined)
      throw invalidField('user', "is nobody's login. A deleted user is found by their UUID");
    return this.history.list({ ...filters, user: uuid, cursor, limit: PAGE_SIZE });
  }

  private async showOwn(visit: Visit, user: UserRecord): Promise<Page> {
    const cursor = visit.optional('cursor');
    const { events, nextCursor } = await this.history.listOwn(user, { cursor, limit: PAGE_SIZE });
    const linkTo = (to?: string): string => visit.href('/account/history', { cursor: to });
    const links = pager(
      [cursor && linkTo(), visit.say('history.newest')],
      [nextCursor && linkTo(nextCursor), visit.say('history.older')],
    );
    return {
      title: visit.say('history.title'),
      layout: 'wide',
      navigation: buttonLink(visit.href('/account'), visit.say('account.title')),
      body: markup`<p class="lead">${visit.say('history.about')}</p><div class="card">${historyForUser(visit, events)}</div>${links}`,
    };
  }
}
