// The schemes of the crypt family that no library has whole.

import { hash } from 'node:crypto';
import { CRYPT_ALPHABET, type ShaCryptJob } from './digest-job.js';

export const digestOf = (algorithm: string, ...parts: Uint8Array[]): Buffer =>
  hash(algorithm, Buffer.concat(parts), 'buffer');

const repeated = (bytes: Buffer, length: number): Buffer =>
  length === 0 ? Buffer.alloc(0) : Buffer.alloc(length, bytes);

/** Six bits a character, the lowest first. */
function encode(bytes: Iterable<number>): string {
  const highestFirst = Buffer.from([...bytes].reverse());
  const number = BigInt(`0x${highestFirst.toString('hex')}`);
  const length = Math.ceil((highestFirst.length * 8) / 6);
  return Array.from({ length }, (_, at) => CRYPT_ALPHABET[Number((number >> BigInt(6 * at)) & 63n)]).join('');
}

export function phpass(salt: string, rounds: number, password: Buffer): string {
  let digest = digestOf('md5', Buffer.from(salt), password);
  for (let round = 0; round < rounds; round++) digest = digestOf('md5', digest, password);
  return encode(digest);
}

/** Each group takes a byte from each third of the digest. The two variants turn the thirds in opposite directions. */
function shuffled(digest: Buffer): number[] {
  const third = Math.floor(digest.length / 3);
  const turn = digest.length === 64 ? 1 : 2;
  const groups = Array.from({ length: third }, (_, group) =>
    [2, 1, 0].map((place) => digest.readUint8(group + third * ((place + group * turn) % 3))),
  );
  return [...groups.flat(), ...digest.subarray(3 * third)];
}

/** As https://www.akkadia.org/drepper/SHA-crypt.txt specifies it. The unixcrypt package refuses salts with a `+`. */
export function shaCrypt({ algorithm, salt: saltText, rounds }: ShaCryptJob, password: Buffer): string {
  const salt = Buffer.from(saltText);
  const alternate = digestOf(algorithm, password, salt, password);
  const byBit: Buffer[] = [];
  for (let bits = password.length; bits > 0; bits >>= 1) byBit.push(bits & 1 ? alternate : password);
  let digest = digestOf(algorithm, password, salt, repeated(alternate, password.length), ...byBit);

  const stirred = (bytes: Buffer, times: number): Buffer =>
    repeated(digestOf(algorithm, repeated(bytes, bytes.length * times)), bytes.length);
  const [key, spice] = [stirred(password, password.length), stirred(salt, 16 + digest.readUint8(0))];
  for (let round = 0; round < rounds; round++) {
    const [first, last] = round % 2 ? [key, digest] : [digest, key];
    digest = digestOf(algorithm, first, ...(round % 3 ? [spice] : []), ...(round % 7 ? [key] : []), last);
  }
  return encode(shuffled(digest));
}
