import { Injectable } from '@nestjs/common';
import { messageOf } from '../../../platform/common/failures.js';
import { JsonText, parseJsonObject } from '../../../platform/common/json-text.js';
import { invalidField } from '../../../platform/common/problem.js';
import { ADMIN_ROLE } from '../../../platform/common/staff-roles.js';
import type { Actor } from '../../../platform/events/catalogue.js';
import { userPath } from '../../../ui/console-frame.js';
import { despiteOtherChanges, mergeEdits } from '../../../ui/edits.js';
import type { PageRouter } from '../../../ui/router.js';
import type { Outcome, Visit } from '../../../ui/visit.js';
import type { Staff } from '../../users/caller.js';
import { parseEmail } from '../../users/email.js';
import { parseLogin } from '../../users/login.js';
import { registeredProfileOf } from '../../users/pages/profile-form.js';
import type { UserRecord } from '../../users/user-record.js';
import { UsersRepository } from '../../users/users.repository.js';
import { UserCreator } from '../user-creator.js';
import { UserEditor } from '../user-editor.js';
import { dayOf } from './confirmations.js';
import { ConsoleGate } from './console-gate.js';
import { userIn, withinReach } from './shown-user.js';
import { editPage, newUserPage, storedFieldsOf } from './user-forms.js';

function rolesIn(values: URLSearchParams): string[] {
  const roles = (values.get('roles') ?? '')
    .split(/[,;\n]/)
    .map((role) => role.trim())
    .filter(Boolean);
  const spaced = roles.find((role) => /\s/.test(role));
  if (spaced !== undefined)
    throw invalidField(
      'roles',
      `have no spaces. For one role, write ${spaced.replace(/\s+/g, '-')}; between two, put a comma`,
    );
  return roles;
}

function objectIn(values: URLSearchParams, field: string): JsonText {
  try {
    return parseJsonObject(values.get(field)?.trim() || '{}');
  } catch (error) {
    throw invalidField(field, messageOf(error));
  }
}

function newProfileIn(visit: Visit): JsonText | undefined {
  const name = visit.text('name').trim();
  return registeredProfileOf(visit) ?? (name ? new JsonText(JSON.stringify({ name })) : undefined);
}

/** A tick that was there for the former address says nothing of the new one. */
function verifiedIn(
  visit: Visit,
  values: URLSearchParams,
  user: UserRecord,
  email: string | null,
): boolean | undefined {
  const isTicked = Boolean(values.get('emailVerified')) && email !== null;
  if (isTicked !== user.email_verified) return isTicked;
  const vouches = isTicked && email !== user.email && visit.form.has('vouches');
  return vouches || undefined;
}

/** Nobody could give them back but another admin. */
function warnOfOwnLoss(
  visit: Visit,
  user: UserRecord,
  roles: string[],
  expiresAt: string | null | undefined,
): void {
  if (visit.viewer.id !== user.uuid || visit.form.has('givesUp')) return;
  const expiresNow = typeof expiresAt === 'string' && Date.parse(expiresAt) <= visit.site.clock.now();
  if (roles.includes(ADMIN_ROLE) && !expiresNow) return;
  throw invalidField(
    'givesUp',
    'is your own account. You will no longer be an admin, and only another admin or the admin token can undo that. Tick the box if you mean it',
  );
}

/** The console's forms for adding a user and for editing one. */
@Injectable()
export class EditingPages {
  constructor(
    private readonly creator: UserCreator,
    private readonly editor: UserEditor,
    private readonly users: UsersRepository,
    private readonly gate: ConsoleGate,
  ) {}

  addTo(router: PageRouter<undefined>): void {
    const toUser = (visit: Visit, done: string, user?: UserRecord): Outcome =>
      visit.redirectTo(userPath(user?.login ?? visit.text('login').trim()), { done });
    router.behind(this.gate.requiring('users.create')).form(
      '/admin/new',
      newUserPage,
      (visit, { actor }) => this.create(visit, actor),
      (visit) => toUser(visit, visit.form.has('invite') ? 'invite' : 'created'),
    );
    router.behind(this.gate.requiring('users.edit')).form(
      '/admin/users/:login/edit',
      async (visit) => editPage(visit, withinReach(visit, await userIn(visit, this.users))),
      (visit, { caller }) => despiteOtherChanges(() => this.save(visit, caller)),
      (visit, user) => toUser(visit, 'saved', user),
    );
  }

  private async create(visit: Visit, actor: Actor): Promise<UserRecord> {
    const user = {
      login: visit.text('login'),
      email: visit.text('email').trim() || undefined,
      password: visit.filled('password'),
      profile: newProfileIn(visit),
      roles: rolesIn(visit.form),
      expiresAt: visit.filled('expiresAt'),
      invite: visit.form.has('invite'),
      language: visit.text('language').trim() || undefined,
    };
    if (user.invite && user.password !== undefined)
      throw invalidField(
        'password',
        'must be empty for an invitation. To set one yourself, untick "Mail an invitation"',
      );
    if (user.invite && user.email === undefined)
      throw invalidField('email', 'is needed to mail an invitation');
    if (user.email !== undefined)
      await this.users.refuseAddressOfAnother(parseEmail(user.email), parseLogin(user.login).key);
    return this.creator.create(user, actor);
  }

  /** Sends only what was changed, and only to the user whom the form showed. */
  private async save(visit: Visit, caller: Staff): Promise<UserRecord> {
    const user = await userIn(visit, this.users);
    const values = mergeEdits(visit.form, storedFieldsOf(visit, user));
    const [login, email, roles] = [
      values.get('login') ?? '',
      values.get('email')?.trim() || null,
      rolesIn(values),
    ];
    const [profile, metadata] = [objectIn(values, 'profile'), objectIn(values, 'metadata')];
    const day = values.get('expiresAt') ?? '';
    const expiresAt = day === dayOf(user.expires_at) ? undefined : day || null;
    const hasNewEmail = email !== (user.email ?? null);
    if (hasNewEmail && email !== null) await this.users.refuseAddressOfAnother(parseEmail(email), user.key);
    warnOfOwnLoss(visit, user, roles, expiresAt);
    return this.editor.edit(
      { login: user.login, caller, origin: visit.origin, revisions: [user.revision] },
      {
        login: login === user.login ? undefined : login,
        email: hasNewEmail ? email : undefined,
        emailVerified: verifiedIn(visit, values, user, email),
        roles: roles.join() === (user.roles?.join() ?? '') ? undefined : roles,
        expiresAt,
      },
      {
        profile: profile.text === user.profile ? undefined : profile,
        metadata: metadata.text === (user.metadata ?? '{}') ? undefined : metadata,
      },
    );
  }
}
