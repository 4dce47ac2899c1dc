import { readFileSync } from 'node:fs';
import { parse } from 'yaml';
import { messageOf, SettingsError } from '../common/failures.js';
import { decodeText } from '../common/text.js';

/** Reads a file of settings as UTF-8, or as its byte-order mark says, with any line ending. */
export function readSettingsText(path: string): string {
  try {
    const text = decodeText(readFileSync(path));
    // No line of it would be recognised, so each setting would be ignored.
    if (text.includes('\0')) throw new Error('it has zero bytes; save it as UTF-8');
    return text.replace(/\r\n?/g, '\n');
  } catch (cause) {
    throw new SettingsError(`Cannot read ${path}: ${messageOf(cause).replace(/^is /, 'it is ')}`, { cause });
  }
}

/** Every scalar is left as text, so that `0042` and `no` mean what they would in the environment. */
export function readYamlMap(path: string): Record<string, unknown> {
  const text = readSettingsText(path);
  let content: unknown;
  try {
    content = parse(text, { schema: 'failsafe', logLevel: 'error' });
  } catch (cause) {
    // The lines after the first quote the file, which may hold secrets.
    throw new SettingsError(`${path}: ${messageOf(cause).replace(/:?\n.*/s, '')}`, { cause });
  }
  if (content === null || content === '') return {};
  if (typeof content !== 'object' || Array.isArray(content)) {
    throw new SettingsError(`${path} must hold lines of the form "name: value"`);
  }
  return content as Record<string, unknown>;
}

/** The texts and lists of a nested map by their paths, such as `tarantool.nodes`. */
export function flatten(value: unknown, key = ''): [key: string, value: string | unknown[]][] {
  if (typeof value === 'string' || Array.isArray(value)) return [[key, value]];
  return Object.entries(value ?? {}).flatMap(([inner, item]) =>
    flatten(item, key ? `${key}.${inner}` : inner),
  );
}

/** The file's settings as text, where a list becomes `a,b`. */
export function readSettingsFile(path: string): [key: string, text: string][] {
  return flatten(readYamlMap(path)).map(([key, value]) => {
    if (typeof value === 'string') return [key, /^(~|null)$/.test(value) ? '' : value];
    if (value.every((item) => typeof item === 'string')) return [key, value.join(',')];
    throw new SettingsError(`${key} in ${path} must be a value or a list of values`);
  });
}
