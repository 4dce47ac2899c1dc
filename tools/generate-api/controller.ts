import { headerProperty, importUsed, pascalCase } from './names.js';
import { parametersClassOf } from './request-dtos.js';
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
  const importAll = (name: string): string =>
    code.includes(`${name}.`) ? `import * as ${name} from './${name}.js';\n` : '';
  return [
    importUsed(code, NEST_NAMES, '@nestjs/common'),
    importUsed(code, ['type FastifyReply'], 'fastify'),
    importUsed(code, ['AccessGate', 'type ApiRequest', 'type Awaitable'], '../access.js'),
    importUsed(
      code,
      ['readAnyObject', 'readBody', 'readParameters', 'readQuery', 'readTextParameters'],
      '../request-input.js',
    ),
    importUsed(code, ['type JsonText'], '../../platform/common/json-text.js'),
    importAll('replies'),
    importAll('requests'),
    `\n${code}`,
  ].join('');
}

function typeOfParameters(operation: Operation): string {
  const dto = parametersClassOf(operation);
  if (dto !== undefined) return `requests.${dto}`;
  const fields = operation.parameters.map(({ name, in: location, required }) => {
    return `${location === 'header' ? headerProperty(name) : name}${required ? '' : '?'}: string`;
  });
  return `{ ${fields.join('; ')} }`;
}

function emitSignature(operation: Operation): string {
  const { id, parameters, body, reply } = operation;
  const inputs = [
    parameters.length > 0 && `parameters: ${typeOfParameters(operation)}`,
    body && `body: ${body.isAnyObject ? 'JsonText' : `requests.${body.schemaName}`}`,
    'request: ApiRequest',
  ];
  const content = reply.schemaName ? `replies.${reply.schemaName}` : reply.mediaType ? 'string' : 'void';
  const headers = reply.headers
    .map(
      ({ name, isList, isOptional }) =>
        `${headerProperty(name)}${isOptional ? '?' : ''}: string${isList ? '[]' : ''};`,
    )
    .join(' ');
  const result = headers ? `{ ${reply.mediaType ? `body: ${content};` : ''} ${headers} }` : content;
  return `abstract ${id}(${inputs.filter(Boolean).join(', ')}): ${result === 'void' ? 'Promise' : 'Awaitable'}<${result}>;`;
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
  const reader = dto
    ? `readParameters(requests.${dto}, `
    : `readTextParameters<${typeOfParameters(operation)}>(`;
  return `${reader}{ ${values.join(', ')} })`;
}

/** Only where it differs from the usual one. */
function emitBodyRule({ mediaTypes, required }: NonNullable<Operation['body']>): string {
  const isJson = mediaTypes.join() === 'application/json';
  const rule = JSON.stringify({
    mediaTypes: isJson ? undefined : mediaTypes,
    isOptional: !required || undefined,
  });
  return rule === '{}' ? '' : `, ${rule}`;
}

function emitRoute(operation: Operation): string {
  const { id, method, path, access, permission, parameters, body, reply } = operation;
  const inputs = [parameters.length > 0 && 'parameters', body && 'body', 'request'];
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
    `send(${reply.schemaName ? `replies.serialize${reply.schemaName}(${content})` : reply.mediaType ? content : ''})`,
  ];
  // A filter that the route does not have would silently list or end everything.
  const refusesQuery = access === 'admin' && !parameters.some((each) => each.in === 'query');
  const checks = [
    access !== 'public' &&
      `await this.gate.${operation.isCheckedInStore ? 'admitUnchecked' : 'admit'}(${JSON.stringify({ id, access, permission })}, request);\n`,
    refusesQuery && 'readQuery(request, {}, true);\n',
    parameters.length > 0 && `const parameters = ${emitParameters(operation)};\n`,
    body &&
      `const body = ${body.isAnyObject ? 'readAnyObject(' : `readBody(requests.${body.schemaName}, `}request${emitBodyRule(body)});\n`,
  ];
  return `@${pascalCase(method)}('${routeOf(path)}')
    async ${id}(@Req() request: ApiRequest, @Res() reply: FastifyReply): Promise<void> {
      ${checks.filter(Boolean).join('')}${reply.mediaType || reply.headers.length > 0 ? 'const result = ' : ''}await this.handlers.${id}(${inputs.filter(Boolean).join(', ')});
      void reply.${steps.filter(Boolean).join('.')};
    }`;
}
