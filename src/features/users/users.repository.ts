import { Injectable } from '@nestjs/common';
import { Claims } from '../../platform/claims/claims.js';
import type { ArgsOf } from '../../platform/store/procedures.js';
import { Store, undefinedIfNotFound } from '../../platform/store/store.js';
import { mpcrc32 } from '../../tarantool/index.js';
import type { UserRecord } from '../../platform/store/records.js';
import { CheckedPatches } from './checked-patches.js';
import { emailClaimOf } from './email.js';
import { loginKeyOf } from './login.js';
import { emailTaken, loginTaken } from './problems.js';
import { explainRefusal } from './refusals.js';

export type UserChange = Omit<ArgsOf<'update_user_by_login'>, 'key' | 'email_stamp'>;

function raise(problem: Error): never {
  throw problem;
}

@Injectable()
export class UsersRepository {
  constructor(
    private readonly store: Store,
    private readonly claims: Claims,
    private readonly patches: CheckedPatches,
  ) {}

  async create(user: ArgsOf<'create_user'>): Promise<void> {
    await this.claims
      .despiteDeadClaim(user.key, () => this.store.write('create_user', mpcrc32(user.key), user))
      .catch(explainRefusal);
  }

  /** For an operator who vouches for the address. */
  async createVerified(user: ArgsOf<'create_user'> & { email: string }): Promise<void> {
    const { holderKey } = await this.claims.acquire(emailClaimOf(user.email), user.key, (stamp) =>
      this.create({ ...user, email_stamp: stamp }),
    );
    if (holderKey !== undefined) throw holderKey === user.key ? loginTaken() : emailTaken();
  }

  async isAddressOfAnother(email: string, key: string): Promise<boolean> {
    const holder = await this.claims.findHolder(emailClaimOf(email));
    return holder !== undefined && holder.key !== key;
  }

  /** An invitation could never verify such an address. */
  async refuseAddressOfAnother(email: string, key: string): Promise<void> {
    if (await this.isAddressOfAnother(email, key)) throw emailTaken();
  }

  /** By their home, whatever their login is now. */
  find(key: string): Promise<UserRecord | undefined> {
    return this.store.read('get_user_by_login', mpcrc32(key), { key }).catch(undefinedIfNotFound);
  }

  async findByLogin(loginKey: string): Promise<UserRecord | undefined> {
    const user = (await this.find(loginKey)) ?? (await this.claims.findHolder(loginKey));
    return user !== undefined && loginKeyOf(user) === loginKey ? user : undefined;
  }

  /**
   * Takes the claims that the change needs one inside the other, so that it is made whole or not at all.
   * @param isByStaff Only they write what the schema marks `readOnly`.
   */
  update(key: string, change: UserChange, isByStaff = change.is_by_operator === true): Promise<UserRecord> {
    const { login, email_verified, email_claim } = change;
    const write = (loginStamp?: string, emailStamp?: string): Promise<UserRecord> =>
      this.patches.apply({ key, patch: change.profile_patch, expect: change.expect, isByStaff }, (expect) =>
        this.store.write('update_user_by_login', mpcrc32(key), {
          ...change,
          expect,
          key,
          login: login && { ...login, stamp: loginStamp },
          email_stamp: emailStamp,
        }),
      );
    const withAddress = (loginStamp?: string): Promise<UserRecord> =>
      email_verified && email_claim !== undefined
        ? this.claims.acquireOrKeep(
            email_claim,
            key,
            (stamp) => write(loginStamp, stamp),
            () => raise(emailTaken()),
          )
        : write(loginStamp);
    const updating =
      login === undefined || login.key === key
        ? withAddress()
        : this.claims.acquireOrKeep(login.key, key, withAddress, () => raise(loginTaken()));
    return updating.catch(explainRefusal);
  }

  async setLanguage({ key, uuid }: UserRecord, language: string): Promise<void> {
    await this.store.write('set_language', mpcrc32(key), { key, expect: { uuid }, language });
  }

  async delete(args: ArgsOf<'delete_user_by_login'>): Promise<void> {
    await this.store.write('delete_user_by_login', mpcrc32(args.key), args).catch(explainRefusal);
  }
}
