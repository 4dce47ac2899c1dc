import { addExtension } from 'msgpackr';

/** Bytes that are MessagePack already, and go into a request as they are. */
export class Encoded {
  constructor(readonly bytes: Uint8Array) {}
}

type Allocate = (size: number) => { target: Uint8Array; position: number };

addExtension({
  Class: Encoded,
  // msgpackr demands a type, but writes none for an extension that allocates its own bytes.
  type: 0x7e,
  pack: (({ bytes }: Encoded, allocate: Allocate) => {
    const { target, position } = allocate(bytes.length);
    target.set(bytes, position);
  }) as unknown as (value: unknown) => Uint8Array,
});

/** Tarantool's unsigned fields refuse the signed form, even when it holds a positive number. */
export function encodeInteger(value: bigint): Encoded {
  const bytes = Buffer.allocUnsafe(9);
  bytes[0] = value < 0n ? 0xd3 : 0xcf;
  bytes.writeBigUInt64BE(BigInt.asUintN(64, value), 1);
  return new Encoded(bytes);
}

export function encodeDouble(value: number): Encoded {
  const bytes = Buffer.allocUnsafe(9);
  bytes[0] = 0xcb;
  bytes.writeDoubleBE(value, 1);
  return new Encoded(bytes);
}

export const ExtensionType = { decimal: 1, uuid: 2, error: 3, datetime: 4, interval: 6 } as const;

/** @param payload At most 255 bytes, which is enough for each of Tarantool's types. */
export function encodeExtension(type: number, payload: Uint8Array): Encoded {
  const fixedSize = [1, 2, 4, 8, 16].indexOf(payload.length);
  const header = fixedSize >= 0 ? [0xd4 + fixedSize, type] : [0xc7, payload.length, type];
  return new Encoded(Buffer.concat([Buffer.from(header), payload]));
}

/** A value of a type that JavaScript lacks. */
export abstract class TarantoolValue {
  /** Throws an error that says why, if Tarantool cannot hold the value. */
  abstract encode(): Encoded;
}

/** A number that must go as a double even when it is whole, as a `double` field demands. */
export class Double extends TarantoolValue {
  constructor(readonly value: number) {
    super();
  }

  encode(): Encoded {
    return encodeDouble(this.value);
  }
}
