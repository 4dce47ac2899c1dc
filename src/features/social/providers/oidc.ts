import * as openid from 'openid-client';
import { describeCauses } from '../../../platform/common/failures.js';
import type { Log } from '../../../platform/common/log.js';
import type { ProviderSettings } from '../../../platform/config/providers.js';
import { discover, mismatchOf, type OidcServer } from './oidc-server.js';
import {
  authorizationQuery,
  fullName,
  GOOGLE_ISSUER,
  type Provider,
  requiredText,
  textOf,
} from './provider.js';

const DISCOVERY_LIFETIME_MS = 3_600_000;
const GMAIL_DOMAINS = ['gmail.com', 'googlemail.com'];

type Claims = Record<string, unknown>;

function explainMismatch(cause: unknown): never {
  const mismatch = mismatchOf(cause);
  if (mismatch === undefined) throw cause;
  throw new Error(`The provider calls itself ${mismatch.found}, and not ${mismatch.expected}`, { cause });
}

/** Apple tells the name once, in the callback, and in no token. */
function nameInCallback(callback: URLSearchParams): string | undefined {
  try {
    const { name } = JSON.parse(callback.get('user') ?? '') as { name: Claims };
    return fullName(name.firstName, name.lastName);
  } catch {
    return undefined;
  }
}

/** User info vouches for the token's address only if it names the same one. */
function addressIn(signed: Claims, fetched: Claims): Claims {
  if (signed.email === undefined) return fetched;
  return signed.email_verified === undefined && fetched.email === signed.email ? fetched : signed;
}

/** Google checks any other address once, at sign-up, and it may have changed hands since. */
function isHostedByGoogle(email: unknown, hostedDomain: unknown): boolean {
  const domain = /@([^@]+)$/.exec(textOf(email) ?? '')?.[1]?.toLowerCase() ?? '';
  const hosted = textOf(hostedDomain)?.toLowerCase();
  return GMAIL_DOMAINS.includes(domain) || (hosted !== undefined && `.${domain}`.endsWith(`.${hosted}`));
}

/** Any OpenID Connect provider, Google among them. It is asked for its endpoints at the first sign-in. */
export function oidcProvider(settings: ProviderSettings, timeoutMs: number, log: Log): Provider {
  const scopes = [...new Set(['openid', ...(settings.scopes ?? 'profile email').split(' ')])].join(' ');
  const hasNonce = settings.nonce ?? true;
  let known: { server: OidcServer; until: number } | undefined;
  const findServer = async (): Promise<OidcServer> => {
    if (known === undefined || known.until < Date.now())
      known = {
        server: await discover(settings, timeoutMs).catch(explainMismatch),
        until: Date.now() + DISCOVERY_LIFETIME_MS,
      };
    return known.server;
  };
  return {
    authorizationUrl: async (handshake) =>
      openid.buildAuthorizationUrl((await findServer()).configuration, {
        ...authorizationQuery(settings.clientId, scopes, handshake),
        ...(hasNonce && { nonce: handshake.nonce }),
        ...(settings.responseMode && { response_mode: settings.responseMode }),
      }),

    async identify(callback, { redirectUri, state, nonce, codeVerifier }) {
      const server = await findServer();
      const { configuration } = server;
      const tokens = await openid
        .authorizationCodeGrant(configuration, new URL(`${redirectUri}?${callback.toString()}`), {
          expectedState: state,
          expectedNonce: hasNonce ? nonce : undefined,
          idTokenExpected: true,
          pkceCodeVerifier: codeVerifier,
        })
        .catch(explainMismatch);
      await server.checkSignature(requiredText(tokens.id_token, 'id_token'));
      const { issuer, userinfo_endpoint } = configuration.serverMetadata();
      const signed: Claims = tokens.claims() ?? {};
      const subject = requiredText(signed.sub, 'sub');
      // With a code flow, the standard lets a provider leave these out of the ID token.
      const isIncomplete = [signed.email, signed.email_verified, signed.name].includes(undefined);
      const fetched: Claims =
        isIncomplete && userinfo_endpoint
          ? await openid
              .fetchUserInfo(configuration, tokens.access_token, subject)
              .catch((error: unknown) => {
                log.warn(
                  { provider: settings.name, cause: describeCauses(error) },
                  'A provider refused user info; the ID token has to do',
                );
                return {};
              })
          : {};
      const { email, email_verified } = addressIn(signed, fetched);
      const { name, given_name, family_name, hd } = { ...fetched, ...signed };
      const isGoogle = settings.type === 'google' || issuer === GOOGLE_ISSUER;
      const isVouchedFor = !isGoogle || isHostedByGoogle(email, hd);
      return {
        issuer: textOf(signed.iss) ?? issuer,
        subject,
        name: textOf(name) ?? fullName(given_name, family_name) ?? nameInCallback(callback),
        email: textOf(email),
        isEmailVerified: isVouchedFor && (email_verified === true || email_verified === 'true'),
      };
    },
  };
}
