// The library compares a client's secret with the one in its metadata, and Burrow has only a hash. So the library is
// given the hash on both sides.

import { randomUUID } from 'node:crypto';
import { unescape } from 'node:querystring';
import { hashToken } from '../sessions/token.js';
import type { ProtocolRequest } from './library/contract.js';

const BASIC = /^Basic +([\w+/=]+)$/i;
// With this, a stolen hash is no secret even if it reached the library as it was sent.
const PEPPER = randomUUID();

export interface Credentials {
  id: string;
  secret: string;
}

export const librarySecretOf = (secretHash: string): string => PEPPER + secretHash;

const hashed = (secret: string): string => secret && librarySecretOf(hashToken(secret));

export function parseBasic(authorization: string | undefined): Credentials | undefined {
  const [, encoded = ''] = BASIC.exec(authorization ?? '') ?? [];
  const [id = '', secret] = Buffer.from(encoded, 'base64').toString().split(/:(.*)/s, 2);
  return secret === undefined ? undefined : { id: unescape(id), secret: unescape(secret) };
}

/**
 * Some libraries send a public client's id by Basic with an empty secret, or the secret both by Basic and in the form.
 * Neither is in doubt, though the specification allows neither.
 */
function isRedundant({ id, secret }: Credentials, form: URLSearchParams): boolean {
  return secret === (form.get('client_secret') ?? '') && id === (form.get('client_id') ?? id);
}

export function withHashedSecret(request: ProtocolRequest): ProtocolRequest {
  const params = new URLSearchParams();
  for (const [name, value] of request.params)
    params.append(name, name === 'client_secret' ? hashed(value) : value);
  const basic = parseBasic(request.authorization);
  if (basic === undefined) return { ...request, params };
  if (isRedundant(basic, request.params)) {
    params.set('client_id', basic.id);
    return { ...request, params, authorization: undefined };
  }
  const pair = `${encodeURIComponent(basic.id)}:${hashed(basic.secret)}`;
  return { ...request, params, authorization: `Basic ${btoa(pair)}` };
}
