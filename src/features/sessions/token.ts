import { hash, randomBytes } from 'node:crypto';
import { keyHashOf } from '../../platform/store/repository.js';

// The prefix lets secret scanners know a token. The hash of the user's key follows, in place of a bucket id,
// so that the token finds its bucket whatever the bucket count. The rest is 256 random bits.
const FORMAT = /^[a-z]{3}_[0-9a-f]{8}[\w-]{43}$/;
const SESSION_TOKEN = 'bur_';
/** The prefix is hashed with the rest, so a token of one kind never passes for another. */
export const CONSOLE_TOKEN = 'buc_';
export const LINK_TOKEN = 'bul_';
export const CHALLENGE_TOKEN = 'bux_';
export const BROWSER_TOKEN = 'bub_';

export interface TokenLookup {
  keyHash: number;
  /** All that the store keeps of a token. */
  tokenHash: string;
}

export function bucketHintOf(userKey: string): string {
  return keyHashOf(userKey).toString(16).padStart(8, '0');
}

export function createToken(userKey: string, prefix = SESSION_TOKEN): string {
  return `${prefix}${bucketHintOf(userKey)}${randomBytes(32).toString('base64url')}`;
}

export function hashToken(token: string): string {
  return hash('sha256', token, 'base64url');
}

/** By its looks alone. */
export const isSessionToken = (token: string): boolean =>
  token.startsWith(SESSION_TOKEN) && FORMAT.test(token);

/** Nothing, for text that cannot be a token. */
export function parseToken(token: string, prefix = SESSION_TOKEN): TokenLookup | undefined {
  return token.startsWith(prefix) && FORMAT.test(token)
    ? { keyHash: parseInt(token.slice(4, 12), 16), tokenHash: hashToken(token) }
    : undefined;
}
