// To the library a client is a web application or a native one, each with its own rules for redirect URIs. One of
// Burrow's may be both. So it is shown as the kind whose URI the request names, with the URIs of that kind.

import type { ClientMetadata } from 'oidc-provider';
import type { ClientRecord } from '../records.js';
import { librarySecretOf } from '../client-authentication.js';
import { PATHS } from '../vocabulary.js';
import type { ProtocolRequest } from './contract.js';

const ANY_PORT_HOSTS = ['localhost', '127.0.0.1', '[::1]'];
// For a request that names no URI. The library would take a client's only one, and must see that there are more.
const SEVERAL_URIS = ['https://one.invalid/', 'https://another.invalid/'];

/** The library lets a native application listen on any port of a loopback address, which only a public client may. */
function applicationTypeOf(client: ClientRecord, uri: string | undefined): 'web' | 'native' {
  const url = URL.parse(uri ?? '');
  if (url === null || url.protocol === 'https:') return 'web';
  if (url.protocol !== 'http:') return 'native';
  const isPublic = client.secret_hash === undefined;
  return isPublic && ANY_PORT_HOSTS.includes(url.hostname) ? 'native' : 'web';
}

function redirectsOf(
  client: ClientRecord,
  uris: string[],
  named: string | null,
): [ClientMetadata['application_type'], string[]] {
  if (!named && uris.length > 1) return ['web', SEVERAL_URIS];
  const typeOf = (uri: string | undefined): 'web' | 'native' => applicationTypeOf(client, uri);
  const closest = uris.find((uri) => typeOf(uri) === typeOf(named ?? '')) ?? uris[0];
  const type = typeOf(closest);
  return [type, uris.filter((uri) => typeOf(uri) === type)];
}

export function metadataOf(client: ClientRecord, { path, params }: ProtocolRequest): ClientMetadata {
  const { id, secret_hash, redirect_uris, post_logout_uris, grant_types } = client;
  const shared = {
    client_id: id,
    client_secret: secret_hash && librarySecretOf(secret_hash),
    token_endpoint_auth_method: secret_hash === undefined ? 'none' : 'client_secret_basic',
    grant_types,
  } as const;
  if (path === PATHS.end_session) {
    const named = params.get('post_logout_redirect_uri');
    const [application_type, uris] = redirectsOf(client, post_logout_uris ?? redirect_uris, named);
    return { ...shared, application_type, post_logout_redirect_uris: uris, response_types: [] };
  }
  const [application_type, uris] = redirectsOf(client, redirect_uris, params.get('redirect_uri'));
  const hasCodeFlow = uris.length > 0 && grant_types.includes('authorization_code');
  return { ...shared, application_type, redirect_uris: uris, response_types: hasCodeFlow ? ['code'] : [] };
}
