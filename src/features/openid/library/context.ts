// What Burrow hangs on the library's objects.

import type { KoaContextWithOIDC } from 'oidc-provider';
import type { ClientRecord, Wish } from '../records.js';
import type { Found } from '../token-finder.js';
import { wordsOf } from '../vocabulary.js';
import type { Answer, Visitor } from './contract.js';

export type Context = KoaContextWithOIDC;

interface State extends Pick<Answer, 'form' | 'prompt' | 'refusal'> {
  visitor?: Visitor;
  /** What the library took for a fault of the server. */
  failure?: Error;
}

export const stateOf = (ctx: Context): State => ctx.state;

export const clientRecords = new WeakMap<object, ClientRecord>();
export const findings = new WeakMap<object, Found>();

/** Only for where the library has the client already. */
export const clientOf = ({ oidc }: Context): ClientRecord =>
  clientRecords.get(oidc.client ?? {}) as ClientRecord;

export const paramsOf = ({ oidc }: Context): NodeJS.Dict<string> =>
  (oidc.params ?? {}) as NodeJS.Dict<string>;

export function foundIn({ oidc }: Context): Found | undefined {
  const { RotatedRefreshToken, AuthorizationCode, DeviceCode, RefreshToken, AccessToken } = oidc.entities;
  const token = RotatedRefreshToken ?? AuthorizationCode ?? DeviceCode ?? RefreshToken ?? AccessToken;
  return token && findings.get(token);
}

export function wishOf(ctx: Context): Wish {
  return { scopes: wordsOf(paramsOf(ctx).scope), apis: Object.keys(ctx.oidc.resourceServers ?? {}) };
}
