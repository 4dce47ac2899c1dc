/**
 * Sets parameters of a URL that is someone else's, and removes those without a value. The rest of its query stays
 * as it was written, where `searchParams` would respell it: `?a%20b` as `?a+b=`.
 */
export function withParameters(url: URL | string, parameters: Record<string, string | undefined>): URL {
  const result = new URL(url);
  const isKept = (pair: string): boolean =>
    !Array.from(new URLSearchParams(`&${pair}`).keys()).some((name) => Object.hasOwn(parameters, name));
  const own = result.search === '' ? [] : result.search.slice(1).split('&').filter(isKept);
  const added = Object.entries(parameters).flatMap(([name, value]) =>
    value === undefined ? [] : new URLSearchParams([[name, value]]).toString(),
  );
  const pairs = [...own, ...added];
  result.search = pairs.length === 0 ? '' : `?${pairs.join('&')}`;
  return result;
}
