import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import { OPENID_ROUTE } from './openid-routes.js';

const PREFLIGHT_SECONDS = 3600;

/** The pages stay closed to other origins, as their forms hold secrets. The OpenID routes are open to all. */
const hasOwnRule = (path: string): boolean => /^\/ui([/?]|$)/.test(path) || OPENID_ROUTE.test(path);

/** For an error that comes before the router, and so before the plugin. A browser would hide it from the script. */
export function allowOriginOf(
  { headers, url }: FastifyRequest,
  reply: FastifyReply,
  origins: string[],
): void {
  if (headers.origin === undefined || !origins.includes(headers.origin) || hasOwnRule(url)) return;
  reply.headers({
    'access-control-allow-origin': headers.origin,
    'access-control-allow-credentials': 'true',
  });
}

/** Lets scripts on these origins call the API. */
export async function allowOrigins(server: FastifyInstance, origins: string[]): Promise<void> {
  if (origins.length === 0) return;
  const { default: cors } = await import('@fastify/cors');
  await server.register(cors, {
    delegator: ({ routeOptions, url }: FastifyRequest, done: (error: null, options: object) => void) =>
      done(null, {
        origin: [routeOptions.url ?? '', url].some(hasOwnRule) ? false : origins,
        credentials: true,
        strictPreflight: false,
        methods: ['GET', 'HEAD', 'POST', 'PUT', 'PATCH', 'DELETE'],
        allowedHeaders: ['Authorization', 'Content-Type', 'Idempotency-Key', 'If-Match', 'X-Request-Id'],
        exposedHeaders: [
          'ETag',
          'Retry-After',
          'X-Request-Id',
          'X-User-Id',
          'X-User-Login',
          'X-User-Roles',
          'X-User-Email',
        ],
        maxAge: PREFLIGHT_SECONDS,
      }),
  });
}
