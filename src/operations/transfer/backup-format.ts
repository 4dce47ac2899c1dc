import { createHash } from 'node:crypto';
import { CommandError } from '../../platform/common/failures.js';
import { OPENID_KEY } from '../../platform/secrets/secrets.repository.js';
import { keyHashOf } from '../../platform/store/repository.js';
import type { BackupRow, DumpedUser } from './transfer.repository.js';

// JSON Lines: a header, a line for each user and for each row that is no user's, and a trailer with the SHA-256 of all
// the bytes before it.
const FORMAT = 'burrow-backup';
const VERSION = 3;
const HEADER_START = `{"format":"${FORMAT}"`;
const TRAILER_START = Buffer.from('{"end":');
const USER_START = Buffer.from('{"user":');
// For a user with all the rows that an extension may give them, and every byte of those escaped.
const MAX_LINE_BYTES = 64 * 1024 * 1024;
const NEWLINE = 0x0a;

export interface BackupHeader {
  /** When it began. */
  createdAt: string;
  installation?: string;
  scrubbed?: boolean;
  /** The last that the store had. */
  extensionMigration?: string;
}

export interface BackupSummary {
  users: number;
  sha256: string;
}

export type BackupEntry = { user: DumpedUser } | { row: BackupRow };

/** Version 2 had these in place of rows. */
type FormerEntry = { client: { id: string; apis?: string[] | null } } | { signing_keys: { version: number } };

const startsWith = (line: Buffer, start: Buffer): boolean => line.subarray(0, start.length).equals(start);

export class BackupEncoder {
  private readonly checksum = createHash('sha256');
  users = 0;

  header(header: BackupHeader = { createdAt: new Date().toISOString() }): string {
    return this.counted(`${JSON.stringify({ format: FORMAT, version: VERSION, ...header })}\n`);
  }

  lines(entries: BackupEntry[]): string {
    this.users += entries.filter((entry) => 'user' in entry).length;
    return this.counted(entries.map(lineOf).join(''));
  }

  trailer(): string {
    const end: BackupSummary = { users: this.users, sha256: this.checksum.digest('hex') };
    return `${JSON.stringify({ end })}\n`;
  }

  private counted(text: string): string {
    this.checksum.update(text);
    return text;
  }
}

/** Reads a backup once. It is proven whole only when `entryLines` has ended without an error. */
export class BackupDecoder {
  summary: BackupSummary | undefined;
  private firstLine = '';

  constructor(
    private readonly bytes: AsyncIterable<Buffer>,
    readonly name: string,
  ) {}

  /** Only of a backup that is proven whole. */
  get header(): BackupHeader {
    return JSON.parse(this.firstLine) as BackupHeader;
  }

  async verify(): Promise<BackupSummary> {
    const lines = this.entryLines();
    while (!(await lines.next()).done);
    return this.summary as BackupSummary;
  }

  async *entryLines(): AsyncGenerator<Buffer> {
    const checksum = createHash('sha256');
    let [lineCount, users] = [0, 0];
    for await (const line of this.lines()) {
      if (this.summary) throw this.damaged('there is more after its end');
      if (++lineCount === 1) {
        this.checkHeader(line);
      } else if (startsWith(line, TRAILER_START)) {
        this.summary = { users, sha256: checksum.digest('hex') };
        if (line.toString() !== `${JSON.stringify({ end: this.summary })}\n`)
          throw this.damaged('its checksum is wrong');
        continue;
      } else {
        if (startsWith(line, USER_START)) users++;
        yield line;
      }
      checksum.update(line);
    }
    if (this.summary === undefined)
      throw new CommandError(`${this.name} is cut short: its last line is missing`);
  }

  private async *lines(): AsyncGenerator<Buffer> {
    let rest: Buffer = Buffer.alloc(0);
    let isFirst = true;
    for await (const chunk of this.bytes) {
      rest = Buffer.concat([rest, chunk]);
      if (isFirst && !HEADER_START.startsWith(rest.toString('latin1', 0, HEADER_START.length))) {
        throw new CommandError(`${this.name} is not a Burrow backup, or its first bytes were changed`);
      }
      for (let end = rest.indexOf(NEWLINE); end >= 0; end = rest.indexOf(NEWLINE)) {
        isFirst = false;
        yield rest.subarray(0, end + 1);
        rest = rest.subarray(end + 1);
      }
      if (rest.length > MAX_LINE_BYTES) throw this.damaged('a line has no end');
    }
    if (rest.length > 0 && this.summary) throw this.damaged('there is more after its end');
  }

  private checkHeader(line: Buffer): void {
    this.firstLine = line.toString();
    const version = Number(/"version":(\d+)/.exec(this.firstLine)?.[1]);
    if (version > VERSION) {
      throw new CommandError(
        `${this.name} has format version ${version}, from a later Burrow; this one reads up to ${VERSION}`,
      );
    }
  }

  private damaged(reason: string): CommandError {
    return new CommandError(`${this.name} is damaged: ${reason}`);
  }
}

function lineOf(entry: BackupEntry): string {
  const line = `${JSON.stringify(entry)}\n`;
  // No character takes more than three bytes.
  if (line.length * 3 <= MAX_LINE_BYTES || Buffer.byteLength(line) <= MAX_LINE_BYTES) return line;
  const owner =
    'user' in entry ? `The user ${JSON.stringify(entry.user.login)}` : `A row of ${entry.row.space}`;
  throw new CommandError(`${owner} has more than 64 MB, which no restore could read`);
}

function rowOf(entry: FormerEntry): BackupRow {
  const hash = keyHashOf(OPENID_KEY);
  if ('signing_keys' in entry) {
    const keys = entry.signing_keys;
    return { space: 'signing_keys', hash, fields: { version: keys.version, fields: keys } };
  }
  // In 0.2.0, a client that may name any API has no list.
  const client = { ...entry.client, apis: entry.client.apis ?? ['*'] };
  return { space: 'clients', hash, fields: { id: client.id, fields: client } };
}

export function entryOfLine(line: Buffer): BackupEntry {
  const entry = JSON.parse(line.toString()) as BackupEntry | FormerEntry;
  return 'user' in entry || 'row' in entry ? entry : { row: rowOf(entry) };
}
