import { Injectable } from '@nestjs/common';
import { invalidField, Problem } from '../../../platform/common/problem.js';
import { hasMoreCodePointsThan } from '../../../platform/common/text.js';
import type { Actor } from '../../../platform/events/catalogue.js';
import { StatusRepository } from '../../../platform/store/status.repository.js';
import { CLUSTER_PAGE } from '../../../ui/console-frame.js';
import type { PageRouter } from '../../../ui/router.js';
import type { Page, Visit } from '../../../ui/visit.js';
import { UsersRepository } from '../../users/users.repository.js';
import { isUuid } from '../../users/uuid.js';
import { UserSearch } from '../user-search.js';
import { clusterPage, storeDownPage } from './cluster-view.js';
import { ConsoleGate } from './console-gate.js';
import { COUNTS_UP_TO, userFiltersIn, type UserList, usersPage } from './users-view.js';

const PAGE_SIZE = 25;
const MAX_TEXT_LENGTH = 254;

/** The list of users, and the cluster. */
@Injectable()
export class ConsolePages {
  constructor(
    private readonly search: UserSearch,
    private readonly users: UsersRepository,
    private readonly status: StatusRepository,
    private readonly gate: ConsoleGate,
  ) {}

  addTo(router: PageRouter<undefined>): void {
    router
      .behind(this.gate.requiring('users.read'))
      .get('/admin', (visit, { actor }) => this.listUsers(visit, actor));
    router
      .behind(this.gate.requiring('console.open'))
      .get('/admin/', (visit) => visit.redirectTo('/admin', Object.fromEntries(visit.query)));
    router.behind(this.gate.requiring('cluster.read')).get(CLUSTER_PAGE, (visit) => this.showCluster(visit));
  }

  private async showCluster(visit: Visit): Promise<Page> {
    try {
      return clusterPage(visit, ...(await Promise.all([this.status.shardReports(), this.status.health()])));
    } catch (problem) {
      if (!(problem instanceof Problem && problem.status === 503)) throw problem;
      visit.failure = { problem, path: '', isShown: true };
      return storeDownPage(visit, problem);
    }
  }

  private async listUsers(visit: Visit, actor: Actor): Promise<Page> {
    try {
      return usersPage(visit, await this.find(visit, actor));
    } catch (problem) {
      if (!(problem instanceof Problem) || problem.status === 503) throw problem;
      visit.failure = { problem, path: '' };
      return usersPage(visit, undefined);
    }
  }

  private async find(visit: Visit, actor: Actor): Promise<UserList> {
    const { q, state, ...others } = userFiltersIn(visit);
    if (hasMoreCodePointsThan(q ?? '', MAX_TEXT_LENGTH))
      throw invalidField('q', `must have at most ${MAX_TEXT_LENGTH} characters`);
    const cursor = visit.optional('cursor');
    const filter = {
      ...others,
      ...(q !== undefined && isUuid(q) ? { uuid: q } : { q }),
      disabled: state === undefined ? undefined : state === 'disabled',
      cursor,
      limit: PAGE_SIZE,
      total: true,
    };
    const page = await this.search.page(filter, actor, { mayMissShards: true, countsUpTo: COUNTS_UP_TO });

    // Whoever has or had this very login or address comes first.
    const isPlain = q !== undefined && [state, cursor, ...Object.values(others)].every((each) => !each);
    const named = isPlain && page.missingShards.length === 0 ? await this.users.findByAnyName(q) : undefined;
    if (named === undefined) return page;
    const users = page.users.filter(({ uuid }) => uuid !== named.uuid);
    const isExtra = users.length === page.users.length && page.nextCursor === null;
    return { ...page, named, users, total: (page.total ?? 0) + Number(isExtra) };
  }
}
