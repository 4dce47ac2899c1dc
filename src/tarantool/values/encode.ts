import { types } from 'node:util';
import { Packr } from 'msgpackr';
import { EncodeError, messageOf } from '../errors.js';
import { Datetime } from './datetime.js';
import { encodeDouble, encodeInteger, TarantoolValue } from './encoded.js';

const MAX_DEPTH = 128;
const INT64_MIN = -(2n ** 63n);
const UINT64_MAX = 2n ** 64n - 1n;

const packr = new Packr({ useRecords: false, variableMapSize: true });

/** Collects its path on the way out of the recursion, so that success pays nothing for it. */
class Unsendable extends Error {
  readonly steps: string[] = [];
}

/** Checks a caller's value, and rewrites whatever msgpackr would write in a form that Tarantool refuses. */
export function toWire(value: unknown, name: string): unknown {
  try {
    return convert(value, 0);
  } catch (error) {
    if (!(error instanceof Unsendable)) throw error;
    throw new EncodeError(name + error.steps.reverse().slice(0, 20).join(''), error.message);
  }
}

export function encodeValue(value: unknown, name: string): Buffer {
  return packr.pack(toWire(value, name));
}

/** Encodes up to seven alternating keys and values as a map. */
export function encodeBody(fields: unknown[]): Buffer {
  // A short array and a short map differ only in their first byte, and an array is cheaper to build.
  const bytes = packr.pack(fields);
  bytes[0] = 0x80 | (fields.length / 2);
  return bytes;
}

function convert(value: unknown, depth: number): unknown {
  switch (typeof value) {
    case 'string':
      if (!value.isWellFormed()) throw new Unsendable('the string has an unpaired surrogate');
      return value;
    case 'number':
      return (value | 0) === value && value !== 0 ? value : convertNumber(value);
    case 'boolean':
      return value;
    case 'bigint':
      return convertInteger(value);
    case 'undefined':
      return null;
    case 'object':
      return value === null ? null : convertObject(value, depth + 1);
    default:
      throw new Unsendable(`a ${typeof value} has no form in Tarantool`);
  }
}

function convertNumber(value: number): unknown {
  if (Object.is(value, -0)) return encodeDouble(value);
  return Number.isInteger(value) && value >= -(2 ** 63) && value < 2 ** 64
    ? convertInteger(BigInt(value))
    : value;
}

function convertInteger(value: bigint): unknown {
  if (value < INT64_MIN || value > UINT64_MAX) throw new Unsendable('the integer does not fit 64 bits');
  return value >= -0x80000000n && value <= 0xffffffffn ? Number(value) : encodeInteger(value);
}

function convertObject(value: object, depth: number): unknown {
  if (depth > MAX_DEPTH) throw new Unsendable(`it is circular, or nested deeper than ${MAX_DEPTH} levels`);
  if (Array.isArray(value)) return convertArray(value, depth);
  if (isPlainObject(value)) {
    return convertEntries(
      Object.entries(value).filter(([, item]) => item !== undefined),
      depth,
    );
  }
  if (value instanceof TarantoolValue || types.isDate(value)) {
    try {
      return (value instanceof TarantoolValue ? value : Datetime.fromDate(value)).encode();
    } catch (error) {
      throw new Unsendable(messageOf(error));
    }
  }
  if (types.isUint8Array(value)) return Buffer.from(value.buffer, value.byteOffset, value.length);
  if (types.isMap(value)) return convertEntries(value, depth);
  throw new Unsendable(`an instance of ${value.constructor.name} has no form in Tarantool`);
}

/** True for an object literal of any realm, and for an object with no prototype. */
export function isPlainObject(value: unknown): value is Record<string, unknown> {
  if (typeof value !== 'object' || value === null) return false;
  const prototype: unknown = Object.getPrototypeOf(value);
  return prototype === Object.prototype || prototype === null || Object.getPrototypeOf(prototype) === null;
}

function convertArray(items: unknown[], depth: number): unknown[] {
  const converted = new Array<unknown>(items.length);
  let index = 0;
  try {
    for (; index < items.length; index++) converted[index] = convert(items[index], depth);
  } catch (error) {
    if (error instanceof Unsendable) error.steps.push(`[${index}]`);
    throw error;
  }
  return converted;
}

function convertEntries(entries: Iterable<[unknown, unknown]>, depth: number): Map<unknown, unknown> {
  const converted = new Map<unknown, unknown>();
  for (const [key, item] of entries) {
    try {
      converted.set(convert(key, depth), convert(item, depth));
    } catch (error) {
      if (error instanceof Unsendable)
        error.steps.push(typeof key === 'string' ? `.${key}` : `[${String(key)}]`);
      throw error;
    }
  }
  return converted;
}
