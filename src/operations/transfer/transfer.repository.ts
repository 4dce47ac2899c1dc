import type { TotpRecord } from '../../features/factors/factors.repository.js';
import type { PasskeyRecord } from '../../features/passwordless/passkeys.repository.js';
import type { SessionRecord } from '../../features/users/session-record.js';
import type { AccountFields } from '../../features/users/user-record.js';
import type { Claim } from '../../platform/claims/claims.repository.js';
import { type Key, type KeyAndTime, Repository } from '../../platform/store/repository.js';

export interface Holding {
  name: string;
  claim: string;
  created_at: number;
  label?: string | null;
}

/** A user with all their rows. Only the store knows the kinds of row that are not named here. */
export interface DumpedUser extends AccountFields {
  key: string;
  login: string;
  uuid: string;
  password_hash?: string | null;
  email?: string | null;
  email_verified: boolean;
  profile: string;
  created_at: number;
  updated_at: number;
  disabled?: boolean | null;
  password_version: number;
  version: number;
  networks?: string[] | null;
  import_mark?: string | null;
  /** The rows in the extension's spaces. */
  extension?: Record<string, object[]>;
  holdings?: (Holding & { stamp: string })[];
  totp?: TotpRecord[];
  passkeys?: PasskeyRecord[];
  counters?: object[];
  tasks?: { kind: string; details: { to?: string } }[];
  sessions?: (SessionRecord & { token_hash: string })[];
}

/** A mail that takes the place of something that a restore has left out. */
export interface Notice {
  template: string;
  /** That it speaks of. */
  time: number;
  /** A former address, in place of the user's. */
  to?: string;
  particulars?: object;
}

export interface RestoredUser extends DumpedUser {
  notices?: Notice[];
  /** The user is not as the backup has them, so they get a new revision. */
  is_altered?: boolean;
}

/** A row that is no user's. Only the store knows its space. */
export interface BackupRow {
  space: string;
  /** Of the key whose bucket it lies in. */
  hash: number;
  fields: object;
}

/** Whether a shard can take a backup. */
export interface RestoreVerdict {
  fits: boolean;
  /** Its memory, and what would leave it room. */
  limit: number;
  advised: number;
  /** The backup's spaces that it does not have. */
  unknown: string[];
  /** How the extension's spaces differ from the backup's rows. */
  misfits: string[];
  /** The extension's last. */
  migration?: string;
  /** The spaces in which it has rows like a `BackupRow`. */
  in_use: string[];
}

export interface SpaceSize {
  /** The words that its users are found by. */
  terms?: number;
  rows: number;
  /** Of their fields, in MessagePack. */
  bytes: number;
  /** For the extension's spaces: whose the rows are, and how many values of each kind each field has. */
  owner?: 'user' | 'nobody';
  fields?: Record<string, Record<string, number>>;
}

/** Only the store reads it. */
export type RowCursor = object;

/** cluster/app/storage/features/scrubbing.lua explains the rules. */
export interface ScrubbedSpace {
  rules: Partial<Record<'keep' | 'omit' | 'login' | 'password' | 'json' | 'profile', string[]>>;
  owner: string;
  /** For rows of nobody: the field that gives their bucket. */
  key?: string;
  /** For the extension's spaces: the fields by which rows are found and joined. */
  identifiers?: string[];
}

type ImportedRecord = Omit<
  DumpedUser,
  'holdings' | 'sessions' | 'password_version' | 'version' | 'networks'
> & {
  holdings: (Holding & { stamp?: string })[];
  sends_events?: boolean;
};

export class TransferRepository extends Repository {
  /** False if the login is taken. */
  readonly importUser = this.write<ImportedRecord, boolean>('import_user');
  readonly dumpBucket = this.readAt<
    { after?: string; with_rows: boolean; rows_after?: RowCursor },
    {
      users: [tuple: unknown[], lists?: object][];
      next?: string;
      fields?: string[];
      rows?: BackupRow[];
      next_rows?: RowCursor;
    }
  >('dump_bucket');
  readonly restoreRow = this.writeAt<Omit<BackupRow, 'hash'>>('restore_row');
  readonly restoreClaim = this.write<Key & Claim, Claim>('restore_claim');
  /** False if the user was there already. */
  readonly restoreUser = this.write<RestoredUser, boolean>('restore_user');
  readonly repeatChange = this.write<KeyAndTime & { uuid: string; change: 'delete' | 'disable' | 'enable' }>(
    'repeat_change',
  );
  readonly bringBackUser = this.write<RestoredUser>('bring_back_user');
  readonly describeScrubbing = this.onAllShards<object, { spaces: Record<string, ScrubbedSpace> }>(
    'describe_scrubbing',
  );
  readonly getBackupScope = this.onShards<
    object,
    { undeclared: string[]; migration?: string; buckets?: number }
  >('burrow_get_backup_scope');
  readonly weighRestore = this.onAllShards<
    { spaces: Record<string, SpaceSize>; bucket_count: number },
    RestoreVerdict
  >('weigh_restore');
  readonly setRestoring = this.onAllShards<{ is_restoring: boolean }, unknown>('set_restoring');
}
