import { hash } from 'node:crypto';
import type { AccountFields } from '../../../features/users/user-record.js';
import { messageOf } from '../../../platform/common/failures.js';
import { joinJsonObject, JsonText, splitJsonObject } from '../../../platform/common/json-text.js';
import { invalidField } from '../../../platform/common/problem.js';
import { parseHash, plainPasswordIn } from '../../../platform/passwords/hash-formats.js';
import { emailClaimOf, parseEmail } from '../../../features/users/email.js';
import { parseNewLogin } from '../../../features/users/login.js';
import type { ProfileSchema } from '../../../features/users/profile-schema.js';
import { checkProfile } from '../../../features/users/profile.js';
import { parseRoles } from '../../../features/users/roles.js';
import { parseUuid } from '../../../features/users/uuid.js';
import { ACCOUNT_PARSERS } from '../account-fields.js';
import { type FactorFields, parseFactors } from '../factor-fields.js';
import { type Field, LOGIN_HOLDING, PROVIDER_HOLDING, type Row } from '../rows/row.js';
import { type DateOrder, parseDate, ZERO_DATE } from './dates.js';
import { checkHashing, checkPassword } from './password-checks.js';
import { plainProviderName, type ProviderLinks } from './provider-links.js';
import { NO_VALUE } from './values.js';

const NO_PASSWORD = /^(null|nil|none|nan|n\/a|#n\/a|\\N|false|[-*!]+|\s+)$/i;
const MAX_CLOCK_SKEW_MS = 2 * 86_400_000;
const MAX_QUOTED_LENGTH = 40;
const MARK_LENGTH = 11;

export interface ParsingOptions {
  schema: ProfileSchema;
  dateOrder?: DateOrder;
  plainPasswords?: boolean;
  allowAdminRoles?: boolean;
  trustEmails?: boolean;
  links?: ProviderLinks;
  /** A hash at the service's own cost is never too costly. */
  isOwnHash(hash: string): boolean;
}

export interface WantedHolding {
  name: string;
  claim: string;
  created_at?: number;
  label?: string;
}

export interface ImportedUser {
  key: string;
  login: string;
  uuid?: string;
  passwordHash?: string;
  password?: string;
  email?: string;
  profile: string;
  createdAt?: number;
  updatedAt?: number;
  disabled: boolean;
  isOnlyExpired: boolean;
  disabledUntil?: number;
  expiresAt?: number;
  account: AccountFields & Omit<FactorFields, 'home'>;
  holdings: WantedHolding[];
  /** The address, where only the operator vouches for it. It stays unverified if it is another's. */
  trusted?: WantedHolding;
  totpSecret?: string;
  /** What does not carry over: a second factor, and links to these providers. */
  hasLostFactor?: boolean;
  lostLinks: string[];
  /** Of all but the password. With no UUID, a later run knows by it a user whom this row made, however they have changed. */
  mark?: string;
}

function parsePastDate(text: string, { dateOrder }: ParsingOptions): number | undefined {
  if (ZERO_DATE.test(text)) return undefined;
  const time = parseDate(text, dateOrder);
  if (time > Date.now() + MAX_CLOCK_SKEW_MS)
    throw new Error(`would be in the future, in ${new Date(time).getUTCFullYear()}`);
  return time;
}

function parsePasswordHash(text: string, options: ParsingOptions): string | undefined {
  if (NO_PASSWORD.test(text)) return undefined;
  const { excess } = parseHash(text);
  if (excess && !options.isOwnHash(text)) throw new Error(`is too costly to check: it ${excess}`);
  return text;
}

function parseIdentities(text: string): WantedHolding[] {
  const flaw = new Error('must be as an export writes it');
  const items = splitJsonObject(`{"items":${text}}`).get('items')?.startsWith('[')
    ? (JSON.parse(text) as unknown[])
    : [null];
  const holdings = items.map((item) => {
    const { provider, key, label, createdAt } = (item ?? {}) as Record<string, unknown>;
    if (typeof provider !== 'string' || typeof key !== 'string' || typeof createdAt !== 'string') throw flaw;
    if (!/^[a-z][a-z0-9]{0,29}$/.test(provider) || !/^[\w-]{43}$/.test(key)) throw flaw;
    const ownLabel = typeof label === 'string' ? label.toWellFormed() : undefined;
    return {
      name: PROVIDER_HOLDING + provider,
      claim: key,
      label: ownLabel,
      created_at: parseDate(createdAt, undefined),
    };
  });
  if (new Set(holdings.flatMap(({ name, claim }) => [name, claim])).size < 2 * holdings.length) throw flaw;
  return holdings;
}

/** Whether the account is disabled now, and the dates at which that changes. */
function standingOf({
  bans,
  expiresAt,
}: Row): Pick<ImportedUser, 'disabled' | 'isOnlyExpired' | 'disabledUntil' | 'expiresAt'> {
  const now = Date.now();
  const hasExpired = expiresAt !== undefined && expiresAt <= now;
  const end = Math.max(0, ...Array.from(bans?.values() ?? [], (each) => each ?? Infinity));
  const isBanned = end > now;
  return {
    disabled: isBanned || hasExpired,
    isOnlyExpired: hasExpired && !isBanned,
    disabledUntil: isBanned && end < Infinity ? end : undefined,
    expiresAt: expiresAt !== undefined && expiresAt > 0 ? expiresAt : undefined,
  };
}

function profileOf(members: Map<string, string>, extras: Row['extras']): string {
  for (const [name, json] of extras) {
    if (members.has(name)) throw invalidField('profile', `has ${JSON.stringify(name)}, and so has the row`);
    members.set(name, json);
  }
  const text = joinJsonObject(members);
  checkProfile(new JsonText(text));
  return text;
}

function rolesOf(own: string[] = [], further: string[] = [], options: ParsingOptions): string[] | undefined {
  if (own.length + further.length === 0) return undefined;
  const roles = parseRoles([...own, ...further]);
  const reserved = roles.find((role) => role.startsWith('burrow:'));
  if (reserved !== undefined && !options.allowAdminRoles)
    throw invalidField(
      'roles',
      `has ${reserved}, which gives rights over Burrow itself; add --allow-admin-roles`,
    );
  return roles;
}

function metadataOf(own: string | undefined, further: Row['metadata']): string | undefined {
  if (further === undefined) return own;
  const text = joinJsonObject(new Map([...splitJsonObject(own ?? '{}'), ...further]));
  checkProfile(new JsonText(text), 'metadata');
  return text;
}

/** Gives the providers that are not configured, or at which the user has a second account. */
function addLinks(holdings: WantedHolding[], links: Row['links'] = [], options: ParsingOptions): string[] {
  const lost = links.filter(({ provider, subject }) => {
    const holding = options.links?.holdingOf(provider, subject);
    const earlier = holdings.find(({ name }) => name === holding?.name);
    if (holding && !earlier) holdings.push(holding);
    return holding === undefined || (earlier ?? holding).claim !== holding.claim;
  });
  return lost.map(({ provider }) => plainProviderName(provider));
}

const markOf = (facts: unknown[]): string =>
  hash('sha256', JSON.stringify(facts), 'base64url').slice(0, MARK_LENGTH);

/** Throws an error whose message is the reason for refusing the row. */
export function parseRow(row: Row, options: ParsingOptions): ImportedUser {
  const { fields, extras, flaw } = row;
  if (flaw !== undefined) throw new Error(flaw);
  if (fields.login === undefined)
    throw invalidField('login', "is missing; another column can be it, with --map 'COLUMN=login'");
  const read = <Value>(
    field: Field,
    parse: (text: string) => Value,
    isQuotable = false,
  ): Value | undefined => {
    const text = fields[field]?.trim() ?? '';
    try {
      return NO_VALUE.test(text) ? undefined : parse(text);
    } catch (cause) {
      const quoted = isQuotable && !row.isShort ? ` ${JSON.stringify(text.slice(0, MAX_QUOTED_LENGTH))}` : '';
      throw new Error(`${field}${quoted} ${messageOf(cause).replace(`${field} `, '')}`, { cause });
    }
  };

  const { text: login, key: loginKey } = parseNewLogin(fields.login);
  const marked = plainPasswordIn(fields.passwordHash ?? '');
  const passwordHash =
    marked === undefined ? read('passwordHash', (text) => parsePasswordHash(text, options)) : undefined;
  const given =
    !options.plainPasswords && NO_PASSWORD.test(fields.password ?? '') ? undefined : fields.password;
  const password = marked || given || undefined;
  if (!marked && (password ?? passwordHash) !== undefined) checkHashing(row, password);
  if (password !== undefined)
    checkPassword(row, password, passwordHash, Boolean(marked) || options.plainPasswords);
  const email = read('email', parseEmail, true);
  const holdings = read('identities', parseIdentities) ?? [];
  const { isDue, created_at, label } = read('emailProof', ACCOUNT_PARSERS.emailProof) ?? {};
  const isVerified = fields.emailVerified === 'true' && email !== undefined;
  if (isVerified) holdings.push({ name: 'email', claim: emailClaimOf(email), created_at, label });
  const isTrusted = options.trustEmails === true && email !== undefined && !isVerified && !isDue;
  const lostLinks = addLinks(holdings, row.links, options);
  const logins = new Set([...(read('formerLogins', ACCOUNT_PARSERS.formerLogins) ?? []), loginKey]);
  const { home: key = loginKey, totp, passkeys } = read('factors', parseFactors) ?? {};
  const uuid = read('uuid', parseUuid, true);
  if (!logins.delete(key) || (uuid === undefined && (totp ?? passkeys)))
    throw invalidField('factors', 'work only with the uuid and the logins that they were exported with');
  for (const other of logins) holdings.push({ name: LOGIN_HOLDING + other, claim: other });
  const profile = profileOf(read('profile', splitJsonObject) ?? new Map<string, string>(), extras);
  const createdAt = read('createdAt', (text) => parsePastDate(text, options), true);
  const { disabled, isOnlyExpired, disabledUntil, expiresAt } = standingOf(row);
  // The mark must not change as the dates pass.
  const isBannedForGood = [...(row.bans?.values() ?? [])].some((end) => (end ?? Infinity) === Infinity);
  return {
    key,
    login,
    uuid,
    passwordHash,
    password,
    email,
    profile,
    createdAt,
    updatedAt: read('updatedAt', (text) => parsePastDate(text, options), true),
    disabled,
    isOnlyExpired,
    disabledUntil,
    expiresAt,
    account: {
      totp,
      passkeys,
      login_key: key === loginKey ? undefined : loginKey,
      roles: rolesOf(read('roles', ACCOUNT_PARSERS.roles), row.roles, options),
      metadata: metadataOf(read('metadata', ACCOUNT_PARSERS.metadata), row.metadata),
      language: read('language', ACCOUNT_PARSERS.language, true),
      must_verify: (isDue && !isVerified) || undefined,
    },
    holdings,
    trusted: isTrusted ? { name: 'email', claim: emailClaimOf(email) } : undefined,
    totpSecret: row.totpSecret,
    hasLostFactor: row.hasLostFactor,
    lostLinks,
    mark: uuid ? undefined : markOf([login, email, profile, createdAt, isBannedForGood, holdings]),
  };
}
