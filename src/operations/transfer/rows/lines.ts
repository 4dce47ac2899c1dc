import iconv from 'iconv-lite';

/** Far more than a row may have, so that a long row is still refused whole, and kept in the rejects. */
export const MAX_HELD_LENGTH = 8 * 1024 * 1024;
export const LINE_BREAK = /\r\n|\r|\n/g;
// A carriage return at the very end may be the first half of a line break.
const WHOLE_LINE = /[^\r\n]*(?:\r\n|\n|\r(?!$))/y;

export interface Encoding {
  name: string;
  /** Whether U+FFFD in the text stands for bytes that could not be read. */
  isDamaged: boolean;
}

export interface Line {
  number: number;
  /** With its line break. Empty, if it was too long to hold. */
  text: string;
  isDamaged: boolean;
}

/** One that was too long still counts, as the lines after it may be slices that keep its end in memory. */
export const lengthOf = ({ text }: Line): number => text.length || MAX_HELD_LENGTH;

export const DAMAGED = "the row has bytes that are not valid in the file's encoding";

export async function* readText(bytes: AsyncIterable<Buffer>, encoding: Encoding): AsyncGenerator<string> {
  const decoder = iconv.getDecoder(encoding.name);
  for await (const chunk of bytes) yield decoder.write(chunk);
  yield decoder.end() ?? '';
}

export async function* readLines(chunks: AsyncIterable<string>, encoding: Encoding): AsyncGenerator<Line[]> {
  let rest = '';
  let number = 0;
  let isOverlong = false;
  const lineOf = (whole: string): Line => {
    // Files that were joined have a byte-order mark in the middle.
    const text = isOverlong ? '' : whole.replace(/^\uFEFF/, '');
    isOverlong = false;
    return { number: ++number, text, isDamaged: encoding.isDamaged && text.includes('\uFFFD') };
  };

  for await (const text of chunks) {
    rest += text;
    const lines: Line[] = [];
    if (/[\r\n]/.test(text)) {
      let end = (WHOLE_LINE.lastIndex = 0);
      for (let match = WHOLE_LINE.exec(rest); match !== null; match = WHOLE_LINE.exec(rest)) {
        lines.push(lineOf(match[0]));
        end = WHOLE_LINE.lastIndex;
      }
      rest = rest.slice(end);
    }
    if (rest.length > MAX_HELD_LENGTH) [rest, isOverlong] = [rest.slice(-1), true];
    if (lines.length > 0) yield lines;
  }
  // DOS marks the end of a file.
  rest = rest.replaceAll('\x1a', '');
  if (rest !== '') yield [lineOf(rest)];
}
