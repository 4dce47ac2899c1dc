import { Injectable } from '@nestjs/common';
import type { ListUsersParameters } from '../../api/generated/requests.js';
import type { Actor } from '../../platform/events/catalogue.js';
import { Events } from '../../platform/events/events.js';
import { invalidField } from '../../platform/common/problem.js';
import { foldEmail, parseEmail } from '../users/email.js';
import { foldLogin, loginKeyOf } from '../users/login.js';
import { hasRole, parseRole } from '../users/roles.js';
import type { UserRecord } from '../users/user-record.js';
import { UsersRepository } from '../users/users.repository.js';
import { parseUuid } from '../users/uuid.js';
import { AdminRepository } from './admin.repository.js';

const DEFAULT_LIMIT = 100;
// Tells a cursor from any other text.
const CURSOR_START = 'after:';

export interface UserPageRecords {
  users: UserRecord[];
  nextCursor: string | null;
}

function cursorAfter(key: string): string {
  return Buffer.from(CURSOR_START + key).toString('base64url');
}

function keyOfCursor(cursor: string): string {
  const key = Buffer.from(cursor, 'base64url').toString().slice(CURSOR_START.length);
  if (cursorAfter(key) !== cursor) throw invalidField('cursor', 'must be the nextCursor of an earlier page');
  return key;
}

/** The store's order, which differs from that of JavaScript strings beyond the basic plane. */
function compareKeys(a: string, b: string): number {
  return Buffer.compare(Buffer.from(a), Buffer.from(b));
}

/** Pages through the users of all shards. A cursor is a login, so no change elsewhere can shift it. */
@Injectable()
export class UserSearch {
  constructor(
    private readonly repository: AdminRepository,
    private readonly users: UsersRepository,
    private readonly events: Events,
  ) {}

  async page(filter: ListUsersParameters, actor: Actor): Promise<UserPageRecords> {
    const { limit = DEFAULT_LIMIT } = filter;
    const query = {
      limit: limit + 1,
      after: filter.cursor ? keyOfCursor(filter.cursor) : '',
      prefix: foldLogin(filter.prefix?.trimStart() ?? ''),
      email: filter.email === undefined ? undefined : parseEmail(filter.email),
      uuid: filter.uuid === undefined ? undefined : parseUuid(filter.uuid),
      role: filter.role === undefined ? undefined : parseRole(filter.role),
      disabled: filter.disabled,
    };
    const { users: everywhere, horizons } = await this.repository.search(query);
    // Beyond where one shard stopped looking, the page would lack its users.
    const [horizon] = horizons.sort(compareKeys);
    const found = everywhere
      .filter((user) => horizon === undefined || compareKeys(loginKeyOf(user), horizon) <= 0)
      .sort((a, b) => compareKeys(loginKeyOf(a), loginKeyOf(b)));
    const page = found.slice(0, limit);
    const current = await Promise.all(
      page.map(async (user) => (user.is_moving ? this.users.get({ key: user.key }) : user)),
    );
    const users = current.filter(
      (user): user is UserRecord =>
        user !== undefined &&
        loginKeyOf(user).startsWith(query.prefix) &&
        (query.role === undefined || hasRole(user, query.role)) &&
        (query.disabled === undefined || query.disabled === (user.disabled === true)) &&
        (query.uuid === undefined || user.uuid === query.uuid) &&
        (query.email === undefined || foldEmail(user.email ?? '') === foldEmail(query.email)),
    );
    this.events.emit('users.listed', actor, { count: users.length });
    const last = found.length > limit ? page.map(loginKeyOf).at(-1) : horizon;
    return { users, nextCursor: last === undefined ? null : cursorAfter(last) };
  }
}
