import type { BackupRow, RestoredUser, SpaceSize } from '../transfer.repository.js';

// The head of the tuple's array, and its bucket id.
const FRAME_BYTES = 4;
const NOTICE_BYTES = 250;
const EDITION_BYTES = 5;
const MAX_TERMS = 50;
const NAME_IN_PROFILE = /(?<=[nN]ame":")[^"]{1,254}/g;
const WORD = /[\p{L}\p{M}\p{N}]+/gu;

function packedSize(value: unknown): number {
  if (typeof value === 'string') {
    const length = Buffer.byteLength(value);
    if (length < 32) return length + 1;
    return length + (length < 2 ** 8 ? 2 : 3);
  }
  if (typeof value === 'number') {
    if (value >= 0 && value < 2 ** 7) return 1;
    return value < 2 ** 16 ? 3 : 9;
  }
  if (typeof value !== 'object' || value === null) return 1;
  return 1 + sizeOfAll(Array.isArray(value) ? value : Object.entries(value).flat());
}

const sizeOfAll = (values: unknown[]): number =>
  values.reduce<number>((sum, value) => sum + packedSize(value), 0);

/** In Tarantool's words. */
function kindOf(value: unknown): string {
  if (typeof value === 'number' && Number.isInteger(value)) return value < 0 ? 'integer' : 'unsigned';
  if (typeof value !== 'object' || value === null) return typeof value;
  if (Array.isArray(value)) return 'array';
  return '$msgpack' in value ? 'other' : 'map';
}

export const isListOfRows = (value: unknown): value is object[] =>
  Array.isArray(value) && typeof value[0] === 'object';

/** What a backup will take in each space. The store knows what a row costs beyond its fields. */
export class RestoreSize {
  readonly spaces: Record<string, SpaceSize> = Object.create(null) as Record<string, SpaceSize>;

  add({ notices = [], extension = {}, ...user }: RestoredUser): void {
    const keyBytes = packedSize(user.key);
    let ownBytes = 0;
    for (const [name, value] of Object.entries(user)) {
      if (!isListOfRows(value)) ownBytes += packedSize(value);
      else for (const row of value) this.addRows(name, 1, keyBytes + sizeOfAll(Object.values(row)));
    }
    this.addRows('users', 1, ownBytes);
    for (const [space, rows] of Object.entries(extension))
      for (const fields of rows) this.addRow({ space, fields }, 'user');
    for (const { claim, stamp } of user.holdings ?? [])
      this.addRows('claims', 1, keyBytes + sizeOfAll([claim, stamp]));
    this.addRows('tasks', notices.length, keyBytes + NOTICE_BYTES);
    if (user.expires_at ?? user.disabled_until)
      this.addRows('account_dates', 1, keyBytes + packedSize(Date.now()));
    this.addTerms(user);
    const labels = (user.roles ?? []).map((role) => `role:${role}`);
    if (user.disabled) labels.push('disabled');
    if (user.login_key) labels.push('renamed');
    for (const label of labels) this.addRows('labels', 1, 2 * keyBytes + packedSize(label));
  }

  addRow({ space, fields }: Omit<BackupRow, 'hash'>, owner: SpaceSize['owner'] = 'nobody'): void {
    const size = this.addRows(space, 1, sizeOfAll(Object.values(fields)));
    size.owner = owner;
    const counts = (size.fields ??= Object.create(null) as NonNullable<SpaceSize['fields']>);
    for (const [name, value] of Object.entries(fields)) {
      if (value === null) continue;
      const [byKind, kind] = [(counts[name] ??= {}), kindOf(value)];
      byKind[kind] = (byKind[kind] ?? 0) + 1;
    }
  }

  /** By the default fields, and with no word left out for being the start of another. */
  private addTerms({ key, login, email, profile }: RestoredUser): void {
    const names = profile.match(NAME_IN_PROFILE) ?? [];
    const words = [...new Set([login, email, ...names].join(' ').toLowerCase().match(WORD))].slice(
      0,
      MAX_TERMS,
    );
    const size = this.addRows('burrow_search_terms', 1, packedSize(key) + EDITION_BYTES + packedSize(words));
    size.terms = (size.terms ?? 0) + words.length;
  }

  private addRows(space: string, rows: number, bytesOfEach: number): SpaceSize {
    const size = (this.spaces[space] ??= { rows: 0, bytes: 0 });
    size.rows += rows;
    size.bytes += rows * (FRAME_BYTES + bytesOfEach);
    return size;
  }
}
