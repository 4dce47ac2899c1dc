import type { Factors, Passkey } from '../../api/generated/replies.js';
import type { FactorSummary, PasskeySummary } from './factors.repository.js';

export function passkeyReply({ id, name, verifies_user, created_at, used_at }: PasskeySummary): Passkey {
  return {
    id,
    name,
    verifiesUser: verifies_user,
    createdAt: new Date(created_at),
    lastUsedAt: used_at ? new Date(used_at) : null,
  };
}

export function factorsReply({ totp, passkeys, browsers }: FactorSummary): Factors {
  return {
    totp: totp
      ? {
          createdAt: new Date(totp.created_at),
          recoveryCodesLeft: totp.recovery_codes,
          wrongCodes: totp.wrong_codes,
          throttledUntil: totp.throttled_until ? new Date(totp.throttled_until) : null,
        }
      : null,
    passkeys: passkeys.map(passkeyReply),
    trustedBrowsers: browsers.map(({ id, created_at, expires_at, address, user_agent }) => ({
      id,
      createdAt: new Date(created_at),
      expiresAt: new Date(expires_at),
      address: address ?? null,
      userAgent: user_agent ?? null,
    })),
  };
}
