import type { FastifyRequest } from 'fastify';
import { describeOrigin, type Origin } from '../platform/common/origin.js';
import type { Permission } from './permissions.js';

/** An operation's `operationId`, `x-access` and `x-permission`. */
export interface AccessRule {
  id: string;
  access: 'session' | 'browser' | 'owner' | 'admin' | 'monitor';
  permission?: Permission;
}

export type ApiRequest = FastifyRequest<{
  Params: NodeJS.Dict<string>;
  Headers: { 'idempotency-key'?: string };
  Body: Buffer | undefined;
}>;

export type Awaitable<Value> = Value | Promise<Value>;

/** Every generated route that is not public calls this first. A Nest guard would add several awaits to each request. */
export abstract class AccessGate {
  /** Leaves the caller on the request, or throws. */
  abstract admit(rule: AccessRule, request: ApiRequest): Promise<void>;

  /** Throws unless the request has what could be a session's token. It leaves no caller: the store checks the token. */
  abstract admitUnchecked(rule: AccessRule, request: ApiRequest): Awaitable<void>;
}

export function bearerOf({ headers }: ApiRequest): string | undefined {
  return /^Bearer +(\S+)$/i.exec(headers.authorization ?? '')?.[1];
}

export function originOf({ id, ip, headers, routeOptions }: ApiRequest): Origin {
  return describeOrigin(ip, headers, routeOptions.url?.startsWith('/ui') ? 'ui' : 'api', id);
}
