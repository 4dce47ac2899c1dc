import { emitController } from './controller.js';
import { emitReplyTypes } from './reply-types.js';
import { emitRequestDtos } from './request-dtos.js';
import { emitRouteMethods, emitRoutes } from './route-tables.js';
import { readApi } from './spec.js';

const NOTICE = '// Generated from openapi.yaml by `make generate`. Do not edit.\n\n';

/** The unformatted source of each generated file, by its name. */
export async function generate(specification: string): Promise<Map<string, string>> {
  const api = await readApi(specification);
  const files = new Map([
    ['requests.ts', emitRequestDtos(api)],
    ['replies.ts', emitReplyTypes(api)],
    ['routes.ts', emitRoutes(api)],
    ['route-methods.ts', emitRouteMethods(api)],
    ...api.operations.map(({ tag }) => [`${tag}.controller.ts`, emitController(api, tag)] as const),
  ]);
  return new Map(Array.from(files, ([name, code]) => [name, NOTICE + code]));
}
