import { Unpackr } from 'msgpackr';

// Maps are read as Maps, since msgpackr's objects lose non-string keys and rename `__proto__`.
const unpackr = new Unpackr({
  useRecords: false,
  mapsAsObjects: false,
  copyBuffers: true,
  // Documented, though missing from msgpackr's types: a number where that is exact, else a bigint.
  int64AsType: 'auto' as 'bigint',
});

export function decode(buffer: Buffer, start: number, end: number): unknown {
  return fromWire(unpackr.unpack(buffer, { start, end }));
}

export function decodeSequence(buffer: Buffer): unknown[] {
  return (unpackr.unpackMultiple(buffer) as unknown[]).map(fromWire);
}

function fromWire(value: unknown): unknown {
  if (typeof value !== 'object') return value;
  if (Array.isArray(value)) {
    for (let index = 0; index < value.length; index++) {
      const item: unknown = value[index];
      if (typeof item === 'object') value[index] = fromWire(item);
    }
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
  for (const [key, item] of map as Map<string, unknown>) {
    const value = fromWire(item);
    if (key !== '__proto__') object[key] = value;
    else Object.defineProperty(object, key, { value, enumerable: true, writable: true, configurable: true });
  }
  return object;
}
