// What the audit log says has become of a backup's users since: who was deleted, brought back, banned or let in again.

import { foldLogin } from '../../../features/users/login.js';
import type { AuditRecord } from '../../../platform/audit/formats.js';
import { CommandError } from '../../../platform/common/failures.js';
import { MAX_CLOCK_DIFFERENCE_MS } from '../../../platform/store/store-clock.js';
import type { BackupHeader } from '../backup-format.js';
import type { DumpedUser, RestoredUser } from '../transfer.repository.js';
import { parseRecord, readAuditLog } from './audit-records.js';
import { loginsOf } from './names.js';

// Most lines are of other types, and are not worth parsing.
const OF_INTEREST =
  /user_(create|drop|disable|enable)|(login|password|email|factor|role|expiry)_change|identity_unlink|audit_installation|data_(restore|import)/;
const TAKES_AWAY = /user_(drop|disable)/;
const SENTENCE = /^(Create|Restore|Drop|Disable|Enable) user /;
const UUID_IN_BRACKETS = /^ \(([\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12})\)/;
const END_OF_BAN = /^ \(.{36}\) until ([\d-]+T[\d:.]+Z)/;
const BY_EXPIRY = /^ \(.{36}\) on its expiry/;
const NEW_EXPIRY = /^ to (never|[\d-]+T[\d:.]+Z)/;
// The clocks of the service and of the backup may each be that far from the store's.
const CLOCK_MARGIN_MS = 2 * MAX_CLOCK_DIFFERENCE_MS;

export const NO_BAN = {
  disabled: null,
  disabled_until: null,
  disabled_reason: null,
  disabled_by_expiry: null,
};

export interface Fate {
  deletion?: AuditRecord;
  /** The last one that disabled or enabled the user. */
  ban?: AuditRecord;
  /** The last one that set their date of expiry. */
  expiry?: AuditRecord;
  /** A ban or a deletion has ended their sessions, even if it was undone later. */
  wasSignedOut?: boolean;
  /** Of the password, the address, factors, providers and roles. The log does not have their values. */
  otherChanges?: AuditRecord[];
}

/** What one log has. */
export interface LogExcerpt {
  path: string;
  /** Of its first record. Nothing, if it has none. */
  beginsAt?: string;
  installations: Set<string>;
  /** From shortly before the backup on. */
  records: AuditRecord[];
  tornLines: string[];
}

export async function readExcerpt(path: string, { createdAt }: BackupHeader): Promise<LogExcerpt> {
  const since = new Date(Date.parse(createdAt) - CLOCK_MARGIN_MS).toISOString();
  const excerpt: LogExcerpt = { path, installations: new Set(), records: [], tornLines: [] };
  const begun = new Set<string>();
  for await (const [part, lines] of readAuditLog(path))
    for (const { text, number } of lines) {
      const isOfInterest = OF_INTEREST.test(text);
      const record = isOfInterest || !begun.has(part) ? parseRecord(text) : undefined;
      if (isOfInterest && TAKES_AWAY.test(record?.type ?? text) && !SENTENCE.test(record?.description ?? ''))
        excerpt.tornLines.push(`line ${number} of ${part}`);
      if (record === undefined) continue;
      begun.add(part);
      if (record.time < (excerpt.beginsAt ?? '~')) excerpt.beginsAt = record.time;
      if (record.type === 'audit_installation')
        excerpt.installations.add(record.description.replace(/.* /, ''));
      else if (OF_INTEREST.test(record.type) && record.time >= since) excerpt.records.push(record);
    }
  return excerpt;
}

/** By the login's length, since a login may itself end in somebody's UUID, or in any other words. */
const afterLogin = ({ description, tag }: AuditRecord): string =>
  description.replace(/^.*? user /, '').slice(tag.length);

const uuidIn = (record: AuditRecord): string | undefined => UUID_IN_BRACKETS.exec(afterLogin(record))?.[1];

/** Why it cannot be this backup's log, if it cannot. */
export function describeForeign(
  { path, installations, records }: LogExcerpt,
  { installation }: BackupHeader,
): string | undefined {
  if (installation === undefined || installations.has(installation)) return undefined;
  if (installations.size > 0)
    return `${path} is the audit log of another installation: it names ${[...installations].join(' and ')}, and the backup is of ${installation}`;
  const isEarlier = records.some(
    (record) => SENTENCE.test(record.description) && uuidIn(record) === undefined,
  );
  return isEarlier
    ? `${path} is the audit log of another installation, which runs an earlier version`
    : undefined;
}

export function requireOwn(excerpt: LogExcerpt, header: BackupHeader): void {
  const complaint =
    excerpt.beginsAt === undefined
      ? `${excerpt.path} has no record of an audit log. Give it as Burrow wrote it, with a record on each line`
      : describeForeign(excerpt, header);
  if (complaint !== undefined) throw new CommandError(`${complaint}. Nothing was written.`);
}

const byTime = (a: AuditRecord, b: AuditRecord): number => Number(a.time > b.time) - Number(a.time < b.time);

export class LaterChanges {
  /** Imports, which name no user in the log, and so cannot be repeated from it. */
  imports = 0;
  /** By a UUID, or by a login at the backup for the lines that have none, as no ban or deletion of 0.2.0 has. */
  private readonly bySubject = new Map<string, AuditRecord[]>();
  private readonly subjectsOfLogins = new Map<string, string>();
  private readonly backedUpAt: string;

  constructor(excerpts: LogExcerpt[], { createdAt }: BackupHeader) {
    this.backedUpAt = createdAt;
    for (const record of excerpts.flatMap(({ records }) => records).sort(byTime)) {
      if (!record.type.startsWith('data_')) this.note(record);
      // It may have brought back, in time for the backup, whoever the lines before it deleted.
      else if (record.time < createdAt) this.bySubject.clear();
      else if (record.type === 'data_import' && /^Begin (?!a dry run)/.test(record.description))
        this.imports++;
    }
  }

  fateOf(user: DumpedUser): Fate {
    const fate: Fate = {};
    if (this.bySubject.size === 0) return fate;
    const subjects = [user.uuid, ...loginsOf(user).map((login) => `login ${login}`)];
    for (const record of subjects.flatMap((subject) => this.bySubject.get(subject) ?? []).sort(byTime)) {
      fate.wasSignedOut ||= TAKES_AWAY.test(record.type) && record.time >= this.backedUpAt;
      if (record.type === 'user_drop') fate.deletion = record;
      else if (record.type === 'user_create') fate.deletion = undefined;
      else if (record.type === 'expiry_change') fate.expiry = record;
      // The store applies an expiry again by itself.
      else if (BY_EXPIRY.test(afterLogin(record))) continue;
      else if (record.type.startsWith('user_')) fate.ban = record;
      else (fate.otherChanges ??= []).push(record);
    }
    fate.wasSignedOut ||= fate.ban?.type === 'user_disable';
    return fate;
  }

  private note(record: AuditRecord): void {
    const { type, tag, description } = record;
    const subjectOf = (login: string): string =>
      this.subjectsOfLogins.get(foldLogin(login)) ?? `login ${foldLogin(login)}`;
    if (description.startsWith('Rename user ')) {
      const former = description.slice('Rename user '.length, description.lastIndexOf(` to ${tag}`));
      this.subjectsOfLogins.set(foldLogin(tag), subjectOf(former));
    }
    const isOfState = type.startsWith('user_');
    if (type === 'login_change' || (isOfState && !SENTENCE.test(description))) return;
    const subject = (isOfState ? uuidIn(record) : undefined) ?? subjectOf(tag);
    if (type === 'user_create') this.subjectsOfLogins.set(foldLogin(tag), subject);
    if (!description.startsWith('Create'))
      this.bySubject.set(subject, [...(this.bySubject.get(subject) ?? []), record]);
  }
}

/** Nothing, if there is no log to go by, and `declined` if the operator wants none. */
export type ChangesToRepeat = LaterChanges | 'declined' | undefined;

export const fateIn = (changes: ChangesToRepeat, user: DumpedUser): Fate =>
  changes instanceof LaterChanges ? changes.fateOf(user) : {};

function withExpiryRepeated(user: RestoredUser, change: AuditRecord): RestoredUser {
  const typed = NEW_EXPIRY.exec(afterLogin(change))?.[1];
  const expires_at = Date.parse(typed ?? '') || null;
  if (typed === undefined || expires_at === (user.expires_at ?? null)) return user;
  return { ...user, ...(user.disabled_by_expiry && NO_BAN), expires_at, is_altered: true };
}

function withBanRepeated(user: RestoredUser, ban: AuditRecord): RestoredUser {
  const isBanned = user.disabled && !user.disabled_by_expiry;
  if (ban.type !== 'user_disable') return isBanned ? { ...user, ...NO_BAN, is_altered: true } : user;
  const until = Date.parse(END_OF_BAN.exec(afterLogin(ban))?.[1] ?? '') || null;
  if (isBanned && (user.disabled_until ?? null) === until) return user;
  return { ...user, ...NO_BAN, disabled: true, disabled_until: until, is_altered: true };
}

/** With their later ban and expiry. The same object, if they are so already. */
export function withStandingRepeated(user: RestoredUser, { ban, expiry }: Fate): RestoredUser {
  const dated = expiry ? withExpiryRepeated(user, expiry) : user;
  return ban ? withBanRepeated(dated, ban) : dated;
}
