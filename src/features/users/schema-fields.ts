// Reads, from the profile schema, what a form can ask for.

import { asList, type SchemaObject } from './schema-refs.js';
import { flatten, membersOf } from './schema-parts.js';

const MAX_DEPTH = 4;
const MAX_ONE_LINE_LENGTH = 255;

export interface SchemaField {
  /** The names that lead to it in the profile. */
  path: string[];
  kind: 'text' | 'lines' | 'email' | 'date' | 'number' | 'boolean' | 'choice' | 'list' | 'json';
  title?: string;
  description?: string;
  isRequired: boolean;
  /** For each name in the path, whether the object around it must have it. */
  requiredSteps: boolean[];
  /** With their values as JSON. For a list, those of its items. */
  choices?: [json: string, title: string][];
  /** As JSON. */
  default?: string;
}

const asText = (value: unknown): string | undefined => (typeof value === 'string' ? value : undefined);

function choicesOf(root: SchemaObject, schema: SchemaObject): SchemaField['choices'] {
  const options = schema.enum
    ? asList(schema.enum).map((value): SchemaObject => ({ const: value }))
    : asList(schema.oneOf ?? schema.anyOf ?? [schema])
        .map((each) => flatten(root, each))
        .filter(({ type }) => type !== 'null');
  if (options.length === 0 || !options.every((option) => 'const' in option)) return undefined;
  return options
    .filter((option) => option.const !== null)
    .map((option) => {
      const json = JSON.stringify(option.const);
      return [json, (option === schema ? undefined : asText(option.title)) ?? asText(option.const) ?? json];
    });
}

function isText(root: SchemaObject, schema: SchemaObject): boolean {
  return (
    schema.type === 'string' || choicesOf(root, schema)?.every(([json]) => json.startsWith('"')) === true
  );
}

function kindOf(root: SchemaObject, schema: SchemaObject, hasChoices: boolean): SchemaField['kind'] {
  const types = [schema.type ?? []].flat().filter((type) => type !== 'null');
  const type = types.length > 1 ? undefined : (types[0] ?? 'string');
  if (type === 'boolean' || schema.const === true) return 'boolean';
  if (hasChoices) return 'choice';
  if (type === 'integer' || type === 'number') return 'number';
  if (type === 'array' && isText(root, flatten(root, schema.items))) return 'list';
  if (type !== 'string') return 'json';
  if (schema.format === 'date' || schema.format === 'email') return schema.format;
  return Number(schema.maxLength) > MAX_ONE_LINE_LENGTH ? 'lines' : 'text';
}

/** An object's members become fields of their own. A value that only JSON can express is asked for if it is required. */
export function fieldsOfSchema(
  root: SchemaObject,
  given: unknown = root,
  path: string[] = [],
  requiredSteps: boolean[] = [],
): SchemaField[] {
  const [schema, isRequired] = [flatten(root, given), requiredSteps.every(Boolean)];
  if (given === false || schema.readOnly === true) return [];
  const required = asList(schema.required).map(String);
  const members = membersOf(root, schema);
  if (path.length === 0 || (members.size > 0 && path.length < MAX_DEPTH)) {
    const fields = [...members].flatMap(([name, member]) =>
      fieldsOfSchema(root, member, [...path, name], [...requiredSteps, required.includes(name)]),
    );
    // Its defaults would begin an optional object that the user must then finish.
    const hasGap = !isRequired && required.some((name) => !('default' in flatten(root, members.get(name))));
    return hasGap ? fields.map((field) => ({ ...field, default: undefined })) : fields;
  }
  const ownChoices = choicesOf(root, schema);
  const kind = kindOf(root, schema, ownChoices !== undefined);
  const choices = kind === 'list' ? choicesOf(root, flatten(root, schema.items)) : ownChoices;
  if (kind === 'json' && !isRequired) return [];
  const [title, description] = [asText(schema.title), asText(schema.description)];
  return [
    {
      path,
      kind,
      title,
      description,
      choices,
      isRequired,
      requiredSteps,
      default: JSON.stringify(schema.default),
    },
  ];
}

/** All that the schema describes at its top, whether a form asks for them or not. */
export function membersOfSchema(root: SchemaObject | undefined): string[] {
  return root ? [...membersOf(root, flatten(root, root)).keys()] : [];
}
