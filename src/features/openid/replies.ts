import type { Client, Grant } from '../../api/generated/replies.js';
import type { ClientRecord, GrantRecord } from './records.js';

export function clientReply(client: ClientRecord): Client {
  return {
    clientId: client.id,
    name: client.name,
    public: client.secret_hash === undefined,
    redirectUris: client.redirect_uris,
    postLogoutRedirectUris: client.post_logout_uris ?? null,
    grantTypes: client.grant_types,
    scopes: client.scopes,
    apis: client.apis,
    unverifiedEmail: client.unverified_email === true,
    requiredRole: client.required_role ?? null,
    skipConsent: client.skip_consent,
    requirePkce: client.require_pkce,
    createdAt: new Date(client.created_at),
    updatedAt: new Date(client.updated_at),
  };
}

export function grantReply(grant: GrantRecord): Grant {
  return {
    clientId: grant.client_id,
    name: grant.client_name,
    scopes: grant.scopes,
    apis: grant.apis,
    createdAt: new Date(grant.created_at),
    lastSignInAt: new Date(grant.used_at),
  };
}
