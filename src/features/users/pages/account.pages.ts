import { Injectable } from '@nestjs/common';
import { AdminService } from '../../admin/admin.service.js';
import { detailsReply } from '../../admin/details-reply.js';
import { serializeUserDetails } from '../../../api/generated/replies.js';
import { FactorsService } from '../../factors/factors.service.js';
import { GrantsService } from '../../openid/grants.service.js';
import { VerificationService } from '../../recovery/verification.service.js';
import { SessionsService } from '../../sessions/sessions.service.js';
import { ProviderDirectory } from '../../social/provider-directory.js';
import { userActor } from '../actors.js';
import type { Target } from '../reauthentication.js';
import { UsersService } from '../users.service.js';
import { markup } from '../../../ui/html.js';
import { leave, signOutPage } from '../../sessions/pages/sign-out.js';
import type { PageRouter } from '../../../ui/router.js';
import { UserGate } from '../../sessions/pages/user-gate.js';
import { type Account, accountPage, sensitiveForm } from './account-view.js';
import { links, named } from '../../../ui/parts.js';
import { profilePatchOf } from './profile-form.js';
import type { Page, Visit } from '../../../ui/visit.js';

const targetOf = ({ origin }: Visit, { caller }: Account): Target => ({
  login: caller.user.login,
  caller,
  origin,
});
const unlessChanged = (visit: Visit, account: Account): Target => ({
  ...targetOf(visit, account),
  revisions: [visit.text('revision')],
});

@Injectable()
export class AccountPages {
  constructor(
    private readonly users: UsersService,
    private readonly sessions: SessionsService,
    private readonly verification: VerificationService,
    private readonly providers: ProviderDirectory,
    private readonly factors: FactorsService,
    private readonly grants: GrantsService,
    private readonly gate: UserGate,
    private readonly admin: AdminService,
  ) {}

  addTo(open: PageRouter<undefined>): void {
    const router = open.behind(this.gate);
    const show = (visit: Visit, account: Account): Promise<Page> => this.show(visit, account);
    const onAccountPage = (
      name: string,
      done: string,
      change: (visit: Visit, account: Account) => Promise<unknown>,
    ): void =>
      router.form(`/account/${name}`, show, change, (visit) => visit.redirectTo('/account', { done }));

    router.get('/account', show);
    onAccountPage('profile', 'profile', (visit, account) =>
      this.users.patch(unlessChanged(visit, account), {
        profile: profilePatchOf(visit, account.caller.user),
      }),
    );
    onAccountPage('login', 'login', (visit, account) => {
      const patch = { login: visit.text('login'), currentPassword: visit.filled('currentPassword') };
      return this.users.patch(unlessChanged(visit, account), patch);
    });
    router.form(
      '/account/email',
      show,
      (visit, account) => {
        const patch = {
          email: visit.text('email').trim() || null,
          currentPassword: visit.filled('currentPassword'),
        };
        return this.users.patch(unlessChanged(visit, account), patch);
      },
      (visit, user, { caller }) => {
        const isMailed = user?.email && !user.email_verified && user.email !== caller.user.email;
        return visit.redirectTo('/account', { done: isMailed ? 'mailed' : 'email' });
      },
    );
    onAccountPage('resend', 'mailed', ({ origin }, { caller }) =>
      this.verification.resend(caller.user, origin),
    );
    onAccountPage('password', 'password', (visit, account) => {
      const change = { password: visit.text('password'), currentPassword: visit.filled('currentPassword') };
      return this.users.changePassword(targetOf(visit, account), change);
    });
    onAccountPage('end-session', 'session', (visit, { caller }) =>
      this.sessions.end(caller, visit.text('id'), visit.origin),
    );
    onAccountPage('withdraw', 'withdrawn', (visit, { caller }) =>
      this.grants.withdraw(caller, visit.text('client_id'), visit.origin),
    );

    router.get('/account/data', async ({ origin }, { caller: { user } }) => {
      const details = detailsReply(await this.admin.inspect(user.login, userActor(user.login, origin)));
      return { download: 'account.json', json: serializeUserDetails(details) };
    });
    router.form(
      '/account/delete',
      deletionPage,
      (visit, account) => this.users.delete(targetOf(visit, account), visit.filled('currentPassword')),
      (visit) => leave(visit, 'deleted'),
    );
    router.repeatableForm(
      '/sign-out',
      (visit, { caller }) =>
        signOutPage(visit, caller, '/sign-out', { return_to: visit.optional('return_to') }),
      async (visit) => {
        await this.gate.signOut(visit);
        return leave(visit, 'signed_out', visit.site.returnUrls.allowed(visit.optional('return_to')));
      },
    );
  }

  private async show(visit: Visit, account: Account): Promise<Page> {
    const names = new Set([
      ...this.providers.list().map(({ name }) => name),
      ...account.identities.items.map(({ provider }) => provider),
    ]);
    const providers = Array.from(names, (name) => ({ name, label: this.providers.labelOf(name) }));
    const [sessions, factors, grants] = await Promise.all([
      this.sessions.list(account.caller),
      this.factors.list(account.caller),
      this.grants.list(account.caller.user),
    ]);
    return accountPage(visit, account, { sessions, factors, grants, providers });
  }
}

function deletionPage(visit: Visit, given: Account): Page {
  // Only the store knows that a change of address can still be undone.
  const lacksPassword = visit.failure?.problem.errors?.some(({ field }) => field === 'currentPassword');
  const account = lacksPassword ? { ...given, mustProveAgain: true } : given;
  return {
    title: visit.say('delete.title'),
    body: markup`<p>${visit.sayWith('delete.text', { login: named(account.caller.user.login) })}</p>
${sensitiveForm(visit, account, { action: '/account/delete', button: visit.say('delete.button'), tone: 'danger' })}
${links([visit.href('/account'), visit.say('delete.keep')])}`,
  };
}
