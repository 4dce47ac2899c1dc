import { CommandError } from '../../../platform/common/failures.js';
import type { FileSource } from '../file-source.js';

const MAX_LINE_BYTES = 64 * 1024 * 1024;
// A spreadsheet may save all of its 1,048,576 rows, and some formats have an empty line after each entry.
const MAX_EMPTY_LINES = 2_000_000;
const EMPTY_LINES_FOR_EACH_OTHER = 10;
// UTF-16 has a NUL beside each of these signs.
const END_OF_LINE = /\r\0?\n|[\r\n]/;
const END_OF_LINE_OR_OBJECT = /\r\0?\n|[\r\n}]/;
const CONTENT = /[^\s\0,;|"#]/;

/**
 * A small gzip can unpack to gigabytes that hold no user. This stops at the limit, before anything is written.
 * @param isDocument JSON of any size may stand on one line.
 */
export async function checkExtent(source: FileSource, isDocument: boolean): Promise<void> {
  const refusal = (what: string): CommandError =>
    new CommandError(`${source.name} has ${what}, so nothing was imported`);
  let length = 0;
  let hasContent = false;
  let emptyLines = 0;
  for await (const chunk of source.read()) {
    const pieces = chunk.toString('latin1').split(isDocument ? END_OF_LINE_OR_OBJECT : END_OF_LINE);
    for (const [at, piece] of pieces.entries()) {
      if (at > 0) {
        emptyLines = hasContent ? Math.max(0, emptyLines - EMPTY_LINES_FOR_EACH_OTHER) : emptyLines + 1;
        [length, hasContent] = [0, false];
      }
      length += piece.length;
      hasContent ||= CONTENT.test(piece);
    }
    if (length > MAX_LINE_BYTES) throw refusal(`a ${isDocument ? 'value' : 'line'} of more than 64 MB`);
    if (emptyLines > MAX_EMPTY_LINES)
      throw refusal('more than 2 million empty lines with hardly a row among them');
  }
}
