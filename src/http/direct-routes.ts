import type { INestApplication } from '@nestjs/common';
import { ApplicationConfig } from '@nestjs/core';
import type { FastifyInstance } from 'fastify';
import type { ApiRequest } from '../api/access.js';
import { routeMethodsOf } from '../api/generated/route-methods.js';
import { sendProblem } from './problem-reply.js';

/**
 * Nest wraps each route in several promises for its guards, pipes and interceptors, which takes a tenth of a read's
 * time. While the application has none of those, Fastify calls the controllers itself.
 */
export function callControllersDirectly(server: FastifyInstance, app: INestApplication): void {
  const config = app.get(ApplicationConfig);
  const enhancers = [
    config.getGlobalGuards(),
    config.getGlobalRequestGuards(),
    config.getGlobalPipes(),
    config.getGlobalRequestPipes(),
    config.getGlobalInterceptors(),
    config.getGlobalRequestInterceptors(),
  ];
  if (enhancers.flat().length > 0) return;

  const methods = routeMethodsOf(app);
  server.addHook('onRoute', (route) => {
    const method = methods[`${String(route.method)} ${route.url}`];
    if (method === undefined) return;
    route.handler = (request, reply) => {
      method(request as ApiRequest, reply).catch((error: unknown) => sendProblem(error, reply));
    };
  });
}
