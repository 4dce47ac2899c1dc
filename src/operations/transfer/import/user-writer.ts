import { randomBytes, randomUUID } from 'node:crypto';
import { emailClaimOf } from '../../../features/users/email.js';
import type { UserWithPassword } from '../../../features/users/user-record.js';
import { UsersRepository } from '../../../features/users/users.repository.js';
import { Claims } from '../../../platform/claims/claims.repository.js';
import type { PasswordHasher } from '../../../platform/passwords/password-hasher.js';
import type { Keyring } from '../../../platform/secrets/keyring.js';
import { isRefusal, type Store } from '../../../platform/store/store.js';
import { LOGIN_HOLDING } from '../rows/row.js';
import { TransferRepository } from '../transfer.repository.js';
import { BacklogWait } from './backlog-wait.js';
import type { ImportedUser, WantedHolding } from './parse-row.js';

/** With `verified`, the user was there already, and their address is now verified. */
export type Outcome = 'imported' | 'present' | 'verified' | { reason: string };

/** What a write adds to its row. */
interface Attempt {
  uuid: string;
  mark: string;
  passwordHash: string | undefined;
}

class NotWritten extends Error {}

function heldByAnother({ name, claim }: WantedHolding, holderKey = ''): string {
  if (name.startsWith(LOGIN_HOLDING)) return `the former login ${JSON.stringify(claim)} is another user's`;
  const holder = JSON.stringify(holderKey);
  return name === 'email'
    ? `email is verified for the user ${holder}`
    : `the identity ${name} belongs to the user ${holder}`;
}

/** Adds users, each whole or not at all, and changes nothing of one who is there but to verify a trusted address. */
export class UserWriter {
  private readonly repository: TransferRepository;
  private readonly users: UsersRepository;
  private readonly claims: Claims;
  /** For users who bring their UUID, so that this run can tell its own from those of another at the same time. */
  private readonly runMark = randomBytes(3).toString('base64url');
  private readonly backlog: BacklogWait;

  constructor(
    store: Store,
    private readonly hasher: PasswordHasher,
    private readonly keyring: Keyring,
    private readonly flags: { dryRun?: boolean; sendEvents?: boolean },
  ) {
    this.repository = new TransferRepository(store);
    this.users = new UsersRepository(store);
    this.claims = new Claims(store);
    this.backlog = new BacklogWait(store);
  }

  /** The keys of the users who have these UUIDs. */
  findOwners(uuids: string[]): Promise<Map<string, string>> {
    return this.users.findKeys(uuids);
  }

  async write(user: ImportedUser, uuidOwner: string | undefined): Promise<Outcome> {
    const { trusted, holdings } = user;
    if (trusted === undefined) return this.add(user, uuidOwner);
    const outcome = await this.add({ ...user, holdings: [...holdings, trusted] }, uuidOwner);
    if (outcome === 'present') return this.verify(uuidOwner ?? user.key, trusted.claim);
    if (outcome !== 'imported') return this.add(user, uuidOwner);
    holdings.push(trusted);
    return outcome;
  }

  /** For an operator who has learnt of the need from the import's own report. */
  private async verify(key: string, claim: string): Promise<Outcome> {
    const { uuid, email, email_verified } = (await this.users.get({ key })) ?? {};
    if (!email || email_verified || emailClaimOf(email) !== claim) return 'present';
    if (this.flags.dryRun) return (await this.users.findByClaim(claim)) ? 'present' : 'verified';
    const change = {
      key,
      expect: { uuid, email },
      email_verified: true,
      email_claim: claim,
      is_by_operator: true,
    };
    return this.claims.acquireOrKeep<Outcome>(
      claim,
      key,
      (email_stamp) => this.users.update({ ...change, email_stamp, now: Date.now() }).then(() => 'verified'),
      () => Promise.resolve('present'),
    );
  }

  private async add(user: ImportedUser, uuidOwner: string | undefined): Promise<Outcome> {
    // The user's home may be under any login that they have had.
    if (uuidOwner === user.key || user.holdings.some(({ claim }) => claim === uuidOwner)) return 'present';
    if (uuidOwner !== undefined) return { reason: `uuid belongs to the user ${JSON.stringify(uuidOwner)}` };
    // Looking first costs a call, which is only worth it where it may spare a hash or a claim.
    const looksFirst = this.flags.dryRun === true || user.password !== undefined || user.holdings.length > 0;
    const earlier = looksFirst ? await this.compareWithStored(user) : undefined;
    if (earlier !== undefined) return earlier;
    if (user.totpSecret !== undefined && !this.hasKey())
      return { reason: 'the TOTP secret cannot be encrypted without BURROW_SECRET_KEY' };
    if (this.flags.dryRun) return this.foresee(user);

    const passwordHash =
      user.password === undefined ? user.passwordHash : await this.hasher.hash(user.password);
    const own = { uuid: user.uuid ?? randomUUID(), mark: user.mark ?? this.runMark, passwordHash };
    try {
      await this.create(user, own, []);
      return 'imported';
    } catch (error) {
      if (!(error instanceof NotWritten)) throw error;
      return (await this.compareWithStored(user, own)) ?? { reason: error.message };
    }
  }

  /** A dry run leaves no key behind, where an import makes one for the embedded store. */
  private hasKey(): boolean {
    if (!this.flags.dryRun) this.keyring.ensureFile();
    return this.keyring.isInFile || this.keyring.ids().length > 0;
  }

  /** Takes the claims one inside the other, so that the user is written with all of them at once. */
  private async create(user: ImportedUser, own: Attempt, stamps: string[]): Promise<void> {
    const next = user.holdings[stamps.length];
    if (next !== undefined) {
      const { holderKey } = await this.claims
        .acquire(next.claim, user.key, (stamp) => this.create(user, own, [...stamps, stamp]))
        .catch((error: unknown) => {
          throw isRefusal(error, 'login_taken') ? new NotWritten(heldByAnother(next)) : error;
        });
      if (holderKey !== undefined) throw new NotWritten(heldByAnother(next, holderKey));
      return;
    }
    const createdAt = user.createdAt ?? Date.now();
    const { uuid, mark, passwordHash } = own;
    const unused = { created_at: createdAt, recovery_hashes: [], used_steps: [], failures: 0, free_at: 0 };
    const { roles, metadata, language, must_verify, login_key, passkeys } = user.account;
    // With no spread in it, which would take a tenth of an import's time.
    const row = {
      roles,
      metadata,
      language,
      must_verify,
      login_key,
      passkeys,
      totp: user.totpSecret
        ? [{ ...this.keyring.seal(user.totpSecret, uuid), ...unused }]
        : user.account.totp,
      key: user.key,
      uuid,
      login: user.login,
      password_hash: passwordHash,
      email: user.email,
      email_verified: user.holdings.some(({ name }) => name === 'email'),
      profile: user.profile,
      created_at: createdAt,
      updated_at: user.updatedAt ?? createdAt,
      disabled: user.disabled || undefined,
      disabled_by_expiry: user.isOnlyExpired || undefined,
      disabled_until: user.disabledUntil,
      expires_at: user.expiresAt,
      sends_events: this.flags.sendEvents,
      import_mark: mark,
      holdings: user.holdings.map(({ name, claim, label, created_at = createdAt }, at) => ({
        name,
        claim,
        label,
        created_at,
        stamp: stamps[at],
      })),
    };
    const add = (): Promise<boolean> => this.backlog.untilTaken(() => this.repository.importUser(row));
    const isCreated =
      (await add()) ||
      ((await this.claims.find(user.key)) !== undefined &&
        (await this.claims.clear(user.key)) &&
        (await add()));
    if (!isCreated) throw new NotWritten('login is taken');
  }

  private async foresee({ key, holdings }: ImportedUser): Promise<Outcome> {
    if (await this.users.findByClaim(key)) return { reason: 'login is taken' };
    for (const holding of holdings) {
      const holder = await this.users.findByClaim(holding.claim);
      if (holder !== undefined) return { reason: heldByAnother(holding, holder.key) };
    }
    return 'imported';
  }

  private async compareWithStored(user: ImportedUser, own?: Attempt): Promise<Outcome | undefined> {
    const stored = await this.users.get({ key: user.key, with_password_hash: true });
    if (stored === undefined) return undefined;
    // The store took the write and lost its answer, so the repeat found the login taken.
    if (stored.uuid === own?.uuid && stored.import_mark === own.mark) return 'imported';
    const isSame =
      user.uuid === undefined
        ? stored.import_mark === user.mark && (await this.hadPassword(stored, user))
        : stored.uuid === user.uuid;
    return isSame ? 'present' : { reason: `login is taken by another user, ${JSON.stringify(stored.login)}` };
  }

  /** True also where it can no longer be told, as after a change or the upgrade at a first sign-in. */
  private async hadPassword(
    { password_hash, password_version }: UserWithPassword,
    user: ImportedUser,
  ): Promise<boolean> {
    if (password_version > 1) return true;
    if (user.password !== undefined) return (await this.hasher.verify(user.password, password_hash)).matches;
    if ((password_hash ?? undefined) === user.passwordHash) return true;
    return user.passwordHash !== undefined && password_hash?.startsWith('$argon2id$') === true;
  }
}
