// Turns a backup's entries into those of a backup for staging. Nothing stays unless its space's declaration says so.

import { randomBytes } from 'node:crypto';
import { emailClaimOf } from '../../../features/users/email.js';
import { ProfileSchema } from '../../../features/users/profile-schema.js';
import { CommandError } from '../../../platform/common/failures.js';
import type { Settings } from '../../../platform/config/settings.js';
import { keyHashOf } from '../../../platform/store/repository.js';
import type { Store } from '../../../platform/store/store.js';
import { decodeValue, Uuid } from '../../../tarantool/index.js';
import type { BackupEntry } from '../backup-format.js';
import { isListOfRows } from '../restore/size.js';
import { LOGIN_HOLDING } from '../rows/row.js';
import {
  type BackupRow,
  type DumpedUser,
  type ScrubbedSpace,
  TransferRepository,
} from '../transfer.repository.js';
import { walkUsers } from '../walk-users.js';
import { Census } from './census.js';
import { JsonScrubber } from './json-scrubber.js';
import { StandIns } from './stand-ins.js';

const PACKED_UUID_START = 'd802';

interface Packed {
  $msgpack: string;
}

const unpadded = (bytes: number): string => randomBytes(bytes).toString('base64').replace(/=+$/, '');

export class Scrubber {
  /** The rows of each space that does not say how it is scrubbed. */
  readonly leftOut = new Map<string, number>();
  /** Profiles that fitted the schema, and no longer do. */
  misfits = 0;
  private readonly unscrambled = new Set<string>();
  private readonly standIns = new StandIns();
  private readonly plain: JsonScrubber;
  private readonly profiles: JsonScrubber;

  private constructor(
    private readonly settings: Settings,
    private readonly spaces: Record<string, ScrubbedSpace | undefined>,
    private readonly schema: ProfileSchema,
    private readonly census: Census,
  ) {
    this.plain = new JsonScrubber(this.standIns, census);
    this.profiles = new JsonScrubber(this.standIns, census, schema.fields);
  }

  /** It reads every user once for the census. */
  static async prepare(store: Store, settings: Settings): Promise<Scrubber> {
    const schema = await ProfileSchema.load(settings.profileSchema, () => undefined);
    const [declared] = await new TransferRepository(store).describeScrubbing({});
    const census = new Census();
    for await (const users of walkUsers(store, () => undefined)) for (const user of users) census.add(user);
    return new Scrubber(settings, declared?.spaces ?? {}, schema, census);
  }

  async *scrub(pages: AsyncIterable<BackupEntry[]>): AsyncGenerator<BackupEntry[]> {
    for await (const entries of pages)
      yield entries.flatMap((entry) =>
        'user' in entry ? { user: this.scrubUser(entry.user) } : this.scrubRow(entry.row),
      );
    if (this.unscrambled.size > 0)
      throw new CommandError(
        `A decimal, a date, a 64-bit integer or raw bytes cannot be scrambled: ${[...this.unscrambled].sort().join(', ')}. ` +
          "List each under keep or omit in its space's scrub, and restart the store.",
      );
  }

  private scrubUser({ extension, ...real }: DumpedUser): DumpedUser {
    const members = Object.entries(real) as [string, unknown][];
    const own = this.scrubFields(
      'users',
      Object.fromEntries(members.filter(([, value]) => !isListOfRows(value))),
    );
    for (const [space, rows] of members) {
      if (!isListOfRows(rows)) continue;
      if (this.spaces[space]) own[space] = rows.map((row) => this.scrubFields(space, row));
      else this.leaveOut(space, rows.length);
    }
    const user = own as unknown as DumpedUser;
    user.extension =
      extension &&
      Object.fromEntries(
        Object.entries(extension).map(([space, rows]) => [
          space,
          rows.map((row) => this.scrubFields(space, row)),
        ]),
      );
    this.reclaim(user, real);
    user.roles &&= user.roles.map((role) => this.scrubRole(role)).sort();
    if (this.schema.errorsIn(user.profile).length > this.schema.errorsIn(real.profile).length) this.misfits++;
    return user;
  }

  /** One such as `owner:alice` names a user. */
  private scrubRole(role: string): string {
    if (role.startsWith('burrow:') || this.census.isShared(role)) return role;
    return role.replace(/(?<=:)[^:]+/g, (part) =>
      this.census.isLogin(part) ? this.standIns.login(part) : part,
    );
  }

  /** So that the user is found by the logins and the address that they now have. */
  private reclaim({ holdings = [], email }: DumpedUser, real: DumpedUser): void {
    for (const [place, holding] of holdings.entries()) {
      const { name, claim = '', label } = real.holdings?.[place] ?? {};
      if (name === 'email' && email) Object.assign(holding, { claim: emailClaimOf(email), label });
      if (!name?.startsWith(LOGIN_HOLDING)) continue;
      holding.claim = this.standIns.login(claim);
      holding.name = LOGIN_HOLDING + holding.claim;
    }
  }

  private scrubRow({ space, hash, fields: real }: BackupRow): BackupEntry[] {
    const declared = this.spaces[space];
    if (declared?.owner !== 'nobody') {
      this.leaveOut(space, 1);
      return [];
    }
    const fields = this.scrubFields(space, real);
    const key =
      declared.key === undefined || declared.rules.keep?.includes(declared.key)
        ? undefined
        : fields[declared.key];
    const isNewKey = typeof key === 'string' || typeof key === 'number';
    return [{ row: { space, fields, hash: isNewKey ? keyHashOf(key) : hash } }];
  }

  private scrubFields(space: string, fields: object): Record<string, unknown> {
    const { rules = {}, identifiers = [] } = this.spaces[space] ?? {};
    const scrubValue = (name: string, value: unknown): unknown => {
      if (value === null || rules.keep?.includes(name)) return value;
      if (rules.omit?.includes(name)) return null;
      if (rules.password?.includes(name)) return this.unknownPassword();
      const isIdentifier = identifiers.includes(name);
      if (isIdentifier && Number.isInteger(value)) return this.standIns.identifier(value as number);
      if (typeof value === 'string') {
        if (rules.login?.includes(name)) return this.standIns.login(value);
        if (rules.json?.includes(name)) return this.plain.scrub(value);
        if (rules.profile?.includes(name)) return this.profiles.scrub(value);
        return isIdentifier && name !== 'user' ? this.standIns.identifier(value) : this.standIns.text(value);
      }
      const json = JSON.stringify(value);
      if (json.startsWith('{"$msgpack":')) return this.scrubPacked(space, name, value as Packed);
      return JSON.parse(this.plain.scrub(json, [name]));
    };
    return Object.fromEntries(Object.entries(fields).map(([name, value]) => [name, scrubValue(name, value)]));
  }

  /** Of the values that JSON lacks, only a UUID has a stand-in. */
  private scrubPacked(space: string, field: string, { $msgpack }: Packed): Packed | null {
    const real = decodeValue(Buffer.from($msgpack, 'base64'));
    if (!(real instanceof Uuid)) {
      this.unscrambled.add(`the field ${field} of ${space}`);
      return null;
    }
    const digits = this.standIns.text(real.toString()).replaceAll('-', '');
    return { $msgpack: Buffer.from(PACKED_UUID_START + digits, 'hex').toString('base64') };
  }

  private unknownPassword(): string {
    const { argon2MemoryKib, argon2Passes, argon2Lanes } = this.settings;
    return `$argon2id$v=19$m=${argon2MemoryKib},t=${argon2Passes},p=${argon2Lanes}$${unpadded(16)}$${unpadded(32)}`;
  }

  private leaveOut(space: string, rows: number): void {
    this.leftOut.set(space, (this.leftOut.get(space) ?? 0) + rows);
  }
}
