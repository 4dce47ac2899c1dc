import { hash } from 'node:crypto';

const SLOT_WORDS = 3;
const FIRST_CAPACITY = 16;
// Each grows by itself, so that only a small one is ever there twice.
const PARTS = 256;
const MAX_LOAD = 0.8;

export type Fingerprint = [high: number, low: number];

export function fingerprintOf(text: string): Fingerprint {
  const digest = hash('md5', text, 'hex');
  return [parseInt(digest.slice(0, 8), 16), parseInt(digest.slice(8, 16), 16)];
}

class Part {
  /** Open addressing. A slot is two words of the hash, and the line or 0. */
  private slots = new Uint32Array(FIRST_CAPACITY * SLOT_WORDS);
  private count = 0;

  find([high, low]: Fingerprint): number | undefined {
    return this.slots[this.placeOf(high, low) + 2] || undefined;
  }

  set([high, low]: Fingerprint, line: number): void {
    if (this.put(high, low, line) && ++this.count > (this.slots.length / SLOT_WORDS) * MAX_LOAD) this.grow();
  }

  private placeOf(high: number, low: number): number {
    const { slots } = this;
    for (let at = (low % (slots.length / SLOT_WORDS)) * SLOT_WORDS; ; at = (at + SLOT_WORDS) % slots.length)
      if (slots[at + 2] === 0 || (slots[at] === high && slots[at + 1] === low)) return at;
  }

  /** True if it is new. */
  private put(high: number, low: number, line: number): boolean {
    const { slots } = this;
    const at = this.placeOf(high, low);
    const isNew = slots[at + 2] === 0;
    slots[at] = high;
    slots[at + 1] = low;
    slots[at + 2] = line;
    return isNew;
  }

  private grow(): void {
    const old = this.slots;
    this.slots = new Uint32Array(Math.ceil((old.length / SLOT_WORDS) * 1.25) * SLOT_WORDS);
    for (let at = 0; at < old.length; at += SLOT_WORDS) {
      const line = old[at + 2];
      if (line) this.put(old[at] ?? 0, old[at + 1] ?? 0, line);
    }
  }
}

/** The line on which each text came first. It keeps 64 bits of a hash, in a fifth of the memory that a Map would take. */
export class FingerprintMap {
  private readonly parts = Array.from({ length: PARTS }, () => new Part());

  find(fingerprint: Fingerprint): number | undefined {
    return this.parts[fingerprint[0] % PARTS]?.find(fingerprint);
  }

  set(fingerprint: Fingerprint, line: number): void {
    this.parts[fingerprint[0] % PARTS]?.set(fingerprint, line);
  }

  /** Notes the text, and gives the earlier line if it has one. */
  note(text: string, line: number): number | undefined {
    const fingerprint = fingerprintOf(text);
    const earlier = this.find(fingerprint);
    if (earlier === undefined) this.set(fingerprint, line);
    return earlier;
  }
}
