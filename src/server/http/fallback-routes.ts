import type { FastifyInstance } from 'fastify';
import type { AccessGate, AccessRule, ApiRequest } from '../../api/access.js';
import { ROUTES } from '../../api/generated/routes.js';
import { Problem } from '../../platform/common/problem.js';

const UNKNOWN_ADMIN_ROUTE: AccessRule = { id: '', access: 'admin', permission: 'cluster.read' };

/** Answers what the spec leaves out, which would otherwise be taken for a login or tell what exists. */
export function addFallbackRoutes(server: FastifyInstance, gate: AccessGate): void {
  const checkAdminArea = async (url: string, request: ApiRequest): Promise<void> => {
    if (url.startsWith('/v1/admin')) await gate.admit(UNKNOWN_ADMIN_ROUTE, request);
  };

  for (const url of new Set(ROUTES.map((route) => route.url))) {
    const allowed: string[] = ROUTES.filter((route) => route.url === url).map((route) => route.method);
    if (allowed.includes('GET')) allowed.push('HEAD');
    server.route({
      url,
      method: server.supportedMethods.filter((method) => !allowed.includes(method)),
      exposeHeadRoute: false,
      handler: async (request, reply) => {
        await checkAdminArea(url, request as ApiRequest);
        reply.header('allow', allowed.join(', '));
        throw new Problem(
          'method_not_allowed',
          `The route ${url.replace(/:(\w+)/, '{$1}')} takes ${allowed.join(', ')}`,
        );
      },
    });
  }

  for (const url of ['/', '/favicon.ico', '/health', '/v1', '/ui', '/v1/admin', '/v1/admin/*']) {
    server.route({
      url,
      // The pages, if they are on, have taken some of these.
      method: server.supportedMethods.filter((method) => !server.hasRoute({ method, url })),
      exposeHeadRoute: false,
      handler: async (request) => {
        await checkAdminArea(url, request as ApiRequest);
        throw new Problem('not_found', 'There is no such route; /docs lists them');
      },
    });
  }
}
