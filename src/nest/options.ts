import { refuseUnknown } from '../client/call.js';
import type { ClientOptions } from '../client/index.js';

export const BURROW_OPTIONS = 'burrow:options';

/** `token` or `credentials` are for the `BurrowClient` that is injected. The guard needs neither. */
export interface BurrowOptions extends ClientOptions {
  /** Without this, the guard takes sessions only. */
  jwt?: {
    /** This API's URI, which clients give as `resource`. */
    audience: string;
    /** A scope that every JWT must have. */
    scope?: string;
    /** Burrow's public URL, if `url` is another. */
    issuer?: string;
  };
  /** The name of the session's cookie, to take that too. Its writes must come from one of `origins`. */
  cookie?: { name: string; origins: string[] };
}

const OF_CLIENT = ['url', 'token', 'credentials', 'timeoutMs', 'retries', 'maxRetryAfterMs', 'fetch'];

/** A rule that is misspelt, misplaced or unset would let more in than was meant. */
export function checkOptions(options: BurrowOptions): void {
  refuseUnknown(options, [...OF_CLIENT, 'jwt', 'cookie'], 'BurrowModule');
  const { jwt } = options;
  if (jwt === undefined) return;
  refuseUnknown(jwt, ['audience', 'scope', 'issuer'], 'jwt');
  if (!jwt.audience) throw new TypeError('jwt needs an audience');
  if ('scope' in jwt && !jwt.scope)
    throw new TypeError('jwt.scope is empty; leave it out to accept any scope');
}
