import type { INestApplication } from '@nestjs/common';
import { ApplicationConfig, DiscoveryService } from '@nestjs/core';
import type { FastifyInstance } from 'fastify';
import { ROUTES } from '../../api/generated/routes.js';

/** They run in Nest's wrapper alone, so here one would silently guard nothing. */
function refuseEnhancers(config: ApplicationConfig): void {
  const enhancers = [
    config.getGlobalGuards(),
    config.getGlobalRequestGuards(),
    config.getGlobalPipes(),
    config.getGlobalRequestPipes(),
    config.getGlobalInterceptors(),
    config.getGlobalRequestInterceptors(),
    config.getGlobalFilters(),
    config.getGlobalRequestFilters(),
  ];
  if (enhancers.flat().length > 0)
    throw new Error(
      'No global guard, pipe, interceptor or filter would run: use an access rule, or a Fastify hook',
    );
}

/**
 * Nest declares the routes, and Fastify calls the controllers itself. Nest's wrapper would add several promises to
 * each request, which take a tenth of a read's time.
 */
export function callControllersDirectly(server: FastifyInstance, app: INestApplication): void {
  refuseEnhancers(app.get(ApplicationConfig));
  const controllers = app
    .get(DiscoveryService)
    .getControllers()
    .map(({ instance }) => instance as NodeJS.Dict<(...given: unknown[]) => Promise<void>>);
  server.addHook('onRoute', (route) => {
    const method = route.method === 'HEAD' ? 'GET' : route.method;
    const operation = ROUTES.find((each) => each.method === method && each.url === route.url);
    if (operation === undefined) return;
    const controller = controllers.find((each) => operation.id in each);
    route.handler = controller?.[operation.id]?.bind(controller) ?? route.handler;
  });
}
