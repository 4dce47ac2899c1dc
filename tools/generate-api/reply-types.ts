import { importUsed } from './names.js';
import { kindOf } from './schema-type.js';
import { allowOnly, type Api, hasOnly, nameOfRef, type Schema } from './spec.js';

interface Rendering {
  type: string;
  /** An expression for the JSON text of the value. */
  json: (value: string) => string;
}

const stringify = (value: string): string => `JSON.stringify(${value})`;

function replyNames({ operations, schemas }: Api): string[] {
  return Object.keys(schemas).filter((name) => !operations.some(({ body }) => body?.schemaName === name));
}

/** A type and a serializer for each reply. A serializer writes only the fields of the spec, so no other leaks. */
export function emitReplyTypes(api: Api): string {
  const code = replyNames(api)
    .map((name) => emitReply(name, api.schemas[name] ?? {}))
    .join('\n\n');
  return (
    importUsed(code, ['formatTime'], '../../platform/common/clock.js') +
    importUsed(code, ['type JsonText'], '../../platform/common/json-text.js') +
    `\n${code}`
  );
}

function emitReply(name: string, schema: Schema): string {
  allowOnly(schema, ['type', 'required', 'properties'], name);
  const fields = Object.entries(schema.properties ?? {}).map(([property, definition], position) => {
    const { type, json } = render(definition, `${name}.${property}`);
    const member = `\`${position === 0 ? '{' : ','}"${property}":\${${json(`value.${property}`)}}\``;
    if (schema.required?.includes(property)) return { declaration: `${property}: ${type};`, member };
    if (position === 0) throw new Error(`${name}: the first property must be a required one`);
    return {
      declaration: `${property}?: ${type};`,
      member: `(value.${property} === undefined ? '' : ${member})`,
    };
  });
  return `export interface ${name} {\n${fields.map(({ declaration }) => declaration).join('\n')}\n}

    export function serialize${name}(value: ${name}): string {
      return ${fields.map(({ member }) => member).join(' + ')} + '}';
    }`;
}

function render(schema: Schema, where: string): Rendering {
  if (hasOnly(schema)) return renderKind('object', schema, where);
  if (schema.$ref !== undefined) {
    allowOnly(schema, ['$ref'], where);
    const type = nameOfRef(schema, where);
    return { type, json: (value) => `serialize${type}(${value})` };
  }
  if (schema.anyOf !== undefined) {
    allowOnly(schema, ['anyOf'], where);
    const [inner, ...others] = schema.anyOf;
    if (inner === undefined || JSON.stringify(others) !== '[{"type":"null"}]')
      throw new Error(`${where}: anyOf may only add null to one schema`);
    return orNull(render(inner, where));
  }
  const { kind, isNullable } = kindOf(schema, where);
  const rendering = renderKind(kind, schema, where);
  return isNullable ? orNull(rendering) : rendering;
}

function orNull({ type, json }: Rendering): Rendering {
  return {
    type: `${type} | null`,
    json: json === stringify ? json : (value) => `${value} === null ? 'null' : ${json(value)}`,
  };
}

function renderKind(kind: string, schema: Schema, where: string): Rendering {
  allowOnly(schema, ['type', ...({ string: ['format', 'enum'], array: ['items'] }[kind] ?? [])], where);
  switch (kind) {
    case 'string':
      if (schema.format === 'date-time')
        return { type: 'Date', json: (value) => `'"' + formatTime(${value}.getTime()) + '"'` };
      return { type: schema.enum?.map((choice) => `'${choice}'`).join(' | ') ?? 'string', json: stringify };
    case 'integer':
      return { type: 'number', json: stringify };
    case 'boolean':
      return { type: 'boolean', json: stringify };
    case 'object':
      return { type: 'JsonText', json: (value) => `${value}.text` };
    case 'array': {
      if (JSON.stringify(schema.items) === '{"type":"string"}') return { type: 'string[]', json: stringify };
      const { type, json } = render(schema.items ?? {}, where);
      return {
        type: `(${type})[]`,
        json: (value) => `'[' + ${value}.map((item) => ${json('item')}).join(',') + ']'`,
      };
    }
    default:
      throw new Error(`${where}: the generator does not support type ${kind} in replies`);
  }
}
