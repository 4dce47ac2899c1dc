import { Injectable } from '@nestjs/common';
import { invalidField, Problem } from '../common/problem.js';
import { Refusal, Store, undefinedIfNotFound } from '../store/store.js';
import { mpcrc32 } from '../tarantool/index.js';
import { invalidToken, noSuchUser, wrongCurrentPassword } from './problems.js';
import type { UserRecord, UserWithPassword } from './records.js';

export interface NewUser {
  key: string;
  uuid: string;
  login: string;
  password_hash: string;
  email?: string;
  profile?: string;
  now: number;
}

/** What must still hold when the store makes a change. */
export interface Expectation {
  token_hash?: string;
  uuid?: string;
  password_version?: number;
  revisions?: string[];
}

export interface UserChange {
  now: number;
  expect: Expectation;
  password_hash?: string;
  keep_token_hash?: string;
  /** `false` removes the address. */
  email?: string | false;
  profile_patch?: string;
}

@Injectable()
export class UsersRepository {
  constructor(private readonly store: Store) {}

  async create(user: NewUser): Promise<void> {
    await this.store.write('create_user', mpcrc32(user.key), user).catch(explainRefusal);
  }

  find(key: string): Promise<UserRecord | undefined> {
    return this.store.read<UserRecord>('get_user_by_login', mpcrc32(key), { key }).catch(undefinedIfNotFound);
  }

  findWithPassword(key: string): Promise<UserWithPassword | undefined> {
    return this.store
      .read<UserWithPassword>('get_user_by_login', mpcrc32(key), { key, with_password_hash: true })
      .catch(undefinedIfNotFound);
  }

  update(key: string, change: UserChange): Promise<UserRecord> {
    return this.store
      .write<UserRecord>('update_user_by_login', mpcrc32(key), { key, ...change })
      .catch(explainRefusal);
  }

  async delete(key: string, expect: Expectation): Promise<void> {
    await this.store.write('delete_user_by_login', mpcrc32(key), { key, expect }).catch(explainRefusal);
  }
}

function explainRefusal(error: unknown): never {
  if (!(error instanceof Refusal)) throw error;
  switch (error.code) {
    case 'login_taken':
      throw new Problem('login_taken', 'This login is taken', {
        errors: [{ field: 'login', reason: 'is taken' }],
      });
    case 'not_found':
      throw noSuchUser();
    case 'session_ended':
      throw invalidToken();
    case 'password_changed':
      throw wrongCurrentPassword();
    case 'revision_mismatch':
      throw new Problem('precondition_failed', 'The user does not match If-Match; read it again');
    case 'profile_too_large':
      throw invalidField('profile', error.message);
    default:
      throw error;
  }
}
