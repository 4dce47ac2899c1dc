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

export function grantReply({
  client_id,
  client_name,
  scopes,
  apis,
  created_at,
  used_at,
}: GrantRecord): Grant {
  return {
    clientId: client_id,
    name: client_name,
    scopes,
    apis,
    createdAt: new Date(created_at),
    lastSignInAt: new Date(used_at),
  };
}
