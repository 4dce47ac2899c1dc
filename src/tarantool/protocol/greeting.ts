import { createHash } from 'node:crypto';
import { ProtocolError } from '../errors.js';

export const GREETING_BYTES = 128;
const SIGNATURE = 'Tarantool ';
const SALT_BYTES = 20;

export interface Greeting {
  version: string;
  salt: Buffer;
}

/** Returns nothing while the greeting is incomplete, and throws as soon as it cannot be one. */
export function parseGreeting(received: Buffer): Greeting | undefined {
  const text = received.toString('latin1', 0, GREETING_BYTES);
  if (!SIGNATURE.startsWith(text.slice(0, SIGNATURE.length))) {
    throw new ProtocolError(
      `the peer is not Tarantool: it sent ${JSON.stringify(text.slice(0, 40))}`,
      'not_sent',
    );
  }
  if (received.length < GREETING_BYTES) return undefined;

  const [, version = '', protocol] = /^Tarantool (\S+) \(([^)]*)\)/.exec(text) ?? [];
  const salt = Buffer.from(text.slice(64, 108), 'base64').subarray(0, SALT_BYTES);
  if (protocol !== 'Binary' || salt.length < SALT_BYTES) {
    const banner = JSON.stringify(text.slice(0, 63).trim());
    throw new ProtocolError(
      `the peer does not speak Tarantool's binary protocol: it sent ${banner}`,
      'not_sent',
    );
  }
  return { version, salt };
}

/** The proof of the `chap-sha1` method. */
export function scramble(password: string, salt: Buffer): Buffer {
  const sha1 = (input: Buffer | string): Buffer => createHash('sha1').update(input).digest();
  const hashed = sha1(password);
  const mask = sha1(Buffer.concat([salt, sha1(hashed)]));
  return Buffer.from(hashed.map((byte, index) => byte ^ mask.readUInt8(index)));
}
