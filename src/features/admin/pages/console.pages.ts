import { Injectable } from '@nestjs/common';
import { type AdminAction, AdminService } from '../admin.service.js';
import { UserSearch } from '../user-search.js';
import { Problem } from '../../../platform/common/problem.js';
import { ProviderDirectory } from '../../social/provider-directory.js';
import { actorOf } from '../../users/actors.js';
import type { TrustedCaller } from '../../users/caller.js';
import { UsersService } from '../../users/users.service.js';
import { StatusRepository } from '../../../platform/store/status.repository.js';
import type { PageRouter } from '../../../ui/router.js';
import type { Outcome, Page, Visit } from '../../../ui/visit.js';
import { clusterPage } from './cluster-view.js';
import { userPath } from '../../../ui/console-frame.js';
import { confirmationPage, DESTRUCTIVE, resetLinkPage, userPage } from './user-view.js';
import { type Search, SEARCH_KINDS, usersPage } from './users-view.js';

const PAGE_SIZE = 25;
const ACTIONS: Record<string, AdminAction> = {
  disable: 'disable',
  enable: 'enable',
  unlock: 'unlock',
  invite: 'invite',
  'end-sessions': 'endSessions',
};

@Injectable()
export class ConsolePages {
  constructor(
    private readonly admin: AdminService,
    private readonly search: UserSearch,
    private readonly users: UsersService,
    private readonly providers: ProviderDirectory,
    private readonly status: StatusRepository,
  ) {}

  addTo(router: PageRouter<TrustedCaller>): void {
    const onUser = (
      action: string,
      act: (visit: Visit, login: string, caller: TrustedCaller) => Promise<Outcome>,
    ): void =>
      router.form(
        `/admin/users/:login/${action}`,
        (visit, caller) => this.pageBefore(action, visit, caller),
        (visit, caller) => act(visit, visit.parameter('login'), caller),
      );

    router.get('/admin', (visit, caller) => this.listUsers(visit, caller));
    router.get('/admin/', (visit) => visit.redirectTo('/admin'));
    router.get('/admin/cluster', async (visit) =>
      clusterPage(visit, ...(await Promise.all([this.status.shardReports(), this.status.health()]))),
    );
    router.get('/admin/users/:login', (visit, caller) => this.showUser(visit, caller));
    for (const [name, action] of Object.entries(ACTIONS)) {
      onUser(name, async (visit, login, caller) => {
        await this.admin.act(action, login, actorOf({ caller, origin: visit.origin }));
        return visit.redirectTo(userPath(login), { done: name });
      });
    }
    onUser('reset-link', async (visit, login, caller) =>
      resetLinkPage(
        visit,
        login,
        await this.admin.makeResetLink(login, actorOf({ caller, origin: visit.origin })),
      ),
    );
    onUser('unlink', async (visit, login, caller) => {
      await this.admin.unlink(login, visit.text('provider'), actorOf({ caller, origin: visit.origin }));
      return visit.redirectTo(userPath(login), { done: 'unlinked' });
    });
    onUser('remove-factors', async (visit, login, caller) => {
      await this.admin.removeFactors(login, actorOf({ caller, origin: visit.origin }));
      return visit.redirectTo(userPath(login), { done: 'remove-factors' });
    });
    onUser('delete', async (visit, login, caller) => {
      await this.users.delete({ login, caller, origin: visit.origin }, undefined);
      return visit.redirectTo('/admin', { done: 'deleted' });
    });
  }

  private async listUsers(visit: Visit, caller: TrustedCaller): Promise<Page> {
    const by = (Object.keys(SEARCH_KINDS).find((kind) => kind === visit.optional('by')) ??
      'prefix') as Search['by'];
    const state = ['active', 'disabled'].find((each) => each === visit.optional('state'));
    const search = {
      by,
      state,
      q: visit.optional('q')?.trim() || undefined,
      cursor: visit.optional('cursor'),
    };
    try {
      const filter = {
        [by]: search.q,
        disabled: state === undefined ? undefined : state === 'disabled',
        cursor: search.cursor,
        limit: PAGE_SIZE,
      };
      return usersPage(
        visit,
        search,
        await this.search.page(filter, actorOf({ caller, origin: visit.origin })),
      );
    } catch (problem) {
      if (!(problem instanceof Problem)) throw problem;
      // With its navigation, as the picture of the cluster is what an outage calls for.
      visit.failure = { problem, path: '', isShown: problem.errors !== undefined };
      return usersPage(visit, search, undefined);
    }
  }

  private async showUser(visit: Visit, caller: TrustedCaller): Promise<Page> {
    const inspection = await this.admin.inspect(
      visit.parameter('login'),
      actorOf({ caller, origin: visit.origin }),
    );
    return userPage(visit, inspection, (name) => this.providers.labelOf(name));
  }

  private async pageBefore(action: string, visit: Visit, caller: TrustedCaller): Promise<Page> {
    if (!(action in DESTRUCTIVE)) return this.showUser(visit, caller);
    return confirmationPage(
      visit,
      (await this.users.get(visit.parameter('login'))).login,
      action as keyof typeof DESTRUCTIVE,
    );
  }
}
