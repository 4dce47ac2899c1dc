import { Injectable } from '@nestjs/common';
import { isProblem } from '../../../platform/common/problem.js';
import type { Actor } from '../../../platform/events/catalogue.js';
import { confirmationPage, userPath } from '../../../ui/console-frame.js';
import { type Field, form } from '../../../ui/form.js';
import { markup } from '../../../ui/html.js';
import { links, named } from '../../../ui/parts.js';
import type { Onward, PageRouter } from '../../../ui/router.js';
import { secretOf, toSecretPage } from '../../../ui/secrets.js';
import type { Outcome, Page, Visit } from '../../../ui/visit.js';
import { HistoryService } from '../../history/history.service.js';
import type { Link } from '../../recovery/links.js';
import { ProviderDirectory } from '../../social/provider-directory.js';
import type { UserRecord } from '../../users/user-record.js';
import { UsersRepository } from '../../users/users.repository.js';
import { UsersService } from '../../users/users.service.js';
import { type AdminAction, AdminService } from '../admin.service.js';
import { ProviderLinker } from '../provider-linker.js';
import { UserEditor } from '../user-editor.js';
import { UserInspector } from '../user-inspector.js';
import { CONFIRMATIONS, dayOf } from './confirmations.js';
import { ConsoleGate, type ConsoleUser } from './console-gate.js';
import { USER_PAGES, userIn, type UserPageName, withinReach } from './shown-user.js';
import { resetLinkPage, userPage } from './user-view.js';

const LATEST_EVENTS = 8;

const PLAIN_ACTIONS: [UserPageName, AdminAction][] = [
  ['invite', 'invite'],
  ['reset-mail', 'mailReset'],
  ['verification-mail', 'mailVerification'],
  ['end-sessions', 'endSessions'],
];

type Act<Result> = (user: UserRecord, actor: Actor, visit: Visit, staff: ConsoleUser) => Promise<Result>;

const backToUser =
  (done: string) =>
  (visit: Visit): Outcome =>
    visit.redirectTo(userPath(visit.parameter('login')), { done });

/** If it is gone already, staff have what they wanted. */
function unlessGone(error: unknown): void {
  if (!isProblem(error, 'not_found')) throw error;
}

/** A day that the form only showed stands for the time that is stored. */
function endOfBan(visit: Visit, { disabled_until }: UserRecord): string | undefined {
  const day = visit.filled('until');
  return disabled_until && day === dayOf(disabled_until) ? new Date(disabled_until).toISOString() : day;
}

/** One user's page, and what its buttons do. */
@Injectable()
export class UserPages {
  constructor(
    private readonly admin: AdminService,
    private readonly editor: UserEditor,
    private readonly inspector: UserInspector,
    private readonly linker: ProviderLinker,
    private readonly history: HistoryService,
    private readonly users: UsersService,
    private readonly repository: UsersRepository,
    private readonly providers: ProviderDirectory,
    private readonly gate: ConsoleGate,
  ) {}

  addTo(router: PageRouter<undefined>): void {
    const onUser = <Result>(
      name: UserPageName,
      act: Act<Result>,
      onward: Onward<Result> = backToUser(name),
    ): void =>
      router.behind(this.gate.requiring(USER_PAGES[name])).form(
        `/admin/users/:login/${name}`,
        (visit, { actor }) => this.pageBefore(name, visit, actor),
        async (visit, staff) => act(await userIn(visit, this.repository), staff.actor, visit, staff),
        onward,
      );
    const { admin, linker } = this;

    router
      .behind(this.gate.requiring('users.read'))
      .get('/admin/users/:login', (visit, { actor }) => this.show(visit, actor));
    for (const [name, action] of PLAIN_ACTIONS) onUser(name, (user, actor) => admin.act(action, user, actor));
    onUser('enable', (user, actor) => admin.enable(user, actor, true));
    onUser('lift-expiry', ({ login, uuid }, _actor, { origin }, { caller }) =>
      this.editor.edit({ login, uuid, caller, origin }, { expiresAt: null }),
    );
    onUser('unlock', (user, actor, visit) => admin.unlock(user, visit.filled('address'), actor));
    onUser('disable', (user, actor, visit) =>
      admin.disable(user, { reason: visit.filled('reason'), until: endOfBan(visit, user) }, actor),
    );
    onUser('remove-factors', (user, actor) => admin.removeFactors(user, actor));
    onUser('remove-factor', (user, actor, visit) =>
      admin.removeFactor(user, visit.text('id'), actor).catch(unlessGone),
    );
    onUser('link', (user, actor, visit) =>
      linker.link(user, visit.text('provider'), visit.text('subject').trim(), actor),
    );
    onUser(
      'unlink',
      (user, actor, visit) => linker.unlink(user, visit.text('provider'), actor).catch(unlessGone),
      backToUser('unlinked'),
    );
    onUser('reset-link', (user, actor) => admin.makeResetLink(user, actor), toResetLink);
    router
      .behind(this.gate.requiring('users.make_reset_link'))
      .get('/admin/users/:login/reset-link/new', (visit) => {
        const link = secretOf(visit) as Link | undefined;
        return link
          ? resetLinkPage(visit, visit.parameter('login'), link)
          : backToUser('shown_already')(visit);
      });
    router.behind(this.gate.requiring('users.delete')).removalForm(
      '/admin/users/:login/delete',
      (visit, { actor }) => this.pageBefore('delete', visit, actor),
      async (visit, { caller }) => {
        const { login, uuid } = await userIn(visit, this.repository);
        await this.users.delete({ login, uuid, caller, origin: visit.origin }, undefined);
      },
      (visit) => visit.redirectTo('/admin', { done: 'deleted' }),
    );
  }

  private async show(visit: Visit, actor: Actor): Promise<Page> {
    const user = await userIn(visit, this.repository);
    const [diagnosis, { events }] = await Promise.all([
      this.inspector.inspect(user, actor),
      this.history.listOf(user, { limit: LATEST_EVENTS }),
    ]);
    const names = [
      ...this.providers.list().map(({ name }) => name),
      ...diagnosis.identities.items.map(({ provider }) => provider),
    ];
    const providerLabels = new Map(names.map((name) => [name, this.providers.labelOf(name)]));
    return userPage(visit, { ...diagnosis, events, providerLabels });
  }

  private async pageBefore(name: UserPageName, visit: Visit, actor: Actor): Promise<Page> {
    const ask = CONFIRMATIONS[name];
    if (ask === undefined && name !== 'link') return this.show(visit, actor);
    const user = withinReach(visit, await userIn(visit, this.repository));
    const action = `${userPath(visit.parameter('login'))}/${name}`;
    if (ask === undefined) return this.linkPage(visit, user, action);
    const confirmation = ask({
      visit,
      inspection: await this.inspector.inspect(user, actor),
      hasWayIn: (inspection) => this.inspector.hasWayIn(inspection),
      labelOf: (provider) => this.providers.labelOf(provider),
    });
    const hidden = { ...confirmation.hidden, uuid: user.uuid };
    return confirmationPage(visit, action, user.login, { ...confirmation, hidden });
  }

  private linkPage(visit: Visit, { login, uuid }: UserRecord, action: string): Page {
    const choices = this.providers.list().map(({ name, label }): [string, string] => [name, label]);
    const fields: Field[] = [
      {
        name: 'provider',
        label: 'Provider',
        type: 'choice',
        choices,
        value: choices[0]?.[0],
        answersFor: ['already_linked'],
      },
      {
        name: 'subject',
        label: 'Id at the provider',
        maxLength: 255,
        answersFor: ['identity_taken'],
        hint: 'Its subject, not their address.',
      },
    ];
    return {
      title: 'Link a provider',
      body: markup`<p>Whoever has that account can then sign in as ${named(login)}.</p>
${form(visit, { action, button: 'Link', fields, hidden: { uuid } })}${links([visit.href(userPath(login)), 'Cancel'])}`,
    };
  }
}

function toResetLink(visit: Visit, link: Link | undefined): Outcome {
  const secret = link && { url: link.url, expiresAt: link.expiresAt };
  return toSecretPage(visit, `${userPath(visit.parameter('login'))}/reset-link/new`, secret);
}
