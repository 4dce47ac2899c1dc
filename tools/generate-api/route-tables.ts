import { routeOf } from './controller.js';
import type { Api } from './spec.js';

export function emitRoutes({ operations }: Api): string {
  const routes = operations.map(({ id, method, path, access }) => ({
    id,
    method: method.toUpperCase(),
    url: routeOf(path),
    access,
  }));
  return `export const ROUTES = ${JSON.stringify(routes)} as const;`;
}
