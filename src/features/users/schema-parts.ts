// Gathers what a profile schema says about one value, wherever in the file it says it.

import { asList, asObject, type SchemaObject, targetOf } from './schema-refs.js';

const MAX_REFS = 20;

function follow(root: SchemaObject, part: SchemaObject): unknown {
  const target = targetOf(root, part);
  // A profile within a profile would repeat the whole form.
  return target === root ? { type: 'object' } : target;
}

/** A member that both describe must fit both. */
function joinProperties(first: SchemaObject, second: SchemaObject): SchemaObject {
  const joined = Object.entries(second).map(([name, member]): [string, unknown] => [
    name,
    Object.hasOwn(first, name) ? member && first[name] && { allOf: [first[name], member] } : member,
  ]);
  return { ...first, ...Object.fromEntries(joined) };
}

/** With what its `$ref` and `allOf` add, and its one alternative to null. `branches` lists the parts that may hold. */
export function flatten(root: SchemaObject, given: unknown, refs = 0): SchemaObject {
  const own = asObject(given);
  if (refs > MAX_REFS || Object.keys(own).length === 0) return own;
  const notNull = asList(own.anyOf ?? own.oneOf).filter((each) => asObject(each).type !== 'null');
  const parts = [follow(root, own), ...asList(own.allOf), ...(notNull.length === 1 ? notNull : [])];
  const flat = [...parts.map((part) => flatten(root, part, refs + 1)), { branches: branchesOf(own) }, own];
  return flat.reduce<SchemaObject>(
    (all, part: SchemaObject) => ({
      ...all,
      ...part,
      properties: joinProperties(asObject(all.properties), asObject(part.properties)),
      required: [...asList(all.required), ...asList(part.required)],
      branches: [...asList(all.branches), ...asList(part.branches)],
    }),
    {},
  );
}

/** The parts that hold only for some values. */
function branchesOf(schema: SchemaObject): unknown[] {
  const { dependentSchemas, dependentRequired, dependencies } = schema;
  const dependent = [dependentSchemas, dependentRequired, dependencies]
    .flatMap((each) => Object.values(asObject(each)))
    .map((each) => (Array.isArray(each) ? { required: each } : each));
  return [schema.then, schema.else, schema.anyOf, schema.oneOf, dependent].flat().filter(Boolean);
}

/** Where each branch allows its own values, as for the member that tells them apart, any of them may be chosen. */
function eitherOf(root: SchemaObject, variants: unknown[]): SchemaObject {
  const flat = variants.map((each) => flatten(root, each));
  const values = flat.map((each) => ('const' in each ? [each.const] : asList(each.enum)));
  const isChoice = flat.length > 1 && values.every((each) => each.length > 0);
  // A default would be posted whichever branch holds.
  const either = { allOf: variants.slice(0, 1), branches: variants.slice(1), default: undefined };
  return isChoice ? { ...either, const: undefined, enum: [...new Set(values.flat())] } : either;
}

/** All the members that a flattened schema knows of, those that only a branch has included. */
export function membersOf(root: SchemaObject, schema: SchemaObject): Map<string, unknown> {
  const [branches, parts] = [new Set(asList(schema.branches)), [schema]];
  for (const branch of branches) {
    const part = flatten(root, branch);
    parts.push(part);
    for (const inner of asList(part.branches)) branches.add(inner);
  }
  const described = parts.map(({ properties }) => new Map(Object.entries(asObject(properties))));
  const names = [
    ...described.flatMap((each) => [...each.keys()]),
    ...parts.flatMap(({ required }) => asList(required).map(String)),
  ];
  const memberOf = (name: string): unknown => {
    const [own, ...inBranches] = described.map((each) => each.get(name));
    const variants = inBranches.filter(Boolean);
    // What a branch adds to a member is a branch of that member.
    if (own !== undefined) return own && { allOf: [own], branches: variants };
    return (variants.length > 0 || !inBranches.includes(false)) && eitherOf(root, variants);
  };
  return new Map(names.map((name) => [name, memberOf(name)]));
}
