import { PROBLEM_CODES } from '../../src/platform/common/problem.js';
import { kindOf } from './schema-type.js';
import { type Api, hasOnly, nameOfRef, type Schema, writableOf } from './spec.js';

export function commentOf(...texts: (string | undefined)[]): string {
  const lines = texts.filter(Boolean).join('\n\n').trim().replaceAll('*/', '*\\/').split('\n');
  if (lines.length === 1) return lines[0] ? `/** ${lines[0]} */\n` : '';
  return `/**\n${lines.map((line) => ` * ${line}`.trimEnd()).join('\n')}\n */\n`;
}

/** The client's types: JSON as it travels, with the profile's own type as a parameter. */
export class ClientTypes {
  constructor(private readonly api: Api) {}

  reference(name: string): string {
    return this.hasProfile(this.api.schemas[name]) ? `${name}<Profile>` : name;
  }

  typeOf(schema: Schema, where: string, objectType = 'JsonObject'): string {
    if (hasOnly(schema)) return 'unknown';
    if (schema.$ref !== undefined) return this.reference(nameOfRef(schema, where));
    if (schema.anyOf !== undefined) return schema.anyOf.map((each) => this.typeOf(each, where)).join(' | ');
    if (schema.type === 'null') return 'null';
    const { kind, isNullable } = kindOf(schema, where);
    const type =
      kind === 'array'
        ? `(${this.typeOf(schema.items ?? {}, where)})[]`
        : (schema.enum?.map((choice) => `'${choice}'`).join(' | ') ??
          { integer: 'number', object: objectType }[kind] ??
          kind);
    return isNullable ? `${type} | null` : type;
  }

  emit(): string {
    const declarations = Object.entries(this.api.schemas).map(([name, schema]) => this.declare(name, schema));
    return `import type { JsonObject, MergePatch } from '../json.js';

      export type ProblemCode = ${PROBLEM_CODES.map((code) => `'${code}'`).join(' | ')};

      ${declarations.join('\n\n')}`;
  }

  private hasProfile(schema: Schema | undefined): boolean {
    if (schema === undefined) return false;
    const { $ref, properties = {}, items, anyOf = [] } = schema;
    const target = $ref === undefined ? undefined : this.api.schemas[nameOfRef(schema, $ref)];
    const parts = [target, items, ...anyOf, ...Object.values(properties)];
    return 'profile' in properties || parts.some((part) => this.hasProfile(part));
  }

  private declare(name: string, schema: Schema): string {
    const use = this.api.operations.find(({ body }) => body?.schemaName === name);
    if (use?.body?.isAnyObject) return `${commentOf(schema.description)}export type ${name} = object;`;
    const profileType = use?.method === 'patch' ? 'MergePatch<Profile>' : 'Profile';
    const fields = writableOf(schema).map(([field, definition]) => {
      // An interface of the caller's own is an object, but no JsonObject.
      const objectType = field === 'profile' ? profileType : use ? 'object' : undefined;
      const mark = schema.required?.includes(field) ? '' : '?';
      const type = this.typeOf(definition, `${name}.${field}`, objectType);
      return `${commentOf(definition.description)}${field}${mark}: ${type};`;
    });
    const parameter = this.hasProfile(schema) ? '<Profile = JsonObject>' : '';
    return `${commentOf(schema.description)}export interface ${name}${parameter} {\n${fields.join('\n')}\n}`;
  }
}
