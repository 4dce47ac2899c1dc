import { fingerprintOf, FingerprintMap } from './fingerprint-map.js';

const HEADER_BYTES = 9;

/** What a source's other tables say of its users, packed outside the heap, since it may be a hash for each of millions. */
export class SideTable {
  private readonly newest = new FingerprintMap();
  /** A value is the place of the one before it under its key, its length, whether it was asked for, and its JSON. */
  private bytes = Buffer.alloc(1024);
  private end = 1;
  /** The values that nobody has asked for. */
  unused = 0;

  get isEmpty(): boolean {
    return this.end === 1;
  }

  add(key: string, value: unknown, isOptional = false): void {
    const fingerprint = fingerprintOf(key);
    const json = Buffer.from(JSON.stringify(value ?? null));
    const needed = this.end + HEADER_BYTES + json.length;
    if (needed > this.bytes.length) this.bytes = Buffer.concat([this.bytes], Math.ceil(needed * 1.25));
    this.bytes.writeUInt32LE(this.newest.find(fingerprint) ?? 0, this.end);
    this.bytes.writeUInt32LE(json.length, this.end + 4);
    json.copy(this.bytes, this.end + HEADER_BYTES);
    this.newest.set(fingerprint, this.end);
    if (isOptional) this.bytes[this.end + HEADER_BYTES - 1] = 1;
    else this.unused++;
    this.end = needed;
  }

  /** In the order that they were added. */
  get(key: string): unknown[] {
    const values: unknown[] = [];
    for (
      let at = this.isEmpty ? 0 : this.newest.find(fingerprintOf(key));
      at;
      at = this.bytes.readUInt32LE(at)
    ) {
      const start = at + HEADER_BYTES;
      if (this.bytes[start - 1] === 0) this.unused--;
      this.bytes[start - 1] = 1;
      values.push(JSON.parse(this.bytes.toString('utf8', start, start + this.bytes.readUInt32LE(at + 4))));
    }
    return values.reverse();
  }
}
