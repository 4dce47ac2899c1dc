import { emitClientOperations } from './client-operations.js';
import { ClientTypes } from './client-types.js';
import { emitController } from './controller.js';
import { emitReplyTypes } from './reply-types.js';
import { emitRequestDtos } from './request-dtos.js';
import { emitRoutes } from './route-tables.js';
import { readApi } from './spec.js';

export const DIRECTORIES = { server: 'src/api/generated', client: 'src/client/generated' };
const NOTICE = '// Generated from openapi.yaml by `make generate`. Do not edit.\n\n';

/** The unformatted source of each generated file, by its path. */
export async function generate(specification: string): Promise<Map<string, string>> {
  const api = await readApi(specification);
  const ofServer = new Map([
    ['requests.ts', emitRequestDtos(api)],
    ['replies.ts', emitReplyTypes(api)],
    ['routes.ts', emitRoutes(api)],
    ...api.operations.map(({ tag }) => [`${tag}.controller.ts`, emitController(api, tag)] as const),
  ]);
  const types = new ClientTypes(api);
  const ofClient = new Map([
    ['types.ts', types.emit()],
    ['operations.ts', emitClientOperations(api, types)],
  ]);
  const place = (directory: string, files: Map<string, string>): [string, string][] =>
    Array.from(files, ([name, code]) => [`${directory}/${name}`, NOTICE + code]);
  return new Map([...place(DIRECTORIES.server, ofServer), ...place(DIRECTORIES.client, ofClient)]);
}
