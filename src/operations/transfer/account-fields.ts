// How an export writes roles, metadata, language, former logins, dates and the proof of an address, and how an import reads them.

import { loginKeyOf, parseNewLogin } from '../../features/users/login.js';
import { checkProfile } from '../../features/users/profile.js';
import { parseRoles } from '../../features/users/roles.js';
import { formatTime } from '../../platform/common/clock.js';
import { parseJsonObject, splitJsonObject } from '../../platform/common/json-text.js';
import { factorsTextOf } from './factor-fields.js';
import { type Field, LOGIN_HOLDING, PROVIDER_HOLDING } from './rows/row.js';
import type { DumpedUser } from './transfer.repository.js';

/** When and by what the address was proven, which decides the providers that a reset removes; or that it must be. */
interface EmailProof {
  at?: string;
  by?: string;
  isDue?: boolean;
}

function emailProofOf({ holdings = [], must_verify }: DumpedUser): EmailProof | undefined {
  if (must_verify) return { isDue: true };
  const proof = holdings.find(({ name }) => name === 'email');
  const matters = proof !== undefined && holdings.some(({ name }) => name.startsWith(PROVIDER_HOLDING));
  return matters ? { at: formatTime(proof.created_at), by: proof.label ?? undefined } : undefined;
}

export function accountFieldsOf(user: DumpedUser): Partial<Record<Field, string>> {
  const later = (user.holdings ?? []).filter(({ name }) => name.startsWith(LOGIN_HOLDING));
  const formerLogins = [user.key, ...later.map(({ claim }) => claim)].filter(
    (key) => key !== loginKeyOf(user),
  );
  const proof = emailProofOf(user);
  const fields = {
    roles: user.roles ? JSON.stringify(user.roles) : undefined,
    metadata: user.metadata ?? undefined,
    language: user.language ?? undefined,
    emailProof: proof && JSON.stringify(proof),
    factors: factorsTextOf(user),
    expiresAt: user.expires_at ? formatTime(user.expires_at) : undefined,
    disabledUntil: user.disabled_until ? formatTime(user.disabled_until) : undefined,
  };
  const hasAny = formerLogins.length > 0 || Object.values(fields).some(Boolean);
  return hasAny ? { ...fields, formerLogins: JSON.stringify(formerLogins.sort()) } : {};
}

function parseList(text: string): string[] {
  const json = splitJsonObject(`{"items":${text}}`).get('items') ?? '';
  const items: unknown = JSON.parse(json);
  if (!Array.isArray(items) || !items.every((item) => typeof item === 'string'))
    throw new Error('must be a JSON list of strings');
  return items;
}

export const isLanguageTag = (text: string): boolean => /^[a-z]{2,3}([-_][a-z\d]{1,8}){0,4}$/i.test(text);

export const ACCOUNT_PARSERS = {
  roles: (text: string): string[] | undefined => {
    const roles = parseRoles(text.startsWith('[') ? parseList(text) : text.split(/[\s,;|]+/).filter(Boolean));
    return roles.length > 0 ? roles : undefined;
  },

  metadata: (text: string): string => {
    const metadata = parseJsonObject(text);
    checkProfile(metadata, 'metadata');
    return metadata.text;
  },

  language: (text: string): string => {
    if (!isLanguageTag(text)) throw new Error('must be a tag such as de or pt-BR');
    return text.replaceAll('_', '-');
  },

  formerLogins: (text: string): string[] => [
    ...new Set(parseList(text).map((login) => parseNewLogin(login).key)),
  ],

  emailProof: (text: string): { created_at?: number; label?: string; isDue: boolean } => {
    splitJsonObject(text);
    const { at, by, isDue } = JSON.parse(text) as Record<keyof EmailProof, unknown>;
    const time = typeof at === 'string' ? Date.parse(at) : NaN;
    const isSound =
      isDue === true ||
      (time > 0 && (by === undefined || (typeof by === 'string' && /^[\w-]{1,43}$/.test(by))));
    if (!isSound) throw new Error('must be as an export writes it');
    return isDue === true ? { isDue } : { created_at: time, label: by as string | undefined, isDue: false };
  },
};
