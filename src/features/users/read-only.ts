// Finds what a user has changed in a profile though the schema marks it `readOnly`. A mark in a branch counts whether
// or not the branch holds, since the user could choose which one does.

import { splitJsonList, splitJsonObject } from '../../platform/common/json-text.js';
import { asList, asObject, patternOf, type SchemaObject, targetOf } from './schema-refs.js';

// A double tells all numbers of up to this many characters apart.
const MAX_EXACT_LENGTH = 15;

/** Compact JSON text, or nothing for a member that is missing. */
type Value = string | undefined;

function membersOf(value: Value): Map<string, string> {
  if (value?.startsWith('{')) return splitJsonObject(value);
  const items = value?.startsWith('[') ? splitJsonList(value) : [];
  return new Map(items.map((item, index) => [String(index), item]));
}

/** Whatever the order of members, or the spelling of a short number. */
function isSame(before: Value, after: Value): boolean {
  if (before === undefined || after === undefined || before === after) return before === after;
  if (/^[[{]/.test(before)) {
    const [old, present] = [membersOf(before), membersOf(after)];
    const isSameShape = before[0] === after[0] && old.size === present.size;
    return isSameShape && [...old].every(([name, value]) => isSame(value, present.get(name)));
  }
  const isExact = before.startsWith('"') || Math.max(before.length, after.length) <= MAX_EXACT_LENGTH;
  return isExact && JSON.parse(before) === JSON.parse(after);
}

/** With all that their references and branches add. */
function partsOf(root: SchemaObject, schemas: unknown[]): SchemaObject[] {
  const parts = new Set(schemas);
  for (const part of parts) {
    const { allOf, anyOf, oneOf, then, else: otherwise, dependentSchemas, dependencies } = asObject(part);
    const dependent = [dependentSchemas, dependencies].flatMap((each) => Object.values(asObject(each)));
    for (const inner of [
      targetOf(root, asObject(part)),
      then,
      otherwise,
      allOf,
      anyOf,
      oneOf,
      dependent,
    ].flat())
      parts.add(inner);
  }
  return [...parts].map(asObject);
}

function schemasOfProperty({ properties, patternProperties }: SchemaObject, name: string): unknown[] {
  const own = Object.entries(asObject(properties)).filter(([each]) => each === name);
  const matching = Object.entries(asObject(patternProperties)).filter(([each]) =>
    patternOf(each, 'u').test(name),
  );
  return [...own, ...matching].map(([, schema]) => schema);
}

function schemasOfMember(parts: SchemaObject[], name: string): unknown[] {
  const named = parts.map((part) => schemasOfProperty(part, name));
  const additional = parts
    .filter((_, index) => named[index]?.length === 0)
    .map((part) => part.additionalProperties);
  const unevaluated = named.flat().length === 0 ? parts.map((part) => part.unevaluatedProperties) : [];
  return [...named.flat(), ...additional, ...unevaluated];
}

function schemasOfItem(parts: SchemaObject[], index: number): unknown[] {
  return parts.map(({ prefixItems, items, additionalItems, unevaluatedItems }) => {
    const isTuple = Array.isArray(items);
    return (
      asList(isTuple ? items : prefixItems)[index] ?? (isTuple ? additionalItems : items) ?? unevaluatedItems
    );
  });
}

/**
 * The fields, named like `profile.plan`.
 * @param former Nothing for a new user, who may give a property's default.
 */
export function findReadOnlyChanges(root: SchemaObject, former: Value, profile: string): string[] {
  const changesIn = (field: string, schemas: unknown[], before: Value, after: Value): string[] => {
    if (schemas.every((schema) => schema === undefined) || isSame(before, after)) return [];
    const parts = partsOf(root, schemas);
    if (parts.some((part) => part.readOnly === true)) {
      const isDefault = parts.some((part) => isSame(JSON.stringify(part.default), after));
      return former === undefined && isDefault ? [] : [field];
    }
    const [old, present] = [membersOf(before), membersOf(after)];
    const hasList = [before, after].some((value) => value?.startsWith('['));
    return [...new Set([...old.keys(), ...present.keys()])].flatMap((name) => {
      const inner = [...schemasOfMember(parts, name), ...(hasList ? schemasOfItem(parts, Number(name)) : [])];
      return changesIn(`${field}.${name}`, inner, old.get(name), present.get(name));
    });
  };
  return changesIn('profile', [root], former ?? '{}', profile);
}
