import type { Schema } from './spec.js';

/** Splits `type: [string, 'null']` into its kind and its nullability. */
export function kindOf(schema: Schema, where: string): { kind: string; isNullable: boolean } {
  const types = [schema.type ?? []].flat();
  const [kind, ...others] = types.filter((type) => type !== 'null');
  if (kind === undefined || others.length > 0)
    throw new Error(`${where}: needs one type, with or without null`);
  return { kind, isNullable: types.includes('null') };
}
