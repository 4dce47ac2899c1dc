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
