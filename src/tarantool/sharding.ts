import { UsageError } from './errors.js';
import { encodeValue } from './values/encode.js';

export type KeyPart = string | number | bigint | boolean | Uint8Array;
export type ShardingKey = KeyPart | readonly KeyPart[];

const CASTAGNOLI = 0x82f63b78;

const TABLE = Uint32Array.from({ length: 256 }, (_, byte) => {
  let crc = byte;
  for (let bit = 0; bit < 8; bit++) crc = crc & 1 ? (crc >>> 1) ^ CASTAGNOLI : crc >>> 1;
  return crc;
});

/** CRC-32C as Tarantool's `digest.crc32` has it: with no final inversion. */
function hashParts(key: ShardingKey, bytesOf: (part: KeyPart) => Uint8Array): number {
  let crc = 0xffffffff;
  for (const part of Array.isArray(key) ? (key as KeyPart[]) : [key as KeyPart]) {
    const bytes =
      typeof part === 'string' ? Buffer.from(part) : ArrayBuffer.isView(part) ? part : bytesOf(part);
    for (const byte of bytes) crc = (TABLE[(crc ^ byte) & 0xff] ?? 0) ^ (crc >>> 8);
  }
  return crc >>> 0;
}

/** vshard's `mpcrc32`: a string is hashed as its bytes, any other part as its MessagePack encoding. */
export function mpcrc32(key: ShardingKey): number {
  return hashParts(key, (part) => encodeValue(part, 'key'));
}

/** The bucket, from 1 to `bucketCount`, of a key with this hash. */
export function bucketOfHash(hash: number, bucketCount: number): number {
  if (!Number.isInteger(bucketCount) || bucketCount < 1) {
    throw new UsageError(`The bucket count must be a positive integer, not ${bucketCount}`);
  }
  return (hash % bucketCount) + 1;
}
