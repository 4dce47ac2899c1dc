import { addExtension, Unpackr } from 'msgpackr';
import { ServerError } from '../errors.js';
import { parseErrorStack } from '../protocol/error-stack.js';
import { Datetime } from './datetime.js';
import { Decimal } from './decimal.js';
import { ExtensionType } from './encoded.js';
import { Interval } from './interval.js';
import { markRawStringsAsBinary } from './raw-strings.js';
import { Uuid } from './uuid.js';

// Maps are read as Maps, since msgpackr's objects lose non-string keys and rename `__proto__`.
const unpackr = new Unpackr({
  useRecords: false,
  mapsAsObjects: false,
  copyBuffers: true,
  // Documented, though missing from msgpackr's types: a number where that is exact, else a bigint.
  int64AsType: 'auto' as 'bigint',
});

function decodeError(payload: Buffer): ServerError {
  const stack = parseErrorStack(decode(payload, 0, payload.length));
  return new ServerError(stack[0]?.message ?? 'Unknown error', stack[0]?.errorCode ?? 0, stack);
}

for (const [type, read] of [
  [ExtensionType.decimal, (payload: Buffer) => Decimal.decode(payload)],
  [ExtensionType.uuid, (payload: Buffer) => Uuid.decode(payload)],
  [ExtensionType.error, decodeError],
  [ExtensionType.datetime, (payload: Buffer) => Datetime.decode(payload)],
  [ExtensionType.interval, (payload: Buffer) => Interval.decode(payload)],
] as const) {
  addExtension({ type, unpack: (payload) => read(Buffer.from(payload)) });
}

// What a decoder puts in place of bytes that are not UTF-8.
const REPLACEMENT = '\ufffd';
let replacementsSeen = 0;

export function decode(buffer: Buffer, start: number, end: number): unknown {
  const seenBefore = replacementsSeen;
  const value = fromWire(unpackr.unpack(buffer, { start, end }));
  if (replacementsSeen === seenBefore) return value;
  return fromWire(unpackr.unpack(markRawStringsAsBinary(buffer.subarray(start, end))));
}

export function decodeFirst(buffer: Buffer): { value: unknown; length: number } {
  let first = { value: undefined as unknown, length: 0 };
  unpackr.unpackMultiple(buffer, (value: unknown, _start, length = 0) => {
    first = { value, length };
    return false;
  });
  return first;
}

/** Plain assignment would take the key `__proto__` for the object's prototype. */
export function setOwn(object: Record<string, unknown>, key: string, value: unknown): void {
  if (key !== '__proto__') object[key] = value;
  else Object.defineProperty(object, key, { value, enumerable: true, writable: true, configurable: true });
}

function fromWire(value: unknown): unknown {
  if (typeof value !== 'object') {
    if (typeof value === 'string' && value.includes(REPLACEMENT)) replacementsSeen++;
    return value;
  }
  if (Array.isArray(value)) {
    for (let index = 0; index < value.length; index++) value[index] = fromWire(value[index]);
    return value;
  }
  return value instanceof Map ? fromMap(value) : value;
}

/** A map whose keys are all strings becomes an object; any other stays a Map. */
function fromMap(map: Map<unknown, unknown>): unknown {
  for (const key of map.keys()) {
    if (typeof key !== 'string')
      return new Map(Array.from(map, ([k, item]) => [fromWire(k), fromWire(item)]));
  }
  const object: Record<string, unknown> = {};
  for (const [key, item] of map) setOwn(object, fromWire(key) as string, fromWire(item));
  return object;
}
