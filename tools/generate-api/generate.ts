import { emitController, routeOf } from './controller.js';
import { emitReplyTypes } from './reply-types.js';
import { emitRequestDtos } from './request-dtos.js';
import { type Api, readApi } from './spec.js';

const NOTICE = '// Generated from openapi.yaml by `make generate`. Do not edit.\n\n';

function emitRoutes({ operations }: Api): string {
  const routes = operations.map(({ method, path, access }) => ({
    method: method.toUpperCase(),
    url: routeOf(path),
    access,
  }));
  return `export const ROUTES = ${JSON.stringify(routes)} as const;`;
}

/** The unformatted source of each generated file, by its name. */
export async function generate(specification: string): Promise<Map<string, string>> {
  const api = await readApi(specification);
  const files = new Map([
    ['requests.ts', emitRequestDtos(api)],
    ['replies.ts', emitReplyTypes(api)],
    ['routes.ts', emitRoutes(api)],
    ...api.operations.map(({ tag }) => [`${tag}.controller.ts`, emitController(api, tag)] as const),
  ]);
  return new Map(Array.from(files, ([name, code]) => [name, NOTICE + code]));
}
