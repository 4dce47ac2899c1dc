// The part of the table in procedures.ts that backs up and restores.

import type { Expectation, Key, OnShards, Read, Write } from './procedure-shapes.js';
import type { Claim, DumpedUser, Holding } from './records.js';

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

export interface SpaceSize {
  rows: number;
  /** Of their fields, in MessagePack. */
  bytes: number;
}

export interface BackupProcedures {
  dump_bucket: Read<
    { after?: string },
    { users: [tuple: unknown[], lists?: object][]; next?: string; fields?: string[] }
  >;
  restore_claim: Write<Key & Claim, Claim>;
  /** False if the user was there already. */
  restore_user: Write<RestoredUser & { has_claims?: boolean }, boolean>;
  restore_holding: Write<Key & { expect: Expectation; holding: Holding & { stamp: string } }>;
  get_restore_mark: Read<object, { checksum?: string }>;
  set_restore_mark: Write<{ checksum?: string }>;
  weigh_restore: OnShards<
    { spaces: Record<string, SpaceSize>; bucket_count: number },
    { fits: boolean; limit: number; advised: number }
  >;
  set_restoring: OnShards<{ is_restoring: boolean }, { is_restoring: boolean }>;
}
