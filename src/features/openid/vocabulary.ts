import { RANKS } from '../../platform/common/staff-roles.js';

export const OFFLINE = 'offline_access';
export const USER_SCOPES = ['openid', 'profile', 'email', 'roles', OFFLINE];
export const ADMIN_SCOPES: string[] = Object.values(RANKS).map(({ scope }) => scope);
/** The roles, under the name that many applications know. Whoever may have `roles` may have this. */
export const GROUPS = 'groups';
export const ADVERTISED_SCOPES = [...USER_SCOPES, GROUPS, ...ADMIN_SCOPES];

export const PROMPTS = ['none', 'login', 'select_account', 'create', 'consent'];

export const DEVICE_GRANT = 'urn:ietf:params:oauth:grant-type:device_code';
export const GRANT_TYPES = ['authorization_code', 'refresh_token', 'client_credentials', DEVICE_GRANT];

/** Under the names that the library has for them. */
export const PATHS = {
  authorization: '/ui/authorize',
  code_verification: '/ui/device',
  end_session: '/ui/end-session',
  token: '/v1/openid/token',
  userinfo: '/v1/openid/userinfo',
  jwks: '/v1/openid/jwks',
  introspection: '/v1/openid/introspect',
  revocation: '/v1/openid/revoke',
  device_authorization: '/v1/openid/device',
} as const;

export function wordsOf(text: unknown): string[] {
  return typeof text === 'string' ? text.split(' ').filter(Boolean) : [];
}
