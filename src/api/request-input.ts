import { validateSync } from 'class-validator';
import { messageOf } from '../platform/common/failures.js';
import { JsonText, parseJsonMembers, parseJsonObject } from '../platform/common/json-text.js';
import { type FieldError, invalidField, invalidFields, Problem } from '../platform/common/problem.js';
import { decodeText } from '../platform/common/text.js';
import type { ApiRequest } from './access.js';

const MAX_REPORTED_FIELDS = 10;
const MAX_REPORTED_NAME_LENGTH = 100;

const VALIDATION = { skipUndefinedProperties: true, stopAtFirstError: true };

// What does not fit stays text, for the DTO to refuse.
const QUERY_KINDS = {
  string: (text: string) => text,
  integer: (text: string) => (/^-?\d+$/.test(text) ? Number(text) : text),
  boolean: (text: string) => (/^(true|false)$/.test(text) ? text === 'true' : text),
};

export function readParameters<Dto extends object>(
  DtoClass: new () => Dto,
  values: Record<string, unknown>,
): Dto {
  return validated(new DtoClass(), Object.entries(values));
}

/** For parameters that the spec says are any text, which the router has seen to. It spares the hottest route. */
export function readTextParameters<Dto extends object>(values: Partial<Record<keyof Dto, unknown>>): Dto {
  for (const name in values) {
    const reason = flawOf(values[name]);
    if (reason !== undefined) throw invalidField(name, reason);
  }
  return values as Dto;
}

/** URLSearchParams alone would turn a broken escape into other text. */
export function parseForm(encoded: string, field: string): URLSearchParams {
  try {
    decodeURIComponent(encoded);
  } catch {
    throw invalidField(field, 'has a % escape that is broken or not UTF-8');
  }
  return new URLSearchParams(encoded);
}

export function queryOf({ url }: Pick<ApiRequest, 'url'>): URLSearchParams {
  return parseForm(/\?(.*)/s.exec(url)?.[1] ?? '', 'query');
}

/**
 * @param kinds The parameters of the spec.
 * @param isClosed Whether to refuse any other, as a misspelt filter would silently match everything.
 */
export function readQuery(
  request: ApiRequest,
  kinds: Record<string, keyof typeof QUERY_KINDS>,
  isClosed: boolean,
): Record<string, unknown> {
  const start = request.url.indexOf('?');
  if (start < 0) return {};
  const values = new Map<string, unknown>();
  // How others encode their own parameters is their affair.
  const pairs = request.url
    .slice(start + 1)
    .split('&')
    .filter((pair) => isClosed || Object.hasOwn(kinds, [...new URLSearchParams(pair).keys()].join()));
  for (const [name, text] of parseForm(pairs.join('&'), 'query')) {
    const kind = Object.hasOwn(kinds, name) ? kinds[name] : undefined;
    if (kind === undefined) {
      const known = Object.keys(kinds).join(', ');
      throw invalidField(
        name.slice(0, MAX_REPORTED_NAME_LENGTH),
        known ? `is not one of ${known}` : 'is not taken: this route has no query',
      );
    }
    if (values.has(name)) throw invalidField(name, 'is given twice');
    values.set(name, QUERY_KINDS[kind](text));
  }
  return Object.fromEntries(values);
}

interface BodyRule {
  mediaTypes?: string[];
  isOptional?: boolean;
}

export function readBody<Dto extends object>(
  DtoClass: (new () => Dto) & { readOnly?: string[] },
  request: ApiRequest,
  rule: BodyRule = {},
): Dto {
  const members = parseBody(request, rule, parseJsonMembers);
  if (members === undefined) return new DtoClass();
  // Only what was read has this. Elsewhere a read-only member is meant as a change, and must not vanish unsaid.
  if (members.has('createdAt')) for (const name of DtoClass.readOnly ?? []) members.delete(name);
  return validated(new DtoClass(), members);
}

export function readAnyObject(request: ApiRequest, rule: BodyRule = {}): JsonText {
  return parseBody(request, rule, parseJsonObject) ?? new JsonText('{}');
}

function parseBody<Parsed>(
  { body, headers }: ApiRequest,
  { mediaTypes = ['application/json'], isOptional = false }: BodyRule,
  parse: (json: string) => Parsed,
): Parsed | undefined {
  if (!body?.length) {
    if (!isOptional) throw invalidField('body', 'is required, as a JSON object');
    return undefined;
  }
  const contentType = headers['content-type'] ?? '';
  if (!mediaTypes.includes(contentType.replace(/;.*/s, '').trim().toLowerCase())) {
    throw new Problem(
      'unsupported_media_type',
      `Send the body with Content-Type: ${mediaTypes.join(' or ')}`,
    );
  }
  try {
    return parse(decodeText(body, /;\s*charset="?([\w-]{1,40})/i.exec(contentType)?.[1]));
  } catch (error) {
    throw invalidField('body', messageOf(error));
  }
}

function validated<Dto extends object>(dto: Dto, members: Iterable<[string, unknown]>): Dto {
  const errors: FieldError[] = [];
  for (const [name, value] of members) {
    // A new DTO has each of its fields as an own property, and nothing else.
    const reason = Object.hasOwn(dto, name) ? flawOf(value) : `is not one of ${Object.keys(dto).join(', ')}`;
    if (reason === undefined) Reflect.set(dto, name, value);
    else errors.push({ field: name.slice(0, MAX_REPORTED_NAME_LENGTH), reason });
  }
  for (const { property, constraints = {} } of validateSync(dto, VALIDATION)) {
    if (errors.some(({ field }) => field === property)) continue;
    errors.push({ field: property, reason: Object.values(constraints).join(' and ') });
  }
  if (errors.length > 0) throw invalidFields(errors.slice(0, MAX_REPORTED_FIELDS));
  return dto;
}

/** What no text field may hold, whatever its schema. */
function flawOf(value: unknown): string | undefined {
  if (typeof value !== 'string') return undefined;
  if (value.includes('\0')) return 'must not contain the control character NUL';
  return value.isWellFormed() ? undefined : 'must not contain an unpaired surrogate';
}
