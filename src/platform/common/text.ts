const UTF_8 = new TextDecoder('utf-8', { fatal: true });

/** By the byte-order mark. */
export function markedEncoding({ 0: first, 1: second, 2: third }: Uint8Array): string | undefined {
  if (first === 0xef && second === 0xbb && third === 0xbf) return 'utf-8';
  if (first === 0xff && second === 0xfe) return 'utf-16le';
  if (first === 0xfe && second === 0xff) return 'utf-16be';
  return undefined;
}

/** Decodes text as it marks itself, else as declared, else as UTF-8. Throws rather than garble a byte. */
export function decodeText(bytes: Uint8Array, declaredEncoding?: string): string {
  const encoding = markedEncoding(bytes) ?? declaredEncoding ?? 'utf-8';
  try {
    return (encoding === 'utf-8' ? UTF_8 : new TextDecoder(encoding, { fatal: true })).decode(bytes);
  } catch (error) {
    if (error instanceof RangeError)
      throw new Error(`is in the unknown encoding ${encoding}; use UTF-8`, { cause: error });
    throw new Error(`is not valid ${encoding.toUpperCase()}; use UTF-8`, { cause: error });
  }
}

export function countCodePoints(text: string): number {
  return Array.from(text).length;
}

/** Refuses long text by its size alone, before anything is spent on it. */
export function hasMoreCodePointsThan(text: string, limit: number): boolean {
  return text.length > limit && (text.length > limit * 2 || countCodePoints(text) > limit);
}

// What some reader takes for the end of a line, or a terminal for a command.
const UNPRINTABLE = /[\p{Cc}\p{Zl}\p{Zp}\p{Bidi_Control}]/gu;

/** With `\uXXXX` for such characters, as in JSON. */
export function printable(text: string): string {
  return text.replace(UNPRINTABLE, (sign) => `\\u${sign.charCodeAt(0).toString(16).padStart(4, '0')}`);
}
