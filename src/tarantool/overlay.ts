/** Like a spread, except that an option given as `undefined` is not given. */
export function overlay<Options extends object>(
  base: Options,
  overrides: Partial<Options> | undefined,
): Options {
  return {
    ...base,
    ...Object.fromEntries(Object.entries(overrides ?? {}).filter(([, value]) => value !== undefined)),
  };
}
