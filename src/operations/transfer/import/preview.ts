import { formatTime } from '../../../platform/common/clock.js';
import { joinJsonObject } from '../../../platform/common/json-text.js';
import { PROVIDER_HOLDING } from '../rows/row.js';
import type { ImportedUser } from './parse-row.js';

const timeOf = (time: number | undefined): string | undefined =>
  time === undefined ? undefined : formatTime(time);

/** How a user would look, in one line of JSON with no secret in it. */
export function previewOf(user: ImportedUser): string {
  const { login, uuid, email, holdings, disabled, createdAt, account, profile } = user;
  const providers = holdings.flatMap(({ name }) =>
    name.startsWith(PROVIDER_HOLDING) ? name.slice(PROVIDER_HOLDING.length) : [],
  );
  const facts = {
    login,
    uuid,
    email,
    emailVerified: holdings.some(({ name }) => name === 'email'),
    hasPassword: (user.password ?? user.passwordHash) !== undefined,
    hasTotp: (user.totpSecret ?? account.totp) === undefined ? undefined : true,
    providers: providers.length > 0 ? providers : undefined,
    disabled,
    disabledUntil: timeOf(user.disabledUntil),
    expiresAt: timeOf(user.expiresAt),
    createdAt: timeOf(createdAt),
    roles: account.roles,
  };
  const members = Object.entries(facts).flatMap(([name, value]): [string, string][] =>
    value === undefined ? [] : [[name, JSON.stringify(value)]],
  );
  return joinJsonObject([...members, ['profile', profile], ['metadata', account.metadata ?? '{}']]);
}
