import { formatTime } from '../../platform/common/clock.js';
import { accountFieldsOf } from './account-fields.js';
import { csvLines } from '../../platform/common/spreadsheet.js';
import {
  ACCOUNT_FIELDS,
  type Field,
  FIELDS,
  HOLDS_STRUCTURE,
  PROVIDER_HOLDING,
  type RowFormat,
} from './rows/row.js';
import type { DumpedUser } from './transfer.repository.js';

const COLUMNS = [...FIELDS.filter((field) => field !== 'password'), ...ACCOUNT_FIELDS];
const HOLDS_JSON: Field[] = ['emailVerified', 'disabled', ...HOLDS_STRUCTURE];

function fieldsOf(user: DumpedUser): Partial<Record<Field, string>> {
  const identities = (user.holdings ?? [])
    .filter(({ name }) => name.startsWith(PROVIDER_HOLDING))
    .map(({ name, claim, label, created_at }) => ({
      provider: name.slice(PROVIDER_HOLDING.length),
      key: claim,
      label: label ?? undefined,
      createdAt: formatTime(created_at),
    }));
  return {
    login: user.login,
    uuid: user.uuid,
    passwordHash: user.password_hash ?? undefined,
    email: user.email ?? undefined,
    emailVerified: String(user.email_verified),
    profile: user.profile,
    createdAt: formatTime(user.created_at),
    updatedAt: formatTime(user.updated_at),
    // An expiry is in `expiresAt`, and would be read as a ban from here.
    disabled: user.disabled && !user.disabled_by_expiry ? 'true' : undefined,
    identities: identities.length > 0 ? JSON.stringify(identities) : undefined,
    ...accountFieldsOf(user),
  };
}

const csvCells = (fields: Partial<Record<Field, string>>): string[] =>
  COLUMNS.map((name) => fields[name] ?? '');

function jsonLine(fields: Partial<Record<Field, string>>): string {
  const members = COLUMNS.flatMap((name) => {
    const text = fields[name];
    return text === undefined ? [] : `"${name}":${HOLDS_JSON.includes(name) ? text : JSON.stringify(text)}`;
  });
  return `{${members.join(',')}}\n`;
}

export async function* exportText(
  pages: AsyncIterable<DumpedUser[]>,
  format: RowFormat,
  { delimiter, hasBom }: { delimiter: string; hasBom: boolean },
): AsyncGenerator<string> {
  if (format === 'csv') yield (hasBom ? '\uFEFF' : '') + csvLines([COLUMNS], delimiter);
  for await (const users of pages) {
    const rows = users.map(fieldsOf);
    yield format === 'csv' ? csvLines(rows.map(csvCells), delimiter) : rows.map(jsonLine).join('');
  }
}
