// Brings one user back into a store that is in use. Others may want the same names at the same moment, so each is claimed
// as at a registration, and the user is then written with all of them at once.

import { type Login, loginKeyOf } from '../../../features/users/login.js';
import { UsersRepository } from '../../../features/users/users.repository.js';
import { claimKeyOf, Claims } from '../../../platform/claims/claims.repository.js';
import { CommandError, messageOf } from '../../../platform/common/failures.js';
import { isRefusal, type Store } from '../../../platform/store/store.js';
import { type BackupDecoder, type BackupHeader, entryOfLine } from '../backup-format.js';
import { LOGIN_HOLDING } from '../rows/row.js';
import {
  type DumpedUser,
  type Holding,
  type RestoredUser,
  TransferRepository,
} from '../transfer.repository.js';
import { loginsOf } from './names.js';
import { RestoreSize } from './size.js';
import { requireSpaces } from './target.js';

// Of the UUID, so that two restores under different logins cannot both bring the user back.
const UUID_HOLDING = 'restored';

export interface Restored {
  kind: 'restored';
  user: RestoredUser;
  /** The claims that others have taken since. */
  lost: string[];
  /** Addresses that are due a mail, and are now another user's. */
  withheld: string[];
  warning?: string;
}

export type OneUserOutcome = Restored | { kind: 'present'; login: string };

/** If the login passed on during the backup, its later holder. */
export async function findInBackup(decoder: BackupDecoder, login: Login): Promise<DumpedUser | undefined> {
  let found: DumpedUser | undefined;
  for await (const line of decoder.entryLines()) {
    const entry = entryOfLine(line);
    if ('user' in entry && loginsOf(entry.user).includes(login.key)) found = entry.user;
  }
  return found;
}

export class OneUserRestore {
  private readonly users: UsersRepository;
  private readonly claims: Claims;
  private readonly transfer: TransferRepository;
  private readonly login: Login;

  /** @param newLogin In place of the one that the user had. */
  constructor(
    private readonly store: Store,
    private readonly planned: RestoredUser,
    private readonly header: BackupHeader,
    private readonly newLogin?: Login,
  ) {
    this.users = new UsersRepository(store);
    this.claims = new Claims(store);
    this.transfer = new TransferRepository(store);
    this.login = newLogin ?? { text: planned.login, key: loginKeyOf(planned) };
  }

  async run(): Promise<OneUserOutcome> {
    const present = await this.findPresent();
    if (present) return present;
    const warning = await this.requireSpaces();
    try {
      const outcome = await this.claimAndWrite();
      return outcome.kind === 'restored' ? { ...outcome, warning } : outcome;
    } catch (error) {
      // Another run was quicker, or this one's answer was lost.
      const arrived = await this.findPresent().catch(() => undefined);
      if (arrived) return arrived;
      if (isRefusal(error, 'row_misfit')) throw new CommandError(`${messageOf(error)}. Nothing was written.`);
      throw isRefusal(error, 'login_taken') ? this.loginTaken() : error;
    }
  }

  private async findPresent(): Promise<OneUserOutcome | undefined> {
    const key = await this.users.findKey(this.planned.uuid);
    const user = key === undefined ? undefined : await this.users.get({ key });
    return user && { kind: 'present', login: user.login };
  }

  private async requireSpaces(): Promise<string | undefined> {
    const size = new RestoreSize();
    size.add(this.planned);
    const bucket_count = await this.store.knownBucketCount();
    const shards = await this.transfer.weighRestore({ spaces: size.spaces, bucket_count });
    const warning = requireSpaces(shards, this.header);
    return this.planned.extension && warning;
  }

  private async claimAndWrite(): Promise<OneUserOutcome> {
    const { planned, login } = this;
    if (await this.users.findByAnyLogin(login.key)) throw this.loginTaken();
    const hasLostHome = (await this.users.findByAnyLogin(planned.key)) !== undefined;
    const home = hasLostHome ? login.key : planned.key;
    const created_at = Date.now();
    const wanted = [
      { name: UUID_HOLDING, claim: claimKeyOf(UUID_HOLDING, planned.uuid), created_at },
      { name: LOGIN_HOLDING + login.key, claim: login.key, created_at },
      ...(planned.holdings ?? []),
    ];
    const distinct = new Map(wanted.filter(({ claim }) => claim !== home).map((each) => [each.name, each]));
    return this.claimEach(home, [...distinct.values()], [], hasLostHome ? [planned.key] : []);
  }

  private async claimEach(
    home: string,
    [next, ...rest]: Holding[],
    held: NonNullable<DumpedUser['holdings']>,
    lost: string[],
  ): Promise<OneUserOutcome> {
    if (next === undefined) return this.write(home, held, lost);
    let isHeld = false;
    const goOn = (stamp: string): Promise<OneUserOutcome> => {
      isHeld = true;
      return this.claimEach(home, rest, [...held, { ...next, stamp }], lost);
    };
    const acquired = await this.claims.acquire(next.claim, home, goOn).catch((error: unknown) => {
      // A user has registered under this very login.
      if (!isHeld && isRefusal(error, 'login_taken')) return { holderKey: next.claim };
      throw error;
    });
    if ('result' in acquired) return acquired.result;
    if (next.name === UUID_HOLDING || next.claim === this.login.key) throw this.loginTaken();
    return this.claimEach(home, rest, held, [...lost, next.claim]);
  }

  private async write(
    home: string,
    holdings: NonNullable<DumpedUser['holdings']>,
    lost: string[],
  ): Promise<OneUserOutcome> {
    const { planned, login } = this;
    const email_verified = holdings.some(({ name }) => name === 'email');
    // Other tasks, and the counts of guesses, are named after a login, which may be another's by now.
    const mails = (planned.tasks ?? []).filter(({ kind }) => kind === 'mail');
    const addressOf = ({ to }: { to?: string }): string => to ?? planned.email ?? '';
    const withheld: string[] = [];
    for (const address of new Set(
      [...(planned.notices ?? []), ...mails.map(({ details }) => details)].map(addressOf),
    ))
      if (await this.users.isAddressOfAnother(address, home)) withheld.push(address);
    const user = {
      ...planned,
      key: home,
      login: login.text,
      login_key: login.key === home ? null : login.key,
      login_follows: this.newLogin ? null : planned.login_follows,
      email_verified,
      holdings,
      notices: planned.notices?.filter((notice) => !withheld.includes(addressOf(notice))),
      tasks: mails.filter(({ details }) => !withheld.includes(addressOf(details))),
      counters: undefined,
    };
    await this.claims.despiteDeadClaim(home, () =>
      this.transfer.bringBackUser(user, { kind: 'command', module: 'cli' }),
    );
    return { kind: 'restored', user, lost, withheld };
  }

  private loginTaken(): CommandError {
    return new CommandError(
      `Another user has taken the login ${JSON.stringify(this.login.text)}, so nothing was written. ` +
        'Bring this user back under a free one, with --as LOGIN.',
    );
  }
}
