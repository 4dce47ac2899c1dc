import type { FastifyRequest } from 'fastify';
import { describeOrigin, type Origin } from '../platform/common/origin.js';

/** openapi.yaml says what each rule allows. */
export type AccessRule = 'session' | 'enrolling' | 'browser' | 'owner' | 'admin' | 'monitor';

export type ApiRequest = FastifyRequest<{ Params: NodeJS.Dict<string>; Body: Buffer | undefined }>;

/** Every generated route that is not public calls this first. A Nest guard would add several awaits to each request. */
export abstract class AccessGate {
  /** Leaves the caller on the request, or throws. */
  abstract admit(rule: AccessRule, request: ApiRequest): Promise<void>;
}

export function originOf({ ip, headers, routeOptions }: ApiRequest): Origin {
  return describeOrigin(ip, headers, routeOptions.url?.startsWith('/ui') ? 'ui' : 'api');
}
