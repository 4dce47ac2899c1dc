import type { Permission } from '../../../api/permissions.js';
import { Problem } from '../../../platform/common/problem.js';
import { isStaff } from '../../../platform/common/staff-roles.js';
import { askFirst, userPath } from '../../../ui/console-frame.js';
import { form } from '../../../ui/form.js';
import type { Content } from '../../../ui/html.js';
import { buttonLink } from '../../../ui/parts.js';
import type { Visit } from '../../../ui/visit.js';
import { parseLogin } from '../../users/login.js';
import { noSuchUser, staffOnly } from '../../users/problems.js';
import type { UserRecord } from '../../users/user-record.js';
import type { UsersRepository } from '../../users/users.repository.js';

/** What each page under a user's needs, by the end of its path. */
export const USER_PAGES = {
  enable: 'users.disable',
  disable: 'users.disable',
  unlock: 'users.unlock',
  invite: 'users.invite',
  'reset-mail': 'users.mail_link',
  'verification-mail': 'users.mail_link',
  'end-sessions': 'users.end_sessions',
  'remove-factor': 'users.remove_factors',
  'remove-factors': 'users.remove_factors',
  'reset-link': 'users.make_reset_link',
  edit: 'users.edit',
  'lift-expiry': 'users.edit',
  link: 'users.link',
  unlink: 'users.unlink',
  delete: 'users.delete',
} satisfies Record<string, Permission>;

export type UserPageName = keyof typeof USER_PAGES;

/**
 * The user in the path, by a former login too. Each link and form names the UUID that its page showed, since a login
 * can be deleted and registered anew.
 */
export async function userIn(visit: Visit, users: UsersRepository): Promise<UserRecord> {
  const user = await users.findByAnyLogin(parseLogin(visit.parameter('login')).key);
  if (user === undefined) throw noSuchUser();
  if (user.uuid !== (visit.optional('uuid') ?? user.uuid))
    throw new Problem(
      'forbidden',
      "Nothing was done: that account has been deleted, and its login is now another user's",
    );
  return user;
}

/** So that no form is offered whose post would be refused. */
export function withinReach(visit: Visit, user: UserRecord): UserRecord {
  if (new UserButtons(visit, user).isOutOfReach) throw staffOnly();
  return user;
}

/** The buttons on a user's page. Each is left out for staff who could not use it. */
export class UserButtons {
  constructor(
    private readonly visit: Visit,
    private readonly user: UserRecord,
  ) {}

  get isOutOfReach(): boolean {
    return isStaff(this.user.roles) && !this.visit.staff?.may('staff.change');
  }

  may(page: UserPageName): boolean {
    return !this.isOutOfReach && this.visit.staff?.may(USER_PAGES[page]) === true;
  }

  atOnce(
    page: UserPageName,
    button: string,
    given: Record<string, string> = {},
    buttonLabel?: string,
  ): Content {
    const hidden = { ...given, uuid: this.user.uuid };
    const action = `${userPath(this.user.login)}/${page}`;
    return this.may(page) && form(this.visit, { action, button, buttonLabel, tone: 'plain', hidden });
  }

  askingFirst(
    page: UserPageName,
    words: string,
    given: Record<string, string> = {},
    label?: string,
  ): Content {
    return this.may(page) && askFirst(this.visit, this.pathOf(page, given), words, label);
  }

  leadingTo(page: UserPageName, words: string): Content {
    return this.may(page) && buttonLink(this.visit.href(this.pathOf(page)), words);
  }

  private pathOf(page: UserPageName, given: Record<string, string> = {}): string {
    const query = new URLSearchParams({ ...given, uuid: this.user.uuid });
    return `${userPath(this.user.login)}/${page}?${query.toString()}`;
  }
}
