import type { Inspection } from './admin.repository.js';

interface Standing {
  isVerified: boolean;
  hasRole: boolean;
  hasTotp: boolean;
  hasPassword: boolean;
}

/** What keeps a reset from going to the user's address. The store decides it, in `may_reset_by_mail`. */
export function obstacleToReset({ isVerified, hasRole, hasTotp, hasPassword }: Standing): string | undefined {
  if (isVerified) return undefined;
  if (hasRole) return 'a role';
  if (hasTotp) return 'an authenticator app';
  return hasPassword ? undefined : 'no password';
}

export function obstacleToResetOf({ user, identities, factors }: Inspection): string | undefined {
  return obstacleToReset({
    isVerified: user.email_verified,
    hasRole: Boolean(user.roles?.length),
    hasTotp: Boolean(factors.totp),
    hasPassword: identities.has_password,
  });
}
