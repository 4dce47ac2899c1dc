import { Injectable } from '@nestjs/common';
import type { Lookup } from '../../api/generated/requests.js';
import { invalidField, Problem } from '../../platform/common/problem.js';
import type { Actor } from '../../platform/events/catalogue.js';
import { Events } from '../../platform/events/events.js';
import { loginKeyOf, parseLogin } from '../users/login.js';
import type { UserRecord } from '../users/user-record.js';
import { UsersRepository } from '../users/users.repository.js';
import { parseUuid } from '../users/uuid.js';

const MAX_NAMES = 1000;

function parseEach(field: string, texts: string[], parse: (text: string) => string): string[] {
  if (texts.length > MAX_NAMES) throw invalidField(field, `must be at most ${MAX_NAMES}`);
  return texts.map((text, index) => {
    try {
      return parse(text);
    } catch (error) {
      throw error instanceof Problem
        ? invalidField(`${field}[${index}]`, error.errors?.[0]?.reason ?? '')
        : error;
    }
  });
}

/** Reads many users at once. It fails if any of their shards is down, so that nothing means that there is nobody. */
@Injectable()
export class UserLookup {
  constructor(
    private readonly users: UsersRepository,
    private readonly events: Events,
  ) {}

  async find({ logins, uuids }: Lookup, actor: Actor): Promise<(UserRecord | undefined)[]> {
    if ((logins === undefined) === (uuids === undefined))
      throw invalidField('logins', 'or uuids must be given, and not both');
    const names = logins
      ? parseEach('logins', logins, (text) => parseLogin(text).key)
      : parseEach('uuids', uuids ?? [], parseUuid);
    const distinct = [...new Set(names)];
    const users = await (logins ? this.byLogin(distinct) : this.byUuid(distinct));
    const byName = new Map(users.map((user) => [logins ? loginKeyOf(user) : user.uuid, user]));
    this.events.emit('users.listed', actor, { count: byName.size });
    return names.map((name) => byName.get(name));
  }

  /** A login that was changed leads on to its user's home, which takes a second round. */
  private async byLogin(keys: string[]): Promise<UserRecord[]> {
    const places = await this.users.locateLogin.many(keys.map((key) => ({ key })));
    const renamed = await this.atHome(places.flatMap((place) => place?.home ?? []));
    return [...places.flatMap((place) => place?.user ?? []), ...renamed];
  }

  private async byUuid(uuids: string[]): Promise<UserRecord[]> {
    const found = await this.users.findByUuids(uuids);
    const moving = await this.atHome(found.flatMap(({ key, is_moving }) => (is_moving ? key : [])));
    return [...found.filter(({ is_moving }) => !is_moving), ...moving];
  }

  private async atHome(keys: string[]): Promise<UserRecord[]> {
    const users = await this.users.get.many(keys.map((key) => ({ key })));
    return users.filter((user) => user !== undefined);
  }
}
