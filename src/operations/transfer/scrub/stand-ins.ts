// What takes the place of real values. Text is replaced at random, so that not even equal names can be told. Logins,
// addresses and UUIDs must agree wherever they stand, so theirs come from a key that ends with the command.

import { createHmac, randomBytes, randomInt } from 'node:crypto';
import { isIP } from 'node:net';
import { foldEmail } from '../../../features/users/email.js';
import { foldLogin } from '../../../features/users/login.js';

// RFC 2606: no mail and no request can reach it.
const DOMAIN = 'scrubbed.invalid';
// Enough that no two of a billion users are likely to share one.
const MIN_NAME_LENGTH = 14;
const MAX_NAME_LENGTH = 48;
const FEISTEL_ROUNDS = 6;
const UUID = /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i;
const ADDRESS = /^[^\s@]+@[^\s@/]+$/;
const DATE = /^\d{4}-\d\d-\d\d(T\d\d:\d\d.*)?$/;
const URL_START = /^https?:\/\/[^/]*/i;
const FIRST_DATE = Date.UTC(1960, 0);
const LAST_DATE = Date.UTC(2005, 0);

type Alphabet = [first: number, count: number];
/** By the bytes that a character takes in UTF-8: Cyrillic, Chinese and emoji. */
const WIDE_ALPHABETS: Record<number, Alphabet | undefined> = {
  2: [0x430, 32],
  3: [0x4e00, 2000],
  4: [0x1f600, 64],
};

function alphabetOf(character: string): Alphabet {
  if (/\d/.test(character)) return [0x30, 10];
  return WIDE_ALPHABETS[Buffer.byteLength(character)] ?? [/[A-Z]/.test(character) ? 0x41 : 0x61, 26];
}

/** Only spaces and ASCII's signs stay. */
export function scramble(text: string): string {
  return text.replace(/[\dA-Za-z\P{ASCII}]/gu, (character) => {
    const [first, count] = alphabetOf(character);
    return String.fromCodePoint(first + randomInt(count));
  });
}

/** With as many digits. */
export function scrambleNumber(text: string): string {
  return text.replace(/^[^e]*/i, (digits) => scramble(digits).replace(/\d/, String(randomInt(1, 10))));
}

export class StandIns {
  private readonly key = randomBytes(32);

  /** One that is an address stays the user's address. */
  login(login: string): string {
    const key = foldLogin(login);
    return ADDRESS.test(key) ? this.addressFor(key) : this.name(key, key.length);
  }

  /** It keeps the kind of text that it seems to be, so that programs can still read it. */
  text(text: string): string {
    if (UUID.test(text)) return this.uuid(text);
    if (URL_START.test(text)) return `https://${DOMAIN}${scramble(text.replace(URL_START, ''))}`;
    if (ADDRESS.test(text)) return this.addressFor(foldEmail(text));
    if (isIP(text.replace(/\/\d+$/, ''))) return `192.0.2.${randomInt(1, 255)}`;
    if (!DATE.test(text)) return scramble(text);
    const time = new Date(randomInt(FIRST_DATE, LAST_DATE)).toISOString();
    return text.includes('T') ? time : time.slice(0, text.length);
  }

  /** The same value always gets the same stand-in, and no other value gets that one. */
  identifier(value: string | number): string | number {
    if (typeof value === 'number') return Math.sign(value) * this.shuffled(Math.abs(value));
    if (UUID.test(value) && value === value.toLowerCase()) return this.uuid(value);
    return ADDRESS.test(value) ? this.addressFor(value) : this.name(value, value.length);
  }

  /** A Feistel network over the whole numbers with as many bits, so that a stand-in fits wherever its number did. */
  private shuffled(real: number): number {
    if (real < 2) return real;
    const bits = real.toString(2).length - 1;
    let rest = BigInt(real - 2 ** bits);
    for (let round = 0; round < FEISTEL_ROUNDS; round++) {
      const lowBits = BigInt(Math.ceil(bits / 2));
      const [high, low] = [rest >> lowBits, rest % (1n << lowBits)];
      const mask = BigInt(`0x${this.digest(`${bits} ${round} ${high}`)}`) % (1n << lowBits);
      rest = ((low ^ mask) << (BigInt(bits) - lowBits)) | high;
    }
    return 2 ** bits + Number(rest);
  }

  private addressFor(folded: string): string {
    return `${this.name(folded, folded.length - DOMAIN.length - 1)}@${DOMAIN}`;
  }

  private name(real: string, length: number): string {
    const digits = BigInt(`0x${this.digest(real)}`).toString(36);
    return `u${digits.slice(1 - Math.min(Math.max(length, MIN_NAME_LENGTH), MAX_NAME_LENGTH))}`;
  }

  private uuid(real: string): string {
    return this.digest(real.toLowerCase()).replace(/^(.{8})(.{4})(.{3})(.{3})(.{12}).*/, '$1-$2-4$3-8$4-$5');
  }

  private digest(real: string): string {
    return createHmac('sha256', this.key).update(real).digest('hex');
  }
}
