import { routeOf } from './controller.js';
import { pascalCase } from './names.js';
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

export function emitRouteMethods(api: Api): string {
  const operations = api.operations.filter(({ isMounted }) => !isMounted);
  const tags = [...new Set(operations.map(({ tag }) => tag))].sort();
  const methods = operations.map(
    ({ method, path, tag, id }) => `'${method.toUpperCase()} ${routeOf(path)}': ${tag}.${id}.bind(${tag}),`,
  );
  return `import type { INestApplication } from '@nestjs/common';
    import type { FastifyReply } from 'fastify';
    import type { ApiRequest } from '../access.js';
    ${tags.map((tag) => `import { ${pascalCase(tag)}Controller } from './${tag}.controller.js';`).join('\n')}

    type RouteMethod = (request: ApiRequest, reply: FastifyReply) => Promise<void>;

    export function routeMethodsOf(app: INestApplication): NodeJS.Dict<RouteMethod> {
      ${tags.map((tag) => `const ${tag} = app.get(${pascalCase(tag)}Controller);`).join('\n')}
      return { ${methods.join('\n')} };
    }`;
}
