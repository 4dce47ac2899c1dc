// Has the library read Burrow's records. It writes to no store: its own way takes several writes, none of them atomic.

import { timingSafeEqual } from 'node:crypto';
import type { Client, ClientMetadata, Grant, Provider } from 'oidc-provider';
import { CustomOIDCProviderError } from 'oidc-provider/lib/helpers/errors.js';
import { createToken, hashToken } from '../../sessions/token.js';
import { inSeconds } from '../claims.js';
import type { ClientRecord, Wish } from '../records.js';
import type { DeviceState, Found } from '../token-finder.js';
import { CODE } from '../tokens.js';
import { ADMIN_SCOPES, wordsOf } from '../vocabulary.js';
import { clientOf, clientRecords, type Context, findings, paramsOf, stateOf } from './context.js';
import type { Surroundings } from './contract.js';

const DEVICE_STATES: Record<DeviceState, string> = {
  authorization_pending: 'the user has not answered yet',
  slow_down: 'the device asks too often',
  access_denied: 'the user has declined, may not use this application, or has been signed out of it',
  expired_token: 'the device code is expired',
};

/** The library's types hide the constructors of its models. */
function create(model: object, fields: object): object {
  return new (model as new (fields: object) => object)(fields);
}

/** The constructor would pick the fields over one by one, in a tenth of an introspection's time. */
function createFilled(model: object, fields: object): object {
  return Object.assign(create(model, {}), fields);
}

/** A grant is not looked up: the row of a code or a token proves it, so its id can be all that it says. */
function grantIdOf(accountId: string, clientId: string, { scopes, apis }: Wish): string {
  return JSON.stringify([accountId, clientId, scopes.join(' '), apis]);
}

function grantById(provider: Provider, jti: string): Grant {
  const [accountId, clientId, scope, apis] = JSON.parse(jti) as [string, string, string, string[]];
  const resources = Object.fromEntries(apis.map((api) => [api, scope]));
  return createFilled(provider.Grant, { jti, accountId, clientId, openid: { scope }, resources }) as Grant;
}

export function grantOf(ctx: Context, wish: Wish): Grant {
  return grantById(ctx.oidc.provider, grantIdOf(ctx.oidc.account?.accountId ?? '', clientOf(ctx).id, wish));
}

function fieldsOf(found: Found): object {
  const { user, client_id: clientId, terms } = found;
  const shared = {
    accountId: user.uuid,
    clientId,
    grantId: grantIdOf(user.uuid, clientId, terms),
    scope: terms.scopes.join(' '),
    resource: terms.apis.length > 1 ? terms.apis : terms.apis[0],
    authTime: inSeconds(terms.signed_in_at),
    sid: terms.session_id,
    amr: terms.amr.length > 0 ? terms.amr : undefined,
  };
  if (found.kind === 'code') {
    const { redirect_uri: redirectUri, nonce, code_challenge: codeChallenge } = found;
    return { ...shared, redirectUri, nonce, codeChallenge, codeChallengeMethod: codeChallenge && 'S256' };
  }
  const { access } = found;
  // Node 20 is slow over a spread that members follow, and this is on the way of each introspection.
  const times = { exp: inSeconds((access ?? found).expires_at) };
  return Object.assign(shared, times, access && { iat: inSeconds(access.issued_at), scope: access.scope });
}

function readTokens(provider: Provider, { finder, directory }: Surroundings): void {
  const readBy = (model: object, find: (value: string) => Promise<Found | DeviceState | undefined>): void => {
    Object.assign(model, {
      async find(value: string) {
        const found = await find(value);
        if (typeof found === 'string') throw new CustomOIDCProviderError(found, DEVICE_STATES[found]);
        if (found === undefined) return undefined;
        const fields = Object.assign(fieldsOf(found), { jti: value });
        const token = (found.kind === 'access' ? createFilled : create)(model, fields);
        findings.set(token, found);
        return token;
      },
    });
  };
  readBy(provider.AuthorizationCode, (code) => finder.code(code));
  readBy(provider.DeviceCode, (code) => finder.device(code));
  readBy(provider.AccessToken, (token) => finder.token('access', token));
  readBy(provider.RefreshToken, (token) => finder.token('refresh', token));
  Object.assign(provider.ClientCredentials, {
    async find(jti: string) {
      const found = await directory.findByToken(jti);
      if (found === undefined) return undefined;
      const { scope, api: aud, issued_at, expires_at } = found.access;
      const times = { iat: inSeconds(issued_at), exp: inSeconds(expires_at) };
      return create(provider.ClientCredentials, { jti, clientId: found.client.id, scope, aud, ...times });
    },
  });
  Object.assign(provider.Grant, { find: (id: string) => Promise.resolve(grantById(provider, id)) });
  Object.assign(provider.AuthorizationCode.prototype, {
    generateTokenId(this: { sessionUid: string }) {
      return createToken(this.sessionUid, CODE);
    },
  });
}

function metadataOf(record: ClientRecord): ClientMetadata {
  const hasCodeFlow = record.redirect_uris.length > 0 && record.grant_types.includes('authorization_code');
  const isPublic = record.secret_hash === undefined;
  return {
    client_id: record.id,
    client_secret: record.secret_hash,
    token_endpoint_auth_method: isPublic ? 'none' : 'client_secret_basic',
    // A native application may listen on any port of a loopback address.
    application_type: isPublic ? 'native' : 'web',
    grant_types: record.grant_types.filter((type) => hasCodeFlow || type !== 'authorization_code'),
    response_types: hasCodeFlow ? ['code'] : [],
    redirect_uris: record.redirect_uris,
    post_logout_redirect_uris: record.post_logout_uris ?? record.redirect_uris,
  };
}

function readClients(provider: Provider, surroundings: Surroundings): void {
  const built = new Map<string, Client>();
  const { Schema } = provider.Client as unknown as { Schema: { prototype: object } };
  // They were checked when they were stored, by rules that let one public client be a web page and an app.
  Object.assign(Schema.prototype, { redirectUris: () => undefined });
  Object.assign(provider.Client.prototype, {
    compareClientSecret(this: Client, secret: string) {
      return timingSafeEqual(Buffer.from(hashToken(secret)), Buffer.from(this.clientSecret ?? ''));
    },
  });
  Object.assign(provider.Client, {
    async find(id: unknown) {
      const record = typeof id === 'string' ? await surroundings.findClient(id) : undefined;
      if (record === undefined) return undefined;
      const known = built.get(record.id);
      const source = known && clientRecords.get(known);
      if (source?.version === record.version && source.updated_at === record.updated_at) return known;
      const client = create(provider.Client, metadataOf(record)) as Client;
      // Not among the metadata, where it could only have the scopes that all clients know.
      Object.assign(client, { scope: record.scopes.join(' ') });
      clientRecords.set(client, record);
      built.set(record.id, client);
      return client;
    },
  });
}

/** The library's session is a view of Burrow's, so a sign-out ends both. */
function readSessions(provider: Provider): void {
  Object.assign(provider.Session, {
    get(ctx: Context) {
      const { visitor } = stateOf(ctx);
      if (visitor === undefined) return Promise.resolve(create(provider.Session, {}));
      const { uuid: accountId, key: uid } = visitor.caller.user;
      const past = (maxAge: string): boolean => !visitor.hasJustSignedIn && visitor.seconds > Number(maxAge);
      return Promise.resolve(Object.assign(create(provider.Session, { accountId, uid }), { past }));
    },
  });
}

function readRequests({ OIDCContext }: Provider): void {
  Object.defineProperties(OIDCContext.prototype, {
    promptPending: {
      value(this: Context['oidc'] & { ctx: Context }, name: string): boolean {
        const { hasJustSignedIn, verdict } = stateOf(this.ctx).visitor ?? {};
        const isDone = name === 'consent' ? verdict !== undefined : name !== 'none' && hasJustSignedIn;
        return this.prompts.has(name) && !isDone;
      },
    },
    // At a refresh, many clients repeat all that they once asked for, the scopes that were ignored included.
    requestParamScopes: {
      get(this: { ctx: Context }): Set<string> {
        const { scope, grant_type } = paramsOf(this.ctx);
        const counts = (name: string): boolean =>
          grant_type !== 'refresh_token' || clientOf(this.ctx).scopes.includes(name);
        return new Set(wordsOf(scope).filter(counts));
      },
    },
    // A client's scopes are its own list, and a user's token never has an admin's.
    requestParamOIDCScopes: {
      get(this: { ctx: Context }): Set<string> {
        const [{ scope, grant_type }, { scopes }] = [paramsOf(this.ctx), clientOf(this.ctx)];
        const mayHave = (name: string): boolean =>
          scopes.includes(name) && (grant_type === 'client_credentials' || !ADMIN_SCOPES.includes(name));
        return new Set(wordsOf(scope).filter(mayHave));
      },
    },
  });
}

export function readFromBurrow(provider: Provider, surroundings: Surroundings): void {
  readClients(provider, surroundings);
  readTokens(provider, surroundings);
  readSessions(provider);
  readRequests(provider);
}
