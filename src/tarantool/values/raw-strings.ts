import { isUtf8 } from 'node:buffer';

/** For the markers from 0xc4: the bytes of the length that follows, and the other bytes that the value takes. */
const LAYOUTS: [lengthBytes: number, fixedBytes: number][] = [
  ...[1, 2, 4].map((size): [number, number] => [size, 0]), // bin
  ...[1, 2, 4].map((size): [number, number] => [size, 1]), // ext
  ...[4, 8, 1, 2, 4, 8, 1, 2, 4, 8, 2, 3, 5, 9, 17].map((size): [number, number] => [0, size]), // numbers, fixext
  ...[1, 2, 4].map((size): [number, number] => [size, 0]), // str
  ...[2, 4, 2, 4].map((size): [number, number] => [0, size]), // the counts of arrays and maps
];

/** The same MessagePack, with every string that is not UTF-8 marked as binary. Lua's strings may hold any bytes. */
export function markRawStringsAsBinary(bytes: Buffer): Buffer {
  const pieces: Buffer[] = [];
  let copied = 0;
  for (let at = 0; at < bytes.length;) {
    const marker = bytes.readUInt8(at);
    const isShortString = marker >= 0xa0 && marker < 0xc0;
    const [lengthBytes, fixedBytes] = isShortString ? [0, marker & 0x1f] : (LAYOUTS[marker - 0xc4] ?? [0, 0]);
    const start = at + 1 + lengthBytes;
    const end = start + fixedBytes + (lengthBytes > 0 ? bytes.readUIntBE(at + 1, lengthBytes) : 0);
    if ((isShortString || (marker >= 0xd9 && marker <= 0xdb)) && !isUtf8(bytes.subarray(start, end))) {
      const header = Buffer.from([0xc6, 0, 0, 0, 0]);
      header.writeUInt32BE(end - start, 1);
      pieces.push(bytes.subarray(copied, at), header);
      copied = start;
    }
    at = end;
  }
  return Buffer.concat([...pieces, bytes.subarray(copied)]);
}
