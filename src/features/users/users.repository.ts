import { Claims, type Stamped } from '../../platform/claims/claims.repository.js';
import { type Key, type KeyAndTime, Repository } from '../../platform/store/repository.js';
import { type SearchResult, searchShards } from '../../platform/store/search-shards.js';
import { type CallOptions, type ShardAnswer } from '../../platform/store/store.js';
import { emailClaimOf, isEmailAddress } from './email.js';
import { foldLogin, loginKeyOf } from './login.js';
import { emailTaken, loginTaken } from './problems.js';
import { explainRefusal } from './refusals.js';
import type { Conditional, Expectation, MayMail, UserRecord, UserWithPassword } from './user-record.js';

export interface NewUserRecord extends KeyAndTime {
  uuid: string;
  login: string;
  password_hash?: string;
  email?: string;
  profile?: string;
  network?: string;
  identity?: { provider: string; stamp: string; label?: string };
  sends_no_mail?: boolean;
  roles?: string[];
  metadata?: string;
  language?: string;
  must_verify?: boolean;
  email_stamp?: string;
  invites?: boolean;
  disabled?: true;
  expires_at?: number;
  return_to?: string;
}

export interface UserChange extends MayMail {
  expect?: Expectation;
  password_hash?: string;
  keep_token_hash?: string;
  /** `false` removes the address. */
  email?: string | false;
  email_claim?: string;
  is_email_taken?: boolean;
  email_verified?: boolean;
  login?: { text: string; key: string; stamp?: string };
  roles?: string[];
  profile?: string;
  profile_patch?: string;
  metadata?: string;
  metadata_patch?: string;
  language?: string;
  /** `false` removes it. */
  expires_at?: number | false;
  is_by_operator?: boolean;
  /** Where the link to a new address leads on to. */
  return_to?: string;
}

export interface Addressee extends Key {
  email: string;
  created_at: number;
}

export interface MayMailLink extends MayMail {
  return_to?: string;
  language?: string;
}

export class UsersRepository extends Repository {
  /** By their home, whatever their login is now. */
  readonly get = this.lookUp<Key & { with_password_hash?: boolean }, UserWithPassword>('get_user_by_login');
  readonly locateLogin = this.read<Key, { user?: UserRecord; home?: string }>('locate_login');
  /** Takes no claim and knows no schema: `UserUpdates` sees to both. */
  readonly update = this.write<Key & UserChange & { email_stamp?: string }, UserRecord>(
    'update_user_by_login',
  );
  readonly setLanguage = this.write<Conditional & { language: string }>('set_language');
  readonly requestVerification = this.write<Conditional & MayMailLink>('request_verification');
  readonly findUnconfirmed = this.onShards<{ email: string }, SearchResult<Addressee>>('find_unconfirmed');
  readonly renewFirstLink = this.write<Key & MayMailLink & { email: string; is_invitation_only?: boolean }>(
    'renew_first_link',
  );
  readonly delete = this.write<Conditional & { now: number; is_by_user?: boolean }>(
    'delete_user_by_login',
    explainRefusal,
  );
  private readonly createUser = this.write<NewUserRecord>('create_user');
  private readonly getClaimHolder = this.lookUp<Stamped, UserRecord>('get_claim_holder');
  private readonly findUuids = this.onShards<
    { uuids: string[]; is_whole?: boolean },
    SearchResult<Pick<UserRecord, 'key' | 'uuid'>>
  >('find_uuids');
  private readonly locateUuid = this.onShards<{ uuid: string }, SearchResult<Key>>('locate_uuid');
  private readonly claims = new Claims(this.store);

  async create(user: NewUserRecord, options?: CallOptions): Promise<void> {
    await this.claims.despiteDeadClaim(user.key, () => this.createUser(user, options)).catch(explainRefusal);
  }

  /** For an operator who vouches for the address. */
  async createVerified(user: NewUserRecord & { email: string }, options?: CallOptions): Promise<void> {
    const { holderKey } = await this.claims.acquire(emailClaimOf(user.email), user.key, (stamp) =>
      this.create({ ...user, email_stamp: stamp }, options),
    );
    if (holderKey !== undefined) throw holderKey === user.key ? loginTaken() : emailTaken();
  }

  async findByLogin(loginKey: string): Promise<UserRecord | undefined> {
    const user = await this.findByAnyLogin(loginKey);
    return user !== undefined && loginKeyOf(user) === loginKey ? user : undefined;
  }

  /** By a former one too. */
  async findByAnyLogin(loginKey: string): Promise<UserRecord | undefined> {
    return (await this.get({ key: loginKey })) ?? this.findByClaim(loginKey);
  }

  /** By any login that they have had, or else by the address that they have verified. */
  async findByAnyName(text: string): Promise<UserRecord | undefined> {
    const byLogin = await this.findByAnyLogin(foldLogin(text.trim()));
    return byLogin ?? (isEmailAddress(text) ? this.findByClaim(emailClaimOf(text)) : undefined);
  }

  async findByClaim(claimKey: string): Promise<UserRecord | undefined> {
    const claim = await this.claims.find(claimKey);
    return claim && this.getClaimHolder({ key: claim.user_key, stamp: claim.stamp });
  }

  /** The keys of the users who have these UUIDs, by UUID. */
  async findKeys(uuids: string[]): Promise<Map<string, string>> {
    const users = uuids.length > 0 ? await searchShards(this.store, () => this.findUuids({ uuids })) : [];
    return new Map(users.map(({ uuid, key }) => [uuid, key]));
  }

  /** One with `is_moving` may be an outdated copy. */
  async findByUuids(uuids: string[]): Promise<SearchResult<UserRecord>['users']> {
    if (uuids.length === 0) return [];
    const users = await searchShards(
      this.store,
      () => this.findUuids({ uuids, is_whole: true }),
      uuids.length,
    );
    return users as SearchResult<UserRecord>['users'];
  }

  /** A shard that does not hold the user may be down. */
  async findKey(uuid: string): Promise<string | undefined> {
    const ask = async (): Promise<ShardAnswer<SearchResult<Key>>[]> => {
      const answers = await this.locateUuid({ uuid });
      const finds = answers.filter(({ result }) => result?.users.length);
      return finds.length > 0 ? finds : answers;
    };
    return (await searchShards(this.store, ask, 1))[0]?.key;
  }

  async isAddressOfAnother(email: string, key: string): Promise<boolean> {
    const holder = await this.findByClaim(emailClaimOf(email));
    return holder !== undefined && holder.key !== key;
  }

  /** An invitation could never verify such an address. */
  async refuseAddressOfAnother(email: string, key: string): Promise<void> {
    if (await this.isAddressOfAnother(email, key)) throw emailTaken();
  }
}
