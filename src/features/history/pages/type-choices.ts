import type { AuditType } from '../../../platform/config/audit-settings.js';

type OnlyInAuditLog = `audit_${string}` | `data_${string}` | 'user_read' | 'user_list' | 'auth_challenge';

const LABELS: Record<Exclude<AuditType, OnlyInAuditLog>, string> = {
  user_create: 'Account created',
  user_drop: 'Account deleted',
  user_disable: 'Account disabled or expired',
  user_enable: 'Account enabled',
  email_change: 'Address changed',
  email_verify: 'Address verified',
  grant_change: "Application's access changed",
  client_change: 'Client changed',
  expiry_change: 'Expiry changed',
  user_invite: 'Invited',
  login_change: 'Login changed',
  mail: 'Mail',
  metadata_change: 'Metadata changed',
  password_change: 'Password changed',
  procedure_call: 'Procedure called',
  profile_change: 'Profile changed',
  identity_link: 'Provider linked',
  identity_unlink: 'Provider unlinked',
  access_denied: 'Refused',
  reset_request: 'Reset link asked for',
  reset_link: 'Reset link made',
  role_change: 'Roles changed',
  factor_change: 'Second factors changed',
  disconnect: 'Session ended',
  auth_fail: 'Sign-in failed',
  auth_ok: 'Signed in',
  auth_client: 'Signed in to an application',
  token_reuse: 'Token used twice',
  user_unlock: 'Unlocked',
  verification_request: 'Verification link asked for',
  webhook: 'Webhook',
};

export const TYPE_CHOICES = Object.entries(LABELS);
