import { isUtf8 } from 'node:buffer';
import { asRawString } from './raw-strings.js';

// What a decoder puts in place of bytes that are not UTF-8.
const REPLACEMENT = '\ufffd';
// Up to here, building a string beats a call into the runtime.
const SHORT_STRING_BYTES = 8;
const EXACT_LIMIT = 2n ** 53n;

// From here on, it is cheaper to check the bytes first than to find the damage in the text.
const LONG_STRING_BYTES = 512;
const SHORT_STRING = 0xa0;

/** The keys of recent maps, by a hash of their bytes. A new string would be looked up before each use as a name. */
const recentKeys = new Array<string>(512).fill('');

export type ExtensionReader = (type: number, payload: Buffer) => unknown;

/** Plain assignment would take the key `__proto__` for the object's prototype. */
export function setOwn(object: Record<string, unknown>, key: string, value: unknown): void {
  if (key !== '__proto__') object[key] = value;
  else Object.defineProperty(object, key, { value, enumerable: true, writable: true, configurable: true });
}

function exact(integer: bigint): number | bigint {
  return integer >= -EXACT_LIMIT && integer <= EXACT_LIMIT ? Number(integer) : integer;
}

function refuseExtension(type: number): never {
  throw new Error(`the extension type ${type} is unknown`);
}

/**
 * Reads MessagePack in one pass. msgpackr cannot do this job: its extensions are shared with the whole process, it
 * copies its input when an extension holds MessagePack, and it garbles strings that are not UTF-8.
 */
export class Reader {
  constructor(
    private readonly buffer: Buffer,
    private at = 0,
    private readonly end = buffer.length,
    private readonly readExtension: ExtensionReader = refuseExtension,
  ) {}

  get isAtEnd(): boolean {
    return this.at === this.end;
  }

  /** The number of entries in the map that starts here. */
  mapSize(): number {
    const marker = this.unsigned(1);
    if (marker >> 4 === 0x8) return marker & 0x0f;
    if (marker === 0xde || marker === 0xdf) return this.unsigned(marker === 0xde ? 2 : 4);
    throw new Error(`byte 0x${marker.toString(16)} stands where a map should`);
  }

  value(): unknown {
    const marker = this.buffer[this.skip(1)] as number;
    if (marker < 0x80) return marker;
    if (marker < 0x90) return this.map(marker & 0x0f);
    if (marker < 0xa0) return this.array(marker & 0x0f);
    if (marker < 0xc0) return this.string(marker & 0x1f);
    if (marker >= 0xe0) return marker - 0x100;
    return this.longForm(marker);
  }

  private longForm(marker: number): unknown {
    const { buffer } = this;
    switch (marker) {
      case 0xc0:
        return null;
      case 0xc1:
        throw new Error('byte 0xc1 is no MessagePack');
      case 0xc2:
      case 0xc3:
        return marker === 0xc3;
      case 0xca:
        return buffer.readFloatBE(this.skip(4));
      case 0xcb:
        return buffer.readDoubleBE(this.skip(8));
      case 0xcf: {
        const [high, low] = [this.unsigned(4), this.unsigned(4)];
        return high < 2 ** 21 ? high * 2 ** 32 + low : exact(buffer.readBigUInt64BE(this.at - 8));
      }
      case 0xd3:
        return exact(buffer.readBigInt64BE(this.skip(8)));
    }
    // In each run of markers, the size doubles from one to the next.
    if (marker >= 0xde) return this.map(this.unsigned(2 << (marker - 0xde)));
    if (marker >= 0xdc) return this.array(this.unsigned(2 << (marker - 0xdc)));
    if (marker >= 0xd9) return this.string(this.unsigned(1 << (marker - 0xd9)));
    if (marker >= 0xd4) return this.extension(1 << (marker - 0xd4));
    if (marker >= 0xd0) return buffer.readIntBE(this.skip(1 << (marker - 0xd0)), 1 << (marker - 0xd0));
    if (marker >= 0xcc) return this.unsigned(1 << (marker - 0xcc));
    if (marker >= 0xc7) return this.extension(this.unsigned(1 << (marker - 0xc7)));
    return Buffer.from(this.bytes(this.unsigned(1 << (marker - 0xc4))));
  }

  /** Returns where the bytes start. */
  private skip(length: number): number {
    const start = this.at;
    if ((this.at += length) > this.end) throw new Error('a value is cut short');
    return start;
  }

  private unsigned(length: number): number {
    let value = 0;
    for (let at = this.skip(length); at < this.at; at++) value = value * 256 + (this.buffer[at] as number);
    return value;
  }

  private bytes(length: number): Buffer {
    return this.buffer.subarray(this.skip(length), this.at);
  }

  private extension(length: number): unknown {
    return this.readExtension(this.unsigned(1), this.bytes(length));
  }

  private string(length: number): string | Buffer {
    const { buffer } = this;
    const start = this.skip(length);
    if (length <= SHORT_STRING_BYTES) {
      let ascii = '';
      let at = start;
      while (at < this.at && (buffer[at] as number) < 0x80)
        ascii += String.fromCharCode(buffer[at++] as number);
      if (at === this.at) return ascii;
    }
    const text = length < LONG_STRING_BYTES ? buffer.toString(undefined, start, this.at) : undefined;
    if (text?.includes(REPLACEMENT) === false) return text;
    const bytes = buffer.subarray(start, this.at);
    return isUtf8(bytes) ? (text ?? bytes.toString()) : asRawString(Buffer.from(bytes));
  }

  private key(): unknown {
    const { buffer } = this;
    const start = this.at + 1;
    const length = (buffer[this.at] ?? 0) - SHORT_STRING;
    if (length < 0 || length > 0x1f || start + length > this.end) return this.value();
    let hash = length;
    for (let at = start; at < start + length; at++) hash = (hash * 31 + (buffer[at] as number)) | 0;
    const slot = hash & (recentKeys.length - 1);
    const known = recentKeys[slot] as string;
    let same = 0;
    while (same < length && known.charCodeAt(same) === buffer[start + same]) same++;
    if (same === length && known.length === length) {
      this.at = start + length;
      return known;
    }
    const key = this.value();
    // Only in ASCII is a character a byte.
    if (typeof key === 'string' && key.length === length) recentKeys[slot] = key;
    return key;
  }

  private array(length: number): unknown[] {
    const items = [];
    while (items.length < length) items.push(this.value());
    return items;
  }

  /** An object while all keys are strings, and a Map from the first that is not. */
  private map(size: number): unknown {
    const object: Record<string, unknown> = {};
    let map: Map<unknown, unknown> | undefined;
    for (let left = size; left > 0; left--) {
      const key = this.key();
      if (map === undefined && typeof key === 'string') setOwn(object, key, this.value());
      else (map ??= new Map<unknown, unknown>(Object.entries(object))).set(key, this.value());
    }
    return map ?? object;
  }
}
