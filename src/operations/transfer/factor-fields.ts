// How an export writes a user's second factor and passkeys, and how an import reads them. Without them, an export
// and an import would be a way round the factor.

import type { TotpRecord } from '../../features/factors/factors.repository.js';
import type { PasskeyRecord } from '../../features/passwordless/passkeys.repository.js';
import { splitJsonObject } from '../../platform/common/json-text.js';
import type { DumpedUser } from './transfer.repository.js';

const MAX_ITEMS = 20;

export interface FactorFields extends Pick<DumpedUser, 'totp' | 'passkeys'> {
  /** The first login, whose bucket the passkeys name. */
  home?: string;
}

type Check = (value: unknown) => boolean;

const text =
  (form: RegExp): Check =>
  (value) =>
    typeof value === 'string' && value.isWellFormed() && form.test(value);
const listOf =
  (check: Check): Check =>
  (value) =>
    Array.isArray(value) && value.length <= MAX_ITEMS && value.every(check);
const optional =
  (check: Check): Check =>
  (value) =>
    value === undefined || value === null || check(value);
const isCount: Check = (value) => Number.isSafeInteger(value) && Number(value) >= 0;
const isTime: Check = (value) => isCount(value) && !Number.isNaN(new Date(Number(value)).getTime());
const isBase64 = text(/^[\w-]{1,3000}$/);
const shaped =
  <Row>(checks: Record<keyof Row, Check>): Check =>
  (value) =>
    typeof value === 'object' &&
    value !== null &&
    !Array.isArray(value) &&
    Object.keys(value).every((name) => Object.hasOwn(checks, name)) &&
    Object.entries<Check>(checks).every(([name, check]) => check(Reflect.get(value, name)));

const isSound = shaped<FactorFields>({
  home: optional(text(/./)),
  totp: optional(
    listOf(
      shaped<TotpRecord>({
        key_id: text(/^[\da-f]{8}$/),
        secret: isBase64,
        created_at: isTime,
        recovery_hashes: listOf(isBase64),
        used_steps: listOf(isCount),
        failures: isCount,
        free_at: isTime,
      }),
    ),
  ),
  passkeys: optional(
    listOf(
      shaped<PasskeyRecord>({
        id: isBase64,
        name: text(/^\P{Cc}{1,64}$/u),
        domain: text(/^[\w.-]{1,253}$/),
        public_key: isBase64,
        counter: isCount,
        transports: listOf(text(/^[a-z-]{1,20}$/)),
        verifies_user: (value) => typeof value === 'boolean',
        created_at: isTime,
        used_at: optional(isTime),
      }),
    ),
  ),
});

export function factorsTextOf({ key, totp, passkeys }: DumpedUser): string | undefined {
  return (totp ?? passkeys) && JSON.stringify({ home: passkeys && key, totp, passkeys });
}

export function parseFactors(json: string): FactorFields {
  splitJsonObject(json);
  const fields = JSON.parse(json, (_, value: unknown) => value ?? undefined) as FactorFields;
  if (!isSound(fields)) throw new Error('must be as an export writes it');
  return fields;
}
