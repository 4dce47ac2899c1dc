/** One request, as a generated method describes it. */
export interface Call {
  method: string;
  /** With `{name}` for each of `segments`. */
  path: string;
  segments?: Record<string, string>;
  query?: Record<string, string | number | boolean | undefined>;
  headers?: Record<string, string | undefined>;
  body?: object;
  reply?: 'json' | 'text';
  onlyReads?: boolean;
  isPublic?: boolean;
}

export interface CallOptions {
  signal?: AbortSignal;
  /** Such as `X-Forwarded-For`, when a back end signs a user in. */
  headers?: Record<string, string>;
}

function encodeSegment(name: string, value: unknown): string {
  // Each of these would make the URL that of another route.
  if (typeof value !== 'string' || ['', '.', '..'].includes(value))
    throw new TypeError(`${name} must be text, and not empty, "." or ".."`);
  return encodeURIComponent(value);
}

export function urlOf(base: string, { path, segments = {}, query = {} }: Call): string {
  const search = new URLSearchParams();
  for (const [name, value] of Object.entries(query)) if (value !== undefined) search.set(name, String(value));
  const filled = path.replace(/\{(\w+)\}/g, (_, name: string) => encodeSegment(name, segments[name]));
  return `${base}${filled}?${search.toString()}`.replace(/\?$/, '');
}

/** A misspelt option would be left out, and with it a guard, a filter or a condition. */
export function refuseUnknown(options: object, known: string[], what: string): void {
  const unknown = Object.keys(options).find((name) => !known.includes(name));
  if (unknown !== undefined)
    throw new TypeError(`${what} has no option ${unknown}, only ${known.join(', ')}`);
}

export function checkOptions({ method, path, query = {}, headers = {} }: Call, options: object = {}): void {
  // `If-Match` is given as `ifMatch`.
  const ofHeaders = Object.keys(headers).map(
    (name) => name.charAt(0).toLowerCase() + name.slice(1).replaceAll('-', ''),
  );
  refuseUnknown(options, [...Object.keys(query), ...ofHeaders, 'headers', 'signal'], `${method} ${path}`);
  // As from a variable that is not set, which would let every user through.
  if (path === '/v1/session' && 'role' in options && options.role === undefined)
    throw new TypeError('role is undefined; leave it out to accept any user');
}
