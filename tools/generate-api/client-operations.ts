import { type ClientTypes, commentOf } from './client-types.js';
import { headerProperty } from './names.js';
import type { Api, Operation } from './spec.js';

/** A method for each route. Those that only a browser can follow are left out. */
export function emitClientOperations(api: Api, types: ClientTypes): string {
  const methods = api.operations
    .filter(({ isMounted, reply }) => !isMounted && reply.status < 300)
    .map((operation) => emitMethod(operation, types));
  const code = `export abstract class Operations<Profile> {
      protected abstract send<Result>(call: Call, options?: CallOptions): Promise<Result>;

      ${methods.join('\n\n')}
    }`;
  return `import type { Call, CallOptions } from '../call.js';\nimport type * as types from './types.js';\n\n${code}`;
}

function emitMethod(operation: Operation, types: ClientTypes): string {
  const { id, method, path, access, parameters, body, reply } = operation;
  const [inPath = [], inQuery = [], inHeader = []] = ['path', 'query', 'header'].map((place) =>
    parameters.filter((each) => each.in === place),
  );
  const extras = [...inQuery, ...inHeader].map(({ name, in: place, schema, description }) => {
    const field = place === 'header' ? headerProperty(name) : name;
    return `\n${commentOf(description)}${field}?: ${types.typeOf(schema, id)};`;
  });
  const inputs = [
    ...inPath.map(({ name }) => `${name}: string`),
    body && `body${body.required ? '' : '?'}: types.${types.reference(body.schemaName)}`,
    `options?: CallOptions${extras.length > 0 ? ` & {${extras.join('')}\n}` : ''}`,
  ];
  const group = (name: string, members: string[]): string | false =>
    members.length > 0 && `${name}: { ${members.join()} }`;
  const call = [
    `method: '${method.toUpperCase()}', path: '${path}'`,
    group(
      'segments',
      inPath.map(({ name }) => name),
    ),
    group(
      'query',
      inQuery.map(({ name }) => `${name}: options?.${name}`),
    ),
    group(
      'headers',
      inHeader.map(({ name }) => `'${name}': options?.${headerProperty(name)}`),
    ),
    body && 'body',
    reply.mediaType && `reply: '${reply.schemaName ? 'json' : 'text'}'`,
    operation.onlyReads && 'onlyReads: true',
    access === 'public' && 'isPublic: true',
  ];
  const result = reply.schemaName
    ? `types.${types.reference(reply.schemaName)}`
    : reply.mediaType
      ? 'string'
      : 'void';
  return `${commentOf(operation.summary, operation.description)}${id}(${inputs.filter(Boolean).join()}): Promise<${result}> {
      return this.send({ ${call.filter(Boolean).join()} }, options);
    }`;
}
