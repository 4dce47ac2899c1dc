// Reads the parts of a JSON Schema: its references and its patterns.

export type SchemaObject = NodeJS.Dict<unknown>;

// Only for a relative `$id` to be resolved against.
const NO_ID = 'schema://file/';

export const asObject = (value: unknown): SchemaObject =>
  typeof value === 'object' && value ? (value as SchemaObject) : {};
export const asList = (value: unknown): unknown[] => (Array.isArray(value) ? value : []);

const targetsByRoot = new WeakMap<SchemaObject, Map<unknown, unknown>>();

/** For each part with a `$ref`, what that names: by a pointer, an `$anchor` or an `$id`. */
function targetsIn(root: SchemaObject): Map<unknown, unknown> {
  const [named, refs] = [new Map<string, unknown>([[NO_ID, root]]), new Map<unknown, string>()];
  const visit = (part: unknown, outer: string): void => {
    const { $id, $anchor, $ref } = asObject(part);
    const resolve = (text: unknown, base: string): string | undefined =>
      typeof text === 'string' ? URL.parse(text, base)?.href.replace(/#$/, '') : undefined;
    const id = resolve($id, outer);
    const base = id?.replace(/#.*/, '') ?? outer;
    if (id !== undefined) named.set(id, part);
    if (typeof $anchor === 'string') named.set(`${base}#${$anchor}`, part);
    const ref = resolve($ref, base);
    if (ref !== undefined) refs.set(part, ref);
    for (const inner of Object.values(asObject(part))) visit(inner, base);
  };
  const find = (ref: string): unknown => {
    const [id = '', pointer = ''] = ref.split('#');
    const steps = decodeURIComponent(pointer).split('/').slice(1);
    return steps.reduce(
      (part, step) => asObject(part)[step.replaceAll('~1', '/').replaceAll('~0', '~')],
      named.get(steps.length > 0 ? id : ref),
    );
  };
  visit(root, NO_ID);
  return new Map(Array.from(refs, ([part, ref]) => [part, find(ref)]));
}

/** What the part's `$ref` names, if it has one. */
export function targetOf(root: SchemaObject, part: SchemaObject): unknown {
  const targets = targetsByRoot.get(root) ?? targetsIn(root);
  targetsByRoot.set(root, targets);
  return targets.get(part);
}

/** Patterns from other languages escape signs such as `-` and `_`, which JavaScript takes only without its flag `u`. */
export function patternOf(source: string, flags: string): RegExp {
  try {
    return new RegExp(source, flags);
  } catch (error) {
    // Without the flag these would silently stand for letters.
    if (/\\[^dDsSwWbBnrt\W\d_]/.test(source.replaceAll('\\\\', ''))) throw error;
    return new RegExp(source);
  }
}
