import { Inject, Injectable } from '@nestjs/common';
import { createRemoteJWKSet, customFetch, errors, jwtVerify, type JWTVerifyGetKey } from 'jose';
import { BurrowClient, BurrowError } from '../client/index.js';
import { BURROW_OPTIONS, type BurrowOptions, checkOptions } from './options.js';
import type { Principal } from './principal.js';
import { BurrowRefusal } from './refusal.js';

const SESSION_TOKEN = /^bur_[\w-]+$/;
// As long as Burrow lets its keys be cached.
const KEYS_MAX_AGE_MS = 300_000;
const CLOCK_TOLERANCE_SECONDS = 5;
const TIMEOUT_MS = 5000;

interface Claims {
  client_id: string;
  scope?: string;
  /** A client's own token has none. */
  roles?: string[];
}

const withoutSlash = (url: string | URL): string => String(url).replace(/\/+$/, '');
const outage = (cause: unknown): BurrowRefusal =>
  new BurrowRefusal('unavailable', 'The sign-in service cannot be reached', cause);

/** Says whose a token is. Burrow is asked about each session, so a revoked one never passes. */
@Injectable()
export class BurrowAuthenticator {
  private readonly client: BurrowClient;
  private readonly keys: JWTVerifyGetKey;

  constructor(@Inject(BURROW_OPTIONS) private readonly options: BurrowOptions) {
    checkOptions(options);
    this.client = new BurrowClient({ timeoutMs: TIMEOUT_MS, retries: 1, ...options });
    const remote = createRemoteJWKSet(new URL(`${withoutSlash(options.url)}/v1/openid/jwks`), {
      cacheMaxAge: KEYS_MAX_AGE_MS,
      [customFetch]: options.fetch,
    });
    this.keys = (header, token) =>
      remote(header, token).catch((error: unknown) => {
        const isTokensFault =
          error instanceof errors.JWKSNoMatchingKey || error instanceof errors.JWKSMultipleMatchingKeys;
        throw isTokensFault ? error : outage(error);
      });
  }

  async authenticate(token: string): Promise<Principal> {
    if (SESSION_TOKEN.test(token)) return this.bySession(token);
    if (this.options.jwt !== undefined && token.includes('.')) return this.byJwt(token, this.options.jwt);
    throw new BurrowRefusal('unauthenticated', 'The token is of no kind that this API takes');
  }

  private async bySession(token: string): Promise<Principal> {
    try {
      const { user, session } = await this.client.withToken(token).getSession();
      return { ...user, kind: 'session', session };
    } catch (error) {
      if (!(error instanceof BurrowError)) throw error;
      if (error.code === 'enrolment_required') throw new BurrowRefusal('enrolment_required', error.message);
      throw error.code === 'unauthenticated'
        ? new BurrowRefusal('unauthenticated', error.message)
        : outage(error);
    }
  }

  private async byJwt(token: string, wanted: NonNullable<BurrowOptions['jwt']>): Promise<Principal> {
    const { payload: claims } = await jwtVerify<Claims>(token, this.keys, {
      issuer: withoutSlash(wanted.issuer ?? this.options.url),
      audience: wanted.audience,
      // An ID token is signed with the same keys.
      typ: 'at+jwt',
      algorithms: ['RS256'],
      requiredClaims: ['exp', 'sub'],
      clockTolerance: CLOCK_TOLERANCE_SECONDS,
    }).catch((error: unknown) => {
      if (!(error instanceof errors.JOSEError)) throw error;
      throw new BurrowRefusal('unauthenticated', `The JWT is not valid here: ${error.message}`, error);
    });
    const { sub: uuid = '', roles, client_id: clientId } = claims;
    const scopes = claims.scope?.split(' ') ?? [];
    if (roles === undefined)
      throw new BurrowRefusal('forbidden', "The JWT is a client's own, and has no user");
    if (wanted.scope !== undefined && !scopes.includes(wanted.scope))
      throw new BurrowRefusal('forbidden', `The JWT lacks the scope ${wanted.scope}`);
    return { kind: 'jwt', uuid, roles, clientId, scopes, claims: { ...claims } };
  }
}
