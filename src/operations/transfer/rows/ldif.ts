import { Cell, type Entry } from './entry.js';
import { DAMAGED, lengthOf, type Line, MAX_HELD_LENGTH } from './lines.js';
import { MAX_ROW_LENGTH, REASON_COLUMN, TOO_LONG } from './row.js';

const ATTRIBUTE = /^([\w.;-]+):([:<]?) *(.*)$/s;
const UTF_8 = new TextDecoder('utf-8', { fatal: true });

export const isLdif = (start: string): boolean =>
  /^(?:(?:#.*| .*|version: *1|)(?:\r\n?|\n)){0,200}dn::? /i.test(start.slice(0, 20_000));

export const reasonComment = (reason: string): string =>
  `# ${REASON_COLUMN}: ${reason.replace(/\s+/g, ' ')}\n`;

/** Nothing for bytes, such as a photograph. */
function decode(base64: string): string | undefined {
  try {
    return UTF_8.decode(Buffer.from(base64, 'base64'));
  } catch {
    return undefined;
  }
}

/** An attribute with several values is a list. */
function cellsOf(lines: string[]): Cell[] {
  const values = new Map<string, string[]>();
  for (const line of lines) {
    const [, name, mark, written = ''] = ATTRIBUTE.exec(line) ?? [];
    if (name === undefined) throw new Error('the entry has a line that is no attribute');
    const value = mark === ':' ? decode(written) : written;
    if (value === undefined || mark === '<') continue;
    if (value.length > MAX_ROW_LENGTH) throw new Error(TOO_LONG);
    const earlier = values.get(name);
    if (earlier) earlier.push(value);
    else values.set(name, [value]);
  }
  return Array.from(
    values,
    ([name, all]) => new Cell(name, JSON.stringify(all.length > 1 ? all : all[0]), true),
  );
}

/** @param length Of all its lines, of which only the first are held if there are too many. */
function entryOf(lines: Line[], length: number): Entry[] {
  const isCut = length >= MAX_HELD_LENGTH;
  const text = lines.map((line) => `${line.text.replace(/[\r\n]+$/, '')}\n`).join('');
  const unfolded = text.replaceAll('\n ', '').split('\n');
  const attributes = unfolded.filter((line) => line.trim() !== '' && !/^(#|version:)/.test(line));
  // ldapsearch ends with a block of its own.
  if (!isCut && (attributes.length === 0 || /^(search|ref):/.test(attributes[0] ?? ''))) return [];
  const entry: Entry = {
    line: lines.find((line) => !line.text.startsWith('#'))?.number ?? 0,
    length,
    withReason: (reason) => `${reasonComment(reason)}${isCut ? '' : attributes.join('\n')}\n\n`,
    cells() {
      if (isCut) throw new Error(TOO_LONG);
      if (lines.some(({ isDamaged }) => isDamaged)) throw new Error(DAMAGED);
      if (!/^dn:/i.test(attributes[0] ?? '')) throw new Error('the entry must start with its dn');
      return cellsOf(attributes);
    },
  };
  return [entry];
}

export async function* ldifEntries(blocks: AsyncIterable<Line[]>): AsyncGenerator<Entry[]> {
  const held: Line[] = [];
  let length = 0;
  for await (const lines of blocks) {
    const entries: Entry[] = [];
    for (const line of lines) {
      const isBlank = /^[\r\n]+$/.test(line.text);
      // An editor may have left spaces on the empty line before it.
      if (held.length > 0 && (isBlank || /^dn:/i.test(line.text))) {
        entries.push(...entryOf(held.splice(0), length));
        length = 0;
      }
      if (isBlank) continue;
      if (length < MAX_HELD_LENGTH) held.push(line);
      length += lengthOf(line);
    }
    yield entries;
  }
  yield entryOf(held, length);
}
