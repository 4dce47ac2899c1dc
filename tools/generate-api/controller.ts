import { headerProperty, importUsed, pascalCase } from './names.js';
import { replyNames } from './reply-types.js';
import { dtoNames, parametersClassOf } from './request-dtos.js';
import type { Api, Operation } from './spec.js';

const NEST_NAMES = ['Controller', 'Delete', 'Get', 'Inject', 'Patch', 'Post', 'Put', 'Req', 'Res'];

export function routeOf(path: string): string {
  return path.replace(/\{(\w+)\}/g, ':$1');
}

/** The controller of one tag, and the abstract class that its feature implements. */
export function emitController(api: Api, tag: string): string {
  const operations = api.operations.filter((operation) => operation.tag === tag && !operation.isMounted);
  const name = pascalCase(tag);
  const isGuarded = operations.some(({ access }) => access !== 'public');
  const code = `export abstract class ${name}Handlers {
      ${operations.map(emitSignature).join('\n')}
    }

    @Controller()
    export class ${name}Controller {
      constructor(@Inject(${name}Handlers) private readonly handlers: ${name}Handlers${isGuarded ? ', @Inject(AccessGate) private readonly gate: AccessGate' : ''}) {}

      ${operations.map(emitRoute).join('\n\n')}
    }`;
  const replies = replyNames(api).flatMap((reply) => [`serialize${reply}`, `type ${reply}`]);
  // A path or a header's name must not count as the use of a type that is spelled the same.
  const usage = code.replace(/'[^']*'/g, '');
  return [
    importUsed(usage, NEST_NAMES, '@nestjs/common'),
    importUsed(usage, ['type FastifyReply'], 'fastify'),
    importUsed(usage, ['AccessGate', 'type ApiRequest'], '../access.js'),
    importUsed(
      usage,
      ['readBody', 'readParameters', 'readQuery', 'readTextParameters'],
      '../request-input.js',
    ),
    importUsed(usage, replies, './replies.js'),
    importUsed(usage, dtoNames(api), './requests.js'),
    `\n${code}`,
  ].join('');
}

function emitSignature(operation: Operation): string {
  const { id, parameters, body, reply } = operation;
  const inputs = [
    parameters.length > 0 && `parameters: ${parametersClassOf(operation)}`,
    body && `body: ${body.schemaName}`,
    'request: ApiRequest',
  ];
  const content = reply.schemaName ?? (reply.mediaType ? 'string' : 'void');
  const headers = reply.headers
    .map(
      ({ name, isList, isOptional }) =>
        `${headerProperty(name)}${isOptional ? '?' : ''}: string${isList ? '[]' : ''};`,
    )
    .join(' ');
  const result = headers ? `{ ${reply.mediaType ? `body: ${content};` : ''} ${headers} }` : content;
  return `abstract ${id}(${inputs.filter(Boolean).join(', ')}): Promise<${result}>${
    result === 'void' ? '' : ` | ${result}`
  };`;
}

function emitParameters(operation: Operation): string {
  const inQuery = operation.parameters.filter((each) => each.in === 'query');
  const values = operation.parameters.flatMap(({ name, in: location }) => {
    if (location === 'path') return `${name}: request.params.${name}`;
    if (location === 'header') return `${headerProperty(name)}: request.headers['${name.toLowerCase()}']`;
    if (location === 'query') return [];
    throw new Error(`${operation.id}: the generator does not support parameters in the ${location}`);
  });
  if (inQuery.length > 0) {
    const kinds = JSON.stringify(Object.fromEntries(inQuery.map(({ name, schema }) => [name, schema.type])));
    // Browsers and providers add parameters of their own.
    values.push(`...readQuery(request, ${kinds}, ${String(operation.access !== 'public')})`);
  }
  const dto = parametersClassOf(operation);
  const isAnyText = operation.parameters.every(
    (each) => JSON.stringify(each.schema) === '{"type":"string"}' && (each.in === 'path' || !each.required),
  );
  return `${isAnyText ? `readTextParameters<${dto}>(` : `readParameters(${dto}, `}{ ${values.join(', ')} })`;
}

function emitRoute(operation: Operation): string {
  const { id, method, path, access, permission, parameters, body, reply } = operation;
  const inputs = [
    parameters.length > 0 && emitParameters(operation),
    body &&
      `readBody(${body.schemaName}, request, ${JSON.stringify({ mediaTypes: body.mediaTypes, required: body.required })})`,
    'request',
  ];
  const content = reply.headers.length > 0 ? 'result.body' : 'result';
  const steps = [
    `code(${reply.status})`,
    ...reply.headers.map(({ name, isOptional }) => {
      const value = `result.${headerProperty(name)}`;
      return isOptional
        ? `headers(${value} === undefined ? {} : { '${name}': ${value} })`
        : `header('${name}', ${value})`;
    }),
    reply.mediaType && `type('${reply.mediaType}; charset=utf-8')`,
    `send(${reply.schemaName ? `serialize${reply.schemaName}(${content})` : reply.mediaType ? content : ''})`,
  ];
  // A filter that the route does not have would silently list or end everything.
  const refusesQuery = access === 'admin' && !parameters.some((each) => each.in === 'query');
  const checks = [
    access !== 'public' && `await this.gate.admit(${JSON.stringify({ id, access, permission })}, request);\n`,
    refusesQuery && 'readQuery(request, {}, true);\n',
  ];
  return `@${pascalCase(method)}('${routeOf(path)}')
    async ${id}(@Req() request: ApiRequest, @Res() reply: FastifyReply): Promise<void> {
      ${checks.filter(Boolean).join('')}${reply.mediaType || reply.headers.length > 0 ? 'const result = ' : ''}await this.handlers.${id}(${inputs.filter(Boolean).join(', ')});
      void reply.${steps.filter(Boolean).join('.')};
    }`;
}
