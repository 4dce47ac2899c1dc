import { headerProperty, importUsed, pascalCase } from './names.js';
import { kindOf } from './schema-type.js';
import { allowOnly, type Api, type Operation, type Schema, writableOf } from './spec.js';

const VALIDATORS = [
  'IsArray',
  'IsBoolean',
  'IsDefined',
  'IsInstance',
  'IsInt',
  'IsOptional',
  'IsString',
  'Max',
  'MaxLength',
  'Min',
  'MinLength',
];

/** Nothing where the spec allows any text, which needs no validator. */
export function parametersClassOf({ id, parameters }: Operation): string | undefined {
  const isAnyText = parameters.every(
    (each) => JSON.stringify(each.schema) === '{"type":"string"}' && (each.in === 'path' || !each.required),
  );
  return isAnyText ? undefined : `${pascalCase(id)}Parameters`;
}

/** One class-validator class for each request body, and for the parameters that have rules. */
export function emitRequestDtos({ operations, schemas }: Api): string {
  const bodies = new Set(
    operations.flatMap(({ body }) => (body && !body.isAnyObject ? body.schemaName : [])),
  );
  const classes = Array.from(bodies, (name) => emitClass(name, schemas[name] ?? {}));
  for (const operation of operations) {
    const name = parametersClassOf(operation);
    if (name !== undefined) classes.push(emitClass(name, schemaOfParameters(operation)));
  }
  const code = classes.join('\n\n');
  return (
    importUsed(code, VALIDATORS, 'class-validator') +
    importUsed(code, ['JsonText'], '../../platform/common/json-text.js') +
    `\n${code}`
  );
}

function schemaOfParameters({ parameters }: Operation): Schema {
  const named = parameters.map((each) => ({
    ...each,
    name: each.in === 'header' ? headerProperty(each.name) : each.name,
  }));
  return {
    additionalProperties: false,
    required: named.filter(({ required }) => required).map(({ name }) => name),
    properties: Object.fromEntries(named.map(({ name, schema }) => [name, schema])),
  };
}

function emitClass(name: string, schema: Schema): string {
  allowOnly(schema, ['type', 'required', 'properties', 'additionalProperties'], name);
  if (schema.additionalProperties !== false) throw new Error(`${name}: needs additionalProperties: false`);
  const properties = writableOf(schema).map(([property, definition]) =>
    emitProperty(property, definition, schema.required?.includes(property) ?? false, `${name}.${property}`),
  );
  const readOnly = Object.entries(schema.properties ?? {}).filter(([, each]) => each.readOnly);
  for (const [property, each] of readOnly) allowOnly(each, ['readOnly'], `${name}.${property}`);
  if (readOnly.length > 0)
    properties.unshift(`static readonly readOnly = ${JSON.stringify(readOnly.map(([each]) => each))};`);
  return `export class ${name} {\n${properties.join('\n\n')}\n}`;
}

function emitProperty(name: string, schema: Schema, isRequired: boolean, where: string): string {
  const { kind, isNullable } = kindOf(schema, where);
  const { type, checks } = describeKind(kind, schema, where);

  // The validator skips a missing property, but for IsDefined. IsOptional lets null through too.
  if (isRequired && isNullable) throw new Error(`${where}: a required property cannot be null`);
  if (isRequired) checks.push(`@IsDefined({ message: 'is required' })`);
  if (isNullable) checks.push('@IsOptional()');

  // Decorators apply from the bottom up, and the first check that fails is the one reported.
  return `${checks.reverse().join('\n')}\n${name}${isRequired ? '!' : '?'}: ${type}${isNullable ? ' | null' : ''};`;
}

function describeKind(kind: string, schema: Schema, where: string): { type: string; checks: string[] } {
  if (kind === 'object') {
    allowOnly(schema, ['type'], where);
    return { type: `JsonText`, checks: [`@IsInstance(JsonText, { message: 'must be a JSON object' })`] };
  }
  if (kind === 'boolean') {
    allowOnly(schema, ['type'], where);
    return { type: 'boolean', checks: [`@IsBoolean({ message: 'must be true or false' })`] };
  }
  if (kind === 'array' && JSON.stringify(schema.items) === '{"type":"string"}') {
    allowOnly(schema, ['type', 'items'], where);
    const message = `message: 'must be a list of strings'`;
    return {
      type: 'string[]',
      checks: [`@IsArray({ ${message} })`, `@IsString({ each: true, ${message} })`],
    };
  }
  if (kind === 'integer') {
    const { minimum, maximum } = schema;
    allowOnly(schema, ['type', 'minimum', 'maximum'], where);
    if (minimum === undefined || maximum === undefined)
      throw new Error(`${where}: needs a minimum and a maximum`);
    const options = `{ message: 'must be a whole number from ${minimum} to ${maximum}' }`;
    return {
      type: 'number',
      checks: [`@IsInt(${options})`, `@Min(${minimum}, ${options})`, `@Max(${maximum}, ${options})`],
    };
  }
  if (kind !== 'string') throw new Error(`${where}: the generator does not support type ${kind} in requests`);

  const { minLength, maxLength, format } = schema;
  allowOnly(schema, ['type', 'minLength', 'maxLength', ...(format === 'password' ? ['format'] : [])], where);
  const checks = [`@IsString({ message: 'must be a string' })`];
  if (minLength !== undefined) {
    const reason = minLength === 1 ? 'must not be empty' : `must have at least ${minLength} characters`;
    checks.push(`@MinLength(${minLength}, { message: '${reason}' })`);
  }
  if (maxLength !== undefined) {
    checks.push(`@MaxLength(${maxLength}, { message: 'must have at most ${maxLength} characters' })`);
  }
  return { type: 'string', checks };
}
