import type { ClientPatch } from '../../../api/generated/requests.js';
import { isLoopback } from '../../../platform/common/loopback.js';
import { invalidField } from '../../../platform/common/problem.js';
import { hashToken } from '../../sessions/token.js';
import { hasRole, parseRole } from '../../users/roles.js';
import type { UserRecord } from '../../users/user-record.js';
import type { ClientRecord, AccessScope } from '../records.js';
import { ADMIN_SCOPES, DEVICE_GRANT, GRANT_TYPES, GROUPS, OFFLINE } from '../vocabulary.js';

const ANY_API = '*';
const MAX_ITEMS = 50;
const MAX_URI_LENGTH = 1000;
const NAME = /^\P{Cc}{1,100}$/u;
const SCOPE = /^[!#-[\]-~]{1,100}$/;
// A browser would run these, or read the user's own files.
const UNSAFE_SCHEMES = /^(javascript|vbscript|data|blob|file|about|filesystem|view-source):$/;

function listOf(field: string, items: string[], complain: (item: string) => string | false): string[] {
  if (items.length > MAX_ITEMS) throw invalidField(field, `must be at most ${MAX_ITEMS}`);
  for (const item of items) {
    const complaint = complain(item);
    if (complaint) throw invalidField(field, `${complaint}, unlike ${JSON.stringify(item.slice(0, 100))}`);
  }
  return [...new Set(items)];
}

export function complainOfUri(text: string): string | false {
  const url = /^[!-~]+$/.test(text) ? URL.parse(text) : null;
  // "localhost:3000/callback" parses, with localhost as its scheme.
  if (url === null || /^[^:]+:\d+(\/|$)/.test(text) || /^https?:(?!\/\/[^/])/i.test(text))
    return 'must be whole URIs in ASCII, such as https://app.example.com/callback';
  if (text.length > MAX_URI_LENGTH) return `must have at most ${MAX_URI_LENGTH} characters each`;
  if (text.includes('*')) return 'are matched exactly, and must have no *';
  if (text.includes('#') || url.username || url.password) return 'must have no fragment and no user name';
  return UNSAFE_SCHEMES.test(url.protocol) && `must not have the scheme ${url.protocol}`;
}

/** Whoever is on the way could read the code. */
export function travelsInClear(uri: string): boolean {
  const { protocol, hostname } = new URL(uri);
  return protocol === 'http:' && !isLoopback(hostname);
}

/** @param stored They stay, though they could no longer be added. */
function parseRedirects(field: string, uris: string[], stored: string[], needsTls: boolean): string[] {
  const complainOfTransport = (uri: string): string | false =>
    needsTls &&
    travelsInClear(uri) &&
    !stored.includes(uri) &&
    'must use https, as Burrow does, or be on loopback';
  return listOf(field, uris, (uri) => complainOfUri(uri) || complainOfTransport(uri));
}

const parseApis = (uris: string[]): string[] =>
  listOf('apis', uris, (uri) => uri !== ANY_API && complainOfUri(uri));

function parseName(text: string): string {
  if (!NAME.test(text.trim())) throw invalidField('name', 'must be one line of 1 to 100 characters');
  return text.trim();
}

function parseGrantTypes(names: string[]): string[] {
  if (names.length === 0) throw invalidField('grantTypes', 'must not be empty');
  return listOf(
    'grantTypes',
    names.map((name) => (name === 'device_code' ? DEVICE_GRANT : name)),
    (name) => !GRANT_TYPES.includes(name) && `must be among ${GRANT_TYPES.join(', ')}`,
  );
}

const parseScopes = (names: string[]): string[] =>
  listOf('scopes', names, (name) => !SCOPE.test(name) && 'must be single words in ASCII, with no quotes');

/** Null removes the value. */
function merge<Given, Value>(
  given: Given | null | undefined,
  current: Value,
  parse: (given: Given) => Value,
): Value | undefined {
  if (given === undefined) return current;
  return given === null ? undefined : parse(given);
}

/** @param needsTls Burrow's own URL has it. */
export function withChanges(client: ClientRecord, patch: ClientPatch, needsTls: boolean): ClientRecord {
  const stored = [...client.redirect_uris, ...(client.post_logout_uris ?? [])];
  const uris = (field: string) => (items: string[]) => parseRedirects(field, items, stored, needsTls);
  const changed = {
    ...client,
    name: parseName(patch.name ?? client.name),
    redirect_uris: merge(patch.redirectUris, client.redirect_uris, uris('redirectUris')) ?? [],
    post_logout_uris: merge(
      patch.postLogoutRedirectUris,
      client.post_logout_uris,
      uris('postLogoutRedirectUris'),
    ),
    grant_types: parseGrantTypes(patch.grantTypes ?? client.grant_types),
    scopes: parseScopes(patch.scopes ?? client.scopes),
    unconfirmed_scopes: patch.scopes ? undefined : client.unconfirmed_scopes,
    apis: merge(patch.apis, client.apis, parseApis) ?? [],
    unverified_email: patch.unverifiedEmail ?? client.unverified_email,
    required_role: merge(patch.requiredRole, client.required_role, (name) => parseRole(name, 'requiredRole')),
    skip_consent: patch.skipConsent ?? client.skip_consent,
    require_pkce: patch.requirePkce ?? client.require_pkce,
  };
  const isPublic = client.secret_hash === undefined;
  if (patch.public !== undefined && patch.public !== isPublic)
    throw invalidField('public', 'cannot be changed; add another client');
  if (patch.clientSecret !== undefined && hashToken(patch.clientSecret) !== client.secret_hash)
    throw invalidField('clientSecret', "is not changed here; post to this client's /secret");
  if (isPublic && changed.grant_types.includes('client_credentials'))
    throw invalidField(
      'grantTypes',
      'must not have client_credentials for a public client, which has no secret',
    );
  if (isPublic && changed.scopes.some((scope) => ADMIN_SCOPES.includes(scope)))
    throw invalidField('scopes', 'must have no admin scope for a public client');
  if (isPublic && !changed.require_pkce)
    throw invalidField('requirePkce', 'must be true for a public client');
  return changed;
}

export function scopesOf({ scopes }: AccessScope): string[] {
  return scopes.includes('roles') ? [...scopes, GROUPS] : scopes;
}

export function mayName({ apis }: AccessScope, api: string): boolean {
  return apis.includes(api) || apis.includes(ANY_API);
}

export function covers(allowed: AccessScope, { scopes, apis }: AccessScope): boolean {
  return (
    scopes.every((scope) => scopesOf(allowed).includes(scope)) && apis.every((api) => mayName(allowed, api))
  );
}

/** Those that a user can give the client. Clients ask for more than they need, so the others are ignored. */
export function grantableScopes(client: ClientRecord, requested: string[]): string[] {
  const canRefresh = client.grant_types.includes('refresh_token');
  return [...new Set(requested)]
    .filter((scope) => scopesOf(client).includes(scope))
    .filter((scope) => !ADMIN_SCOPES.includes(scope))
    .filter((scope) => scope !== OFFLINE || canRefresh);
}

/** In words, if the client is closed to the user. */
export function findMissingRole({ required_role }: ClientRecord, user: UserRecord): string | undefined {
  if (required_role === undefined || hasRole(user, required_role)) return undefined;
  return `the user lacks the role ${required_role}`;
}
