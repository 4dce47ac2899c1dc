import { Injectable } from '@nestjs/common';
import { UserInspector } from '../../admin/user-inspector.js';
import { eventReply } from '../../history/event-reply.js';
import { HistoryService } from '../../history/history.service.js';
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
import type { Handler, PageRouter } from '../../../ui/router.js';
import { UserGate } from '../../sessions/pages/user-gate.js';
import {
  type Account,
  accountPage,
  sensitiveForm,
  storedEmailField,
  storedLoginField,
} from './account-view.js';
import { emailField, links, named } from '../../../ui/parts.js';
import { profilePatchOf } from './profile-form.js';
import type { Page, Visit } from '../../../ui/visit.js';
import type { UserPatch } from '../../../api/generated/requests.js';
import { despiteOtherChanges, editOf, mergeEdits } from '../../../ui/edits.js';
import type { Field } from '../../../ui/field.js';
import { sessionReply } from '../../sessions/session-reply.js';
import { invalidToken } from '../problems.js';
import type { UserRecord } from '../user-record.js';
import { UsersRepository } from '../users.repository.js';

const LATEST_EVENTS = 5;
// More than the store keeps.
const MAX_EVENTS_OF_A_USER = 2000;

const targetOf = ({ origin }: Visit, { caller }: Account): Target => ({
  login: caller.user.login,
  caller,
  origin,
});

const valueOf = ({ form }: Visit, field: Field): string => mergeEdits(form, [field]).get(field.name) ?? '';

/** @param saved Nothing for a repeat. */
function noticeOfAddress(visit: Visit, saved: UserRecord | undefined): string {
  const typed = editOf(visit.form, emailField(visit));
  if (typed === undefined) return 'unchanged';
  if (typed.trim() === '') return 'email_removed';
  return saved?.email_verified ? 'email' : 'mailed';
}

@Injectable()
export class AccountPages {
  constructor(
    private readonly users: UsersService,
    private readonly repository: UsersRepository,
    private readonly sessions: SessionsService,
    private readonly verification: VerificationService,
    private readonly providers: ProviderDirectory,
    private readonly factors: FactorsService,
    private readonly grants: GrantsService,
    private readonly gate: UserGate,
    private readonly inspector: UserInspector,
    private readonly history: HistoryService,
  ) {}

  addTo(open: PageRouter<undefined>): void {
    const router = open.behind(this.gate);
    const show = (visit: Visit, account: Account): Promise<Page> => this.show(visit, account);
    const backWith = (done: string) => (visit: Visit) => visit.redirectTo('/account', { done });
    const onAccountPage = (name: string, done: string, change: Handler<Account, unknown>): void =>
      router.form(`/account/${name}`, show, change, backWith(done));

    router.get('/account', show);
    onAccountPage('profile', 'profile', (visit, account) =>
      this.save(visit, account, (user) => ({ profile: profilePatchOf(visit, user) })),
    );
    onAccountPage('login', 'login', (visit, account) =>
      this.save(visit, account, (user) => ({ login: valueOf(visit, storedLoginField(visit, user)) })),
    );
    router.form(
      '/account/email',
      show,
      (visit, account) =>
        this.save(visit, account, (user) => ({
          email: valueOf(visit, storedEmailField(visit, user)).trim() || null,
        })),
      (visit, user) => backWith(noticeOfAddress(visit, user))(visit),
    );
    onAccountPage('resend', 'mailed', ({ origin }, { caller }) =>
      this.verification.resend(caller.user, origin),
    );
    onAccountPage('password', 'password', (visit, account) => {
      const change = { password: visit.text('password'), currentPassword: visit.filled('currentPassword') };
      return this.users.changePassword(targetOf(visit, account), change);
    });
    router.removalForm(
      '/account/end-session',
      show,
      (visit, { caller }) => this.sessions.end(caller, visit.text('id'), visit.origin),
      backWith('session'),
    );
    router.removalForm(
      '/account/withdraw',
      show,
      (visit, { caller }) => this.grants.withdraw(caller, visit.text('client_id'), visit.origin),
      backWith('withdrawn'),
    );

    router.get('/account/data', async ({ origin }, { caller: { user, session } }) => {
      const found = await this.inspector.inspect(user, userActor(user.login, origin));
      const sessions = found.sessions.map((each) => sessionReply(each, session.id));
      const history = (await this.history.listOwn(user, { limit: MAX_EVENTS_OF_A_USER })).events.map(
        eventReply,
      );
      return {
        download: 'account.json',
        json: serializeUserDetails({ ...detailsReply(found), sessions, history }),
      };
    });
    router.form(
      '/account/delete',
      deletionPage,
      (visit, account) => this.users.delete(targetOf(visit, account), visit.filled('currentPassword')),
      (visit) => leave(visit, 'deleted'),
    );
    router.repeatableForm(
      '/sign-out',
      (visit, { caller }) => {
        const hidden = { return_to: visit.returnToIfAllowed() };
        return signOutPage(visit, caller, {
          action: '/sign-out',
          hidden,
          declined: visit.href('/sign-in', hidden),
        });
      },
      async (visit) => {
        await this.gate.signOut(visit);
        return leave(visit, 'signed_out', visit.returnToIfAllowed());
      },
    );
  }

  /** @param patchFor Merges the form's edits with the user as they are now. */
  private save(
    visit: Visit,
    account: Account,
    patchFor: (user: UserRecord) => Pick<UserPatch, 'profile' | 'login' | 'email'>,
  ): Promise<UserRecord> {
    const { key, uuid } = account.caller.user;
    return despiteOtherChanges(async () => {
      const user = await this.repository.get({ key });
      if (user?.uuid !== uuid) throw invalidToken();
      const target = targetOf(visit, { ...account, caller: { ...account.caller, user } });
      const patch = { ...patchFor(user), currentPassword: visit.filled('currentPassword') };
      return this.users.patch({ ...target, revisions: [user.revision] }, patch);
    });
  }

  private async show(visit: Visit, account: Account): Promise<Page> {
    const names = new Set([
      ...this.providers.list().map(({ name }) => name),
      ...account.identities.items.map(({ provider }) => provider),
    ]);
    const providers = Array.from(names, (name) => ({ name, label: this.providers.labelOf(name) }));
    const [sessions, factors, grants, { events }] = await Promise.all([
      this.sessions.list(account.caller),
      this.factors.list(account.caller),
      this.grants.list(account.caller.user),
      this.history.listOwn(account.caller.user, { limit: LATEST_EVENTS }),
    ]);
    return accountPage(visit, account, { sessions, factors, grants, providers, events });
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
