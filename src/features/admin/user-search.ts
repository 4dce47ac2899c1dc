import { Injectable } from '@nestjs/common';
import type { ListUsersParameters } from '../../api/generated/requests.js';
import { invalidField, Problem } from '../../platform/common/problem.js';
import { isWithin, parseRange } from '../../platform/common/times.js';
import type { Actor } from '../../platform/events/catalogue.js';
import { Events } from '../../platform/events/events.js';
import { foldEmail, parseEmail } from '../users/email.js';
import { foldLogin, loginKeyOf } from '../users/login.js';
import { hasRole, parseRole } from '../users/roles.js';
import type { UserRecord } from '../users/user-record.js';
import { UsersRepository } from '../users/users.repository.js';
import { parseUuid } from '../users/uuid.js';
import { type Indexing, SearchRepository, type UserFilter } from './search.repository.js';

const DEFAULT_LIMIT = 100;

export interface UserPageRecords {
  users: UserRecord[];
  nextCursor: string | null;
  previousCursor?: string;
  total?: number;
  missingShards: string[];
  indexing?: Indexing;
}

export interface SearchOptions {
  mayMissShards?: boolean;
  /** A total beyond this need not be exact. */
  countsUpTo?: number;
}

/** A cursor is a login, so no change elsewhere can shift it. */
interface Place {
  side: 'after' | 'before';
  key: string;
}

const cursorOf = ({ side, key }: Place): string => Buffer.from(`${side}:${key}`).toString('base64url');

function placeOf(cursor: string | undefined): Place {
  if (!cursor) return { side: 'after', key: '' };
  const text = Buffer.from(cursor, 'base64url').toString();
  const side = text.startsWith('before:') ? 'before' : 'after';
  const place: Place = { side, key: text.slice(side.length + 1) };
  if (cursorOf(place) !== cursor)
    throw invalidField('cursor', 'must be the nextCursor or the previousCursor of another page');
  return place;
}

/** The store's order, which differs from that of JavaScript strings beyond the basic plane. */
function compareLogins(a: UserRecord, b: UserRecord): number {
  return Buffer.compare(Buffer.from(loginKeyOf(a)), Buffer.from(loginKeyOf(b)));
}

function filterOf(given: ListUsersParameters): UserFilter {
  return {
    prefix: foldLogin(given.prefix?.trimStart() ?? ''),
    text: given.q?.normalize().trim() || undefined,
    email: given.email === undefined ? undefined : parseEmail(given.email),
    uuid: given.uuid === undefined ? undefined : parseUuid(given.uuid),
    role: given.role === undefined ? undefined : parseRole(given.role),
    disabled: given.disabled,
    created_at: parseRange(given, 'createdAfter', 'createdBefore'),
    signed_in_at: parseRange(given, 'signedInAfter', 'signedInBefore'),
  };
}

/** The store compares addresses more loosely, and a user whose bucket is moving is read again. */
function fits(user: UserRecord, filter: UserFilter): boolean {
  return (
    loginKeyOf(user).startsWith(filter.prefix) &&
    (filter.role === undefined || hasRole(user, filter.role)) &&
    (filter.disabled === undefined || filter.disabled === (user.disabled === true)) &&
    (filter.uuid === undefined || user.uuid === filter.uuid) &&
    (filter.email === undefined || foldEmail(user.email ?? '') === foldEmail(filter.email)) &&
    isWithin(user.created_at, filter.created_at) &&
    isWithin(user.signed_in_at, filter.signed_in_at)
  );
}

/** Pages through the users of all shards. */
@Injectable()
export class UserSearch {
  constructor(
    private readonly repository: SearchRepository,
    private readonly users: UsersRepository,
    private readonly events: Events,
  ) {}

  async page(
    given: ListUsersParameters,
    actor: Actor,
    options: SearchOptions = {},
  ): Promise<UserPageRecords> {
    const filter = filterOf(given);
    const { mayMissShards = filter.text !== undefined, countsUpTo } = options;
    const page = await this.read(filter, placeOf(given.cursor), given.limit ?? DEFAULT_LIMIT, mayMissShards);
    this.events.emit('users.listed', actor, { count: page.users.length });
    if (!given.total) return page;
    if (!given.cursor && page.nextCursor === null) return { ...page, total: page.users.length };

    const { count, missingShards } = await this.repository.count(filter, countsUpTo && countsUpTo + 1);
    if (missingShards.length > 0 && !mayMissShards)
      throw new Problem('unavailable', `Shard ${missingShards.join(' and ')} cannot be reached`);
    return { ...page, total: count, missingShards: [...new Set([...page.missingShards, ...missingShards])] };
  }

  private async read(
    filter: UserFilter,
    place: Place,
    limit: number,
    mayMissShards: boolean,
  ): Promise<UserPageRecords> {
    const isBackward = place.side === 'before';
    const query = { ...filter, after: place.key, is_descending: isBackward, limit: limit + 1 };
    const { users: found, ...gaps } = await this.repository.find(query, mayMissShards);
    const hasMore = found.length > limit;
    // Too few are left before this place to fill a page, so it is the first.
    if (isBackward && found.length < limit)
      return this.read(filter, placeOf(undefined), limit, mayMissShards);

    found.sort(compareLogins);
    const page = isBackward ? found.slice(-limit) : found.slice(0, limit);
    const current = await Promise.all(
      page.map(async (user) => (user.is_moving ? this.users.get({ key: user.key }) : user)),
    );
    const [first, last] = [page[0], page.at(-1)].map((user) => (user ? loginKeyOf(user) : `${place.key}\0`));
    const [hasEarlier, hasLater] = isBackward ? [hasMore, true] : [place.key !== '', hasMore];
    return {
      ...gaps,
      users: current.filter((user): user is UserRecord => user !== undefined && fits(user, filter)),
      nextCursor: hasLater ? cursorOf({ side: 'after', key: last ?? '' }) : null,
      previousCursor: hasEarlier ? cursorOf({ side: 'before', key: first ?? '' }) : undefined,
    };
  }
}
