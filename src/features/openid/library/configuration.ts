import type { Account, Adapter, Configuration, ResourceServer } from 'oidc-provider';
import { InvalidTarget } from 'oidc-provider/lib/helpers/errors.js';
import type { UserRecord } from '../../users/user-record.js';
import { CLAIMS_BY_SCOPE, claimsOf, inSeconds } from '../claims.js';
import { complainOfUri, mayName } from '../clients/client-rules.js';
import { CLIENT_AUTH_METHODS } from '../discovery.js';
import type { ClientRecord } from '../records.js';
import { createJwtId } from '../tokens.js';
import { ADMIN_SCOPES, PATHS, USER_SCOPES } from '../vocabulary.js';
import { clientOf, type Context, findings, foundIn, stateOf, wishOf } from './context.js';
import type { Surroundings } from './contract.js';
import { grantOf } from './models.js';
import { interactionsOf, settleScopes } from './policy.js';

const DEVICE_CODE_SECONDS = 600;
const OFF = { enabled: false } as const;

const nothing = (): Promise<undefined> => Promise.resolve(undefined);

const NO_STORE: Adapter = {
  upsert: nothing,
  find: nothing,
  findByUserCode: nothing,
  findByUid: nothing,
  consume: nothing,
  destroy: nothing,
  revokeByGrantId: nothing,
};

const accountOf = (user: UserRecord, client: ClientRecord, { settings }: Surroundings): Account => ({
  accountId: user.uuid,
  // Where a verified address is required, applications trust any, and a signed-in user can still give a new one.
  claims: () => claimsOf(user, client.unverified_email === true && !settings.requireVerifiedEmail),
});

/** The hook that shapes a JWT is not told of the request, so the claims ride on this. */
type Api = ResourceServer & { jwt: { claims: object } };

function describeApi(ctx: Context, api: string, seconds: number): Api {
  const [client, found] = [clientOf(ctx), foundIn(ctx)];
  if (complainOfUri(api) || !mayName(client, api))
    throw new InvalidTarget('the client may not name this API');
  const ofUser = found && {
    roles: found.user.roles ?? [],
    auth_time: inSeconds(found.terms.signed_in_at),
    amr: found.terms.amr,
  };
  return {
    scope: client.scopes.filter((scope) => !ADMIN_SCOPES.includes(scope)).join(' '),
    accessTokenFormat: 'jwt',
    accessTokenTTL: seconds,
    jwt: { sign: { alg: 'RS256' }, claims: { jti: createJwtId(found?.family), ...ofUser } },
  };
}

function featuresOf({ finder, settings }: Surroundings): Configuration['features'] {
  return {
    devInteractions: OFF,
    dPoP: OFF,
    pushedAuthorizationRequests: OFF,
    clientCredentials: { enabled: true },
    deviceFlow: { enabled: true, deviceInfo: () => ({}) },
    rpInitiatedLogout: { enabled: true, logoutSource: nothing },
    // The ledger revokes, and only a client's own tokens.
    revocation: { enabled: true, allowedPolicy: () => false },
    introspection: {
      enabled: true,
      allowedPolicy(ctx, client, token) {
        const found = findings.get(token);
        if (found === undefined) return token.clientId === client.clientId;
        return !finder.objectionTo(found, clientOf(ctx)) && !('is_spent' in found && found.is_spent);
      },
    },
    resourceIndicators: {
      enabled: true,
      useGrantedResource: () => true,
      getResourceServerInfo: (ctx, api) => describeApi(ctx, api, inSeconds(settings.jwtLifetime)),
    },
  };
}

export function configurationOf(surroundings: Surroundings): Configuration {
  const { keys, settings, finder } = surroundings;
  const seconds = inSeconds(settings.accessTokenLifetime);
  const ofAccess = (_: unknown, token: { resourceServer?: ResourceServer }): number =>
    token.resourceServer?.accessTokenTTL ?? seconds;
  return {
    adapter: () => NO_STORE,
    jwks: { keys },
    routes: PATHS,
    scopes: [...USER_SCOPES, ...ADMIN_SCOPES],
    claims: CLAIMS_BY_SCOPE,
    responseTypes: ['code'],
    clientAuthMethods: [...CLIENT_AUTH_METHODS],
    // Many applications read only the ID token.
    conformIdTokenClaims: false,
    acceptQueryParamAccessTokens: false,
    pkce: { required: (ctx) => clientOf(ctx).require_pkce },
    rotateRefreshToken: true,
    extraParams: { scope: settleScopes },
    features: featuresOf(surroundings),
    interactions: interactionsOf(surroundings),
    loadExistingGrant: (ctx) => grantOf(ctx, wishOf(ctx)),
    findAccount(ctx, _id, token) {
      const found = token && findings.get(token);
      const user = found?.user ?? stateOf(ctx).visitor?.caller.user;
      const cause = found && finder.objectionTo(found, clientOf(ctx));
      if (user && cause) stateOf(ctx).refusal = { user, cause };
      return user && !cause ? accountOf(user, clientOf(ctx), surroundings) : undefined;
    },
    formats: {
      customizers: {
        jwt(_ctx, token, jwt) {
          Object.assign(jwt.payload, (token.resourceServer?.jwt as Api['jwt']).claims);
        },
      },
    },
    renderError(ctx, out) {
      ctx.body = out;
    },
    ttl: {
      AccessToken: ofAccess,
      ClientCredentials: ofAccess,
      IdToken: seconds,
      DeviceCode: DEVICE_CODE_SECONDS,
      // These are never stored as the library has them.
      ...Object.fromEntries(
        ['RefreshToken', 'Grant', 'Session', 'Interaction'].map((kind) => [kind, seconds]),
      ),
    },
  };
}
