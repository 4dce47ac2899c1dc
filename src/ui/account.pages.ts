import { Injectable } from '@nestjs/common';
import { AdminService } from '../admin/admin.service.js';
import { detailsReply } from '../admin/details-reply.js';
import { serializeUserDetails } from '../api/generated/replies.js';
import { VerificationService } from '../mail/verification.service.js';
import { SESSION_COOKIE } from '../sessions/cookies.js';
import { SessionsService } from '../sessions/sessions.service.js';
import { ProviderDirectory } from '../social/provider-directory.js';
import { userActor } from '../users/actors.js';
import type { Target } from '../users/reauthentication.js';
import { UsersService } from '../users/users.service.js';
import { markup } from './html.js';
import type { PageRouter } from './router.js';
import { type Account, accountPage, sensitiveForm } from './views/account.js';
import { form } from './views/form.js';
import { profilePatchOf } from './views/profile-form.js';
import type { Outcome, Page, Visit } from './visit.js';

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
    private readonly admin: AdminService,
  ) {}

  addTo(router: PageRouter<Account>): void {
    const show = (visit: Visit, account: Account): Promise<Page> => this.show(visit, account);
    /** @param change Returns the name of the notice to show. */
    const onAccountPage = (name: string, change: (visit: Visit, account: Account) => Promise<string>): void =>
      router.form(`/account/${name}`, show, async (visit, account) =>
        visit.redirectTo('/account', { done: await change(visit, account) }),
      );

    router.get('/account', show);
    onAccountPage('profile', async (visit, account) => {
      await this.users.patch(unlessChanged(visit, account), {
        profile: profilePatchOf(visit, account.caller.user),
      });
      return 'profile';
    });
    onAccountPage('email', async (visit, account) => {
      const patch = {
        email: visit.text('email').trim() || null,
        currentPassword: visit.filled('currentPassword'),
      };
      const { email, email_verified } = await this.users.patch(unlessChanged(visit, account), patch);
      return email && !email_verified && email !== account.caller.user.email ? 'mailed' : 'email';
    });
    onAccountPage('resend', async ({ origin }, { caller }) => {
      await this.verification.resend(caller.user, origin);
      return 'mailed';
    });
    onAccountPage('password', async (visit, account) => {
      await this.users.changePassword(targetOf(visit, account), {
        password: visit.text('password'),
        currentPassword: visit.filled('currentPassword'),
      });
      return 'password';
    });
    onAccountPage('end-session', async (visit, { caller }) => {
      await this.sessions.end(caller, visit.text('id'), visit.origin);
      return 'session';
    });

    router.get('/account/data', async ({ origin }, { caller: { user } }) => {
      const details = detailsReply(await this.admin.inspect(user.login, userActor(user.login, origin)));
      return { download: 'account.json', json: serializeUserDetails(details) };
    });
    router.form('/account/delete', deletionPage, async (visit, account) => {
      await this.users.delete(targetOf(visit, account), visit.filled('currentPassword'));
      return leave(visit, 'deleted');
    });
    router.form('/sign-out', signOutPage, async (visit, { caller }) => {
      await this.sessions.signOut(caller, visit.origin);
      return leave(visit, 'signed_out');
    });
  }

  private async show(visit: Visit, account: Account): Promise<Page> {
    const names = new Set([
      ...this.providers.list().map(({ name }) => name),
      ...account.identities.items.map(({ provider }) => provider),
    ]);
    const providers = Array.from(names, (name) => ({ name, label: this.providers.labelOf(name) }));
    return accountPage(visit, account, await this.sessions.list(account.caller), providers);
  }
}

function leave(visit: Visit, done: string): Outcome {
  visit.eraseCookie(SESSION_COOKIE);
  return visit.redirectTo('/sign-in', { done });
}

function signOutPage(visit: Visit, { caller }: Account): Page {
  return {
    title: 'Sign out?',
    body: markup`<p>You are signed in as <b><bdi>${caller.user.login}</bdi></b>.</p>
${form(visit, { action: '/sign-out', button: 'Sign out' })}`,
  };
}

function deletionPage(visit: Visit, account: Account): Page {
  return {
    title: 'Delete your account?',
    body: markup`<p>This erases <b><bdi>${account.caller.user.login}</bdi></b> with its profile, address and sessions. It cannot be undone.</p>
${sensitiveForm(visit, account, { action: '/account/delete', button: 'Delete my account', tone: 'danger' })}
<p class="links"><a href="${visit.href('/account')}">Keep my account</a></p>`,
  };
}
