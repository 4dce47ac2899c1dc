import { validate } from '@readme/openapi-parser';
import { parse } from 'yaml';
import { PERMISSIONS } from '../../src/api/permissions.js';

export interface Schema {
  $ref?: string;
  description?: string;
  type?: string | string[];
  format?: string;
  readOnly?: boolean;
  enum?: string[];
  minLength?: number;
  maxLength?: number;
  minimum?: number;
  maximum?: number;
  items?: Schema;
  anyOf?: Schema[];
  required?: string[];
  properties?: Record<string, Schema>;
  additionalProperties?: boolean;
}

export interface Parameter {
  name: string;
  in: string;
  description?: string;
  required?: boolean;
  schema: Schema;
}

type Content = Record<string, { schema?: Schema }>;
type Ref<Target> = Target | { $ref: string };

interface Response {
  headers?: Record<string, { schema?: Schema; required?: boolean }>;
  content?: Content;
}

interface OperationObject {
  operationId?: string;
  summary?: string;
  description?: string;
  'x-only-reads'?: boolean;
  tags?: string[];
  'x-access'?: string;
  'x-permission'?: string;
  'x-mounted'?: boolean;
  'x-checked-in-store'?: boolean;
  security?: unknown[];
  parameters?: Ref<Parameter>[];
  requestBody?: { required?: boolean; content: Content };
  responses?: Record<string, Ref<Response>>;
}

interface Document {
  paths: Record<string, Record<string, unknown>>;
  components: { schemas: Record<string, Schema> } & Record<string, Record<string, unknown>>;
}

export interface Operation {
  id: string;
  tag: string;
  method: string;
  path: string;
  access: string;
  permission?: string;
  summary?: string;
  description?: string;
  /** So a client may repeat it after any failure. */
  onlyReads: boolean;
  /** Served by something other than a controller. */
  isMounted: boolean;
  /** The handler has the store check the session, in the round trip that does the work. */
  isCheckedInStore: boolean;
  parameters: Parameter[];
  body?: { schemaName: string; isAnyObject: boolean; mediaTypes: string[]; required: boolean };
  reply: {
    status: number;
    headers: { name: string; isList: boolean; isOptional: boolean }[];
    mediaType?: string;
    schemaName?: string;
  };
}

export interface Api {
  operations: Operation[];
  schemas: Record<string, Schema>;
}

const ACCESS_RULES = ['public', 'session', 'browser', 'owner', 'admin', 'monitor'];
const RULES_WITH_PERMISSION = ['owner', 'admin', 'monitor'];
const METHODS = ['get', 'put', 'post', 'patch', 'delete'];
const ANNOTATIONS = ['summary', 'description', 'example', 'examples'];

/** Silently skipping a keyword would leave the code laxer than the spec. */
export function allowOnly(object: object, keywords: string[], where: string): void {
  const unknown = Object.keys(object).find((key) => !keywords.includes(key) && !ANNOTATIONS.includes(key));
  if (unknown !== undefined) throw new Error(`${where}: the generator does not support "${unknown}" here`);
}

/** Beside annotations. */
export function hasOnly(schema: Schema, ...keywords: string[]): boolean {
  return (
    Object.keys(schema)
      .filter((key) => !ANNOTATIONS.includes(key))
      .join() === keywords.join()
  );
}

/** Without those that a request may only repeat from a reply. */
export function writableOf({ properties = {} }: Schema): [string, Schema][] {
  return Object.entries(properties).filter(([, { readOnly }]) => !readOnly);
}

export function nameOfRef(schema: Schema | undefined, where: string): string {
  const name = /^#\/components\/schemas\/(\w+)$/.exec(schema?.$ref ?? '')?.[1];
  if (name === undefined) throw new Error(`${where}: expected a $ref to a schema in components`);
  return name;
}

export async function readApi(source: string): Promise<Api> {
  const document = parse(source) as Document;
  const check = await validate(JSON.parse(JSON.stringify(document)) as string);
  if (!check.valid) throw new Error(check.errors.map((error) => error.message).join('\n'));

  const operations = Object.entries(document.paths).flatMap(([path, item]) => {
    allowOnly(item, [...METHODS, 'parameters'], path);
    const shared = (item.parameters ?? []) as Ref<Parameter>[];
    return METHODS.filter((method) => method in item).map((method) =>
      readOperation(document, path, method, item[method] as OperationObject, shared),
    );
  });
  return { operations, schemas: document.components.schemas };
}

function resolve<Target extends object>(document: Document, value: Ref<Target>): Target {
  if (!('$ref' in value)) return value;
  const [, , section = '', name = ''] = value.$ref.split('/');
  return document.components[section]?.[name] as Target;
}

function readOperation(
  document: Document,
  path: string,
  method: string,
  operation: OperationObject,
  sharedParameters: Ref<Parameter>[],
): Operation {
  const where = `${method.toUpperCase()} ${path}`;
  const keywords = ['operationId', 'tags', 'x-access', 'x-mounted', 'security', 'parameters', 'requestBody'];
  allowOnly(
    operation,
    [...keywords, 'x-permission', 'x-only-reads', 'x-checked-in-store', 'responses'],
    where,
  );
  const { operationId: id, tags: [tag] = [], requestBody } = operation;
  if (id === undefined || tag === undefined) throw new Error(`${where}: needs an operationId and a tag`);

  const parameters = [...sharedParameters, ...(operation.parameters ?? [])].map((each) =>
    resolve(document, each),
  );
  for (const parameter of parameters) {
    allowOnly(parameter, ['name', 'in', 'required', 'schema'], `${where}, parameter ${parameter.name}`);
  }
  return {
    id,
    tag,
    method,
    path,
    parameters,
    access: readAccess(path, method, operation, where),
    permission: operation['x-permission'],
    summary: operation.summary,
    description: operation.description,
    onlyReads: method === 'get' || operation['x-only-reads'] === true,
    isMounted: operation['x-mounted'] === true,
    isCheckedInStore: operation['x-checked-in-store'] === true,
    body: requestBody && readBody(document, requestBody, where),
    reply: readReply(document, operation, where),
  };
}

function readAccess(path: string, method: string, operation: OperationObject, where: string): string {
  const access = operation['x-access'];
  if (access === undefined || !ACCESS_RULES.includes(access)) {
    throw new Error(`${where}: needs an access rule; set x-access to one of ${ACCESS_RULES.join(', ')}`);
  }
  if ((access === 'public') !== (operation.security?.length === 0)) {
    throw new Error(`${where}: "security: []" belongs on public routes, and only there`);
  }
  if (path.startsWith('/v1/admin') && access !== 'admin')
    throw new Error(`${where}: must have x-access: admin`);
  if (access === 'browser' && method !== 'get') throw new Error(`${where}: a cookie may only read`);
  if (access === 'owner' && !path.includes('{login}'))
    throw new Error(`${where}: an owner route needs {login}`);
  if (operation['x-mounted'] && access !== 'public')
    throw new Error(`${where}: a mounted route cannot be guarded`);
  if (operation['x-checked-in-store'] && access !== 'session')
    throw new Error(`${where}: the store checks only sessions`);
  const permission = operation['x-permission'];
  if (RULES_WITH_PERMISSION.includes(access) !== (permission !== undefined))
    throw new Error(
      `${where}: x-permission belongs on ${RULES_WITH_PERMISSION.join(', ')} routes, and only there`,
    );
  if (permission !== undefined && !Object.hasOwn(PERMISSIONS, permission))
    throw new Error(`${where}: src/api/permissions.ts has no permission ${permission}`);
  return access;
}

function readBody(
  document: Document,
  body: NonNullable<OperationObject['requestBody']>,
  where: string,
): Operation['body'] {
  const [schemaName = '', ...others] = Object.values(body.content).map(({ schema }) =>
    nameOfRef(schema, where),
  );
  const mediaTypes = Object.keys(body.content);
  if (others.some((name) => name !== schemaName) || !mediaTypes.every((type) => type.endsWith('json'))) {
    throw new Error(`${where}: a request body must be JSON, with one schema for all its media types`);
  }
  const schema = document.components.schemas[schemaName] ?? {};
  const isAnyObject = schema.type === 'object' && hasOnly(schema, 'type');
  return { schemaName, isAnyObject, mediaTypes, required: body.required === true };
}

function readReply(document: Document, operation: OperationObject, where: string): Operation['reply'] {
  const [success, ...others] = Object.entries(operation.responses ?? {}).filter(([status]) =>
    /^[23]/.test(status),
  );
  // A generated controller sends one status. A mounted route has no such controller.
  if (success === undefined || (others.length > 0 && !operation['x-mounted']))
    throw new Error(`${where}: needs exactly one 2xx or 3xx response`);
  const { headers = {}, content = {} } = resolve(document, success[1]);
  const [mediaType] = Object.keys(content);
  return {
    status: Number(success[0]),
    headers: Object.entries(headers).map(([name, { schema, required }]) => ({
      name,
      isList: schema?.type === 'array',
      isOptional: required !== true && schema?.type !== 'array',
    })),
    mediaType,
    schemaName: mediaType === 'application/json' ? nameOfRef(content[mediaType]?.schema, where) : undefined,
  };
}
