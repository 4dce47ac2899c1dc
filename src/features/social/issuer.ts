import { fetchJson } from '../../platform/common/fetch-json.js';
import type { ProviderSettings } from '../../platform/config/providers.js';
import { gitHubIssuerOf, GOOGLE_ISSUER } from './providers/provider.js';

/**
 * Within what a provider's subjects are unique, for a link that no sign-in has made. A setting may differ in its last
 * slash from what the provider signs, so this asks it, and throws if it does not answer.
 */
export async function issuerOf(settings: ProviderSettings, timeoutMs: number): Promise<string> {
  const { type, issuer } = settings;
  if (type === 'github') return gitHubIssuerOf(settings);
  if (issuer === undefined) return type === 'google' ? GOOGLE_ISSUER : type;
  const bare = issuer.replace(/\/$/, '');
  const { issuer: own } = await fetchJson(new URL(`${bare}/.well-known/openid-configuration`), timeoutMs);
  // Entra's names a gap in place of the tenant.
  const isOwn = typeof own === 'string' && (own.replace(/\/$/, '') === bare || own.includes('{tenantid}'));
  return isOwn ? own : issuer;
}
