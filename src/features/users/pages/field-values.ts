// Between a profile's values, as JSON text, and what a form's fields hold.

import { joinJsonObject, parseJsonObject, splitJsonObject } from '../../../platform/common/json-text.js';
import type { SchemaField } from '../schema-fields.js';

const NUMBER = /^(-?)0*(\d+(?:\.\d+)?(?:e[+-]?\d+)?)$/i;

export const withPlainBreaks = (text: string): string => text.replace(/\r\n?/g, '\n');

export function valueAt(profile: string, path: string[]): string | undefined {
  return path.reduce<string | undefined>(
    (json, name) => (json?.startsWith('{') ? splitJsonObject(json).get(name) : undefined),
    profile,
  );
}

export function textOf({ kind }: SchemaField, json: string | undefined): string {
  if (json === undefined || json === 'null') return '';
  if (kind === 'boolean') return json === 'true' ? 'on' : '';
  if (kind === 'list' && json.startsWith('[')) return (JSON.parse(json) as unknown[]).join('\n');
  return json.startsWith('"') && kind !== 'choice' && kind !== 'json' ? (JSON.parse(json) as string) : json;
}

function compact(text: string): string | undefined {
  try {
    const members = splitJsonObject(parseJsonObject(`{"":${text}}`).text);
    return members.size === 1 ? members.get('') : undefined;
  } catch {
    return undefined;
  }
}

/** Nothing for an empty field. What is not of the field's kind stays text, for the schema to refuse. */
export function jsonOf({ kind, isRequired }: SchemaField, typed: string): string | undefined {
  const trimmed = typed.trim();
  if (kind === 'boolean') return String(typed !== '');
  if (kind === 'list' && (trimmed || isRequired))
    return JSON.stringify(
      typed
        .split('\n')
        .map((line) => line.trim())
        .filter(Boolean),
    );
  if (kind === 'text' || kind === 'lines') return typed === '' ? undefined : JSON.stringify(typed);
  if (trimmed === '') return undefined;
  if (kind === 'number')
    return (
      NUMBER.exec(trimmed.replace(/^(-?)\./, '$10.'))
        ?.slice(1)
        .join('') ?? JSON.stringify(trimmed)
    );
  return ((kind === 'choice' || kind === 'json') && compact(trimmed)) || JSON.stringify(trimmed);
}

/** An object with each value at its path. */
export function objectOf(values: [path: string[], json: string][]): string {
  const names = new Set(values.map(([[name = '']]) => name));
  return joinJsonObject(
    Array.from(names, (name) => {
      const own = values
        .filter(([path]) => path[0] === name)
        .map(([path, json]): [string[], string] => [path.slice(1), json]);
      return [name, own.find(([path]) => path.length === 0)?.[1] ?? objectOf(own)];
    }),
  );
}
