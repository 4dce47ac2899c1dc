// Tarantool's own JSON keeps only 14 digits of a fraction, so an extension's values travel as MessagePack.

import { JsonText, joinJsonObject } from '../common/json-text.js';

/** Whether `JSON.stringify` is right for it, which is several times quicker. */
function isPlain(value: unknown): boolean {
  if (typeof value !== 'object' || value === null) return typeof value !== 'bigint';
  if (Array.isArray(value)) return value.every(isPlain);
  return Object.getPrototypeOf(value) === Object.prototype && Object.values(value).every(isPlain);
}

function textOf(value: unknown): string {
  if (typeof value === 'bigint') return String(value);
  if (typeof value !== 'object' || value === null) return JSON.stringify(value ?? null);
  if (Array.isArray(value)) return `[${value.map(textOf).join()}]`;
  // A Lua string that is not UTF-8.
  if (Buffer.isBuffer(value)) return `{"base64":"${value.toString('base64')}"}`;
  if (typeof (value as { toJSON?: unknown }).toJSON === 'function') return JSON.stringify(value);
  const members = value instanceof Map ? Array.from(value) : Object.entries(value);
  return joinJsonObject(members.map(([name, member]) => [String(name), textOf(member)]));
}

/** Of a value from the store. A number keeps every digit, and a decimal, a UUID or a date becomes a string. */
export const jsonOfValue = (value: unknown): JsonText =>
  new JsonText(isPlain(value) ? JSON.stringify(value ?? null) : textOf(value));
