import { createHmac, hash, randomBytes } from 'node:crypto';
import type { Handshake } from './providers/provider.js';

export const FLOW_LIFETIME_MS = 10 * 60_000;

export function challengeOf(verifier: string): string {
  return hash('sha256', verifier, 'base64url');
}

/**
 * A sign-in at a provider, from its start to its callback. It lives in the browser's cookie alone, so starting one
 * stores nothing. The secrets derive from all of the cookie, so none fits a cookie that was changed.
 */
export class Flow {
  private readonly fields: URLSearchParams;

  constructor(readonly cookie: string) {
    this.fields = new URLSearchParams(Buffer.from(cookie, 'base64url').toString());
  }

  static begin(now: number, returnTo: string | undefined, challenge: string | undefined): Flow {
    const fields = new URLSearchParams({
      secret: randomBytes(32).toString('base64url'),
      started: String(now),
    });
    if (returnTo !== undefined) fields.set('return', returnTo);
    if (challenge !== undefined) fields.set('challenge', challenge);
    return new Flow(Buffer.from(fields.toString()).toString('base64url'));
  }

  get returnTo(): string | undefined {
    return this.fields.get('return') ?? undefined;
  }

  /** The application's own PKCE challenge, if it wants a code in place of a cookie. */
  get challenge(): string | undefined {
    return this.fields.get('challenge') ?? undefined;
  }

  isLiveAt(now: number): boolean {
    return now < Number(this.fields.get('started')) + FLOW_LIFETIME_MS;
  }

  handshake(redirectUri: string): Handshake {
    const derive = (use: string): string =>
      createHmac('sha256', this.cookie).update(`${use} ${redirectUri}`).digest('base64url');
    const codeVerifier = derive('verifier');
    const codeChallenge = challengeOf(codeVerifier);
    return { redirectUri, state: derive('state'), nonce: derive('nonce'), codeVerifier, codeChallenge };
  }
}
