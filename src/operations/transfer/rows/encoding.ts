import { isAscii } from 'node:buffer';
import { detect } from 'chardet';
import iconv from 'iconv-lite';
import { CommandError, SettingsError } from '../../../platform/common/failures.js';
import { markedEncoding } from '../../../platform/common/text.js';
import type { FileSource } from '../file-source.js';

const ZIP_OR_OFFICE = /^(504b0304|d0cf11e0)/;
const UTF_32 = /^(fffe0000|0000feff)/;
const MAX_PREVIEW_WORDS = 3;

export interface Encoding {
  name: string;
  /** Whether U+FFFD in the text stands for bytes that could not be read. */
  isDamaged: boolean;
}

interface Survey {
  hasInvalid: boolean;
  replacements: number;
  /** Characters beyond ASCII that are valid. */
  others: number;
  firstInvalid?: { line: number; chunk: Buffer };
}

const count = (text: string, pattern: RegExp): number => text.match(pattern)?.length ?? 0;

async function surveyAsUtf8(source: FileSource): Promise<Survey> {
  const survey: Survey = { hasInvalid: false, replacements: 0, others: 0 };
  const [strict, lenient] = [new TextDecoder('utf-8', { fatal: true }), new TextDecoder()];
  const check = (chunk?: Buffer): void => {
    try {
      if (!survey.hasInvalid) strict.decode(chunk, { stream: chunk !== undefined });
    } catch {
      survey.hasInvalid = true;
    }
  };
  let [line, wasAscii] = [1, true];
  for await (const chunk of source.read()) {
    // The decoders are slow, and after ASCII they hold no half of a character.
    const isPlain = wasAscii && isAscii(chunk);
    wasAscii = isAscii(chunk);
    if (!isPlain) check(chunk);
    const text = isPlain ? chunk.toString('latin1') : lenient.decode(chunk, { stream: true });
    if (survey.hasInvalid)
      survey.firstInvalid ??= { line: line + count(text.split('\uFFFD', 1)[0] ?? '', /\n/g), chunk };
    else line += count(text, /\n/g);
    if (wasAscii) continue;
    survey.replacements += count(text, /\uFFFD/g);
    survey.others += count(text, /[\x80-\uFFFC]/g);
  }
  check();
  return survey;
}

function suggestEncoding(chunk: Buffer): string {
  const words = chunk.toString('latin1').match(/[a-z]*[\x80-\xff][a-z\x80-\xff]*/gi) ?? [];
  const detected = detect(Buffer.from(words.join(' '), 'latin1'))?.toLowerCase() ?? '';
  const sample = Buffer.from(
    [...new Set(words)].slice(0, MAX_PREVIEW_WORDS).join(' ').slice(0, 60),
    'latin1',
  );
  const candidates = new Set([
    ...(iconv.encodingExists(detected) && !/^utf|8859-1$/.test(detected) ? [detected] : []),
    'windows-1252',
    'windows-1251',
  ]);
  return Array.from(
    candidates,
    (name) => `\n  --encoding ${name} gives ${JSON.stringify(iconv.decode(sample, name))}`,
  ).join('');
}

export const markOf = (start: Buffer): string | undefined =>
  UTF_32.test(start.toString('hex', 0, 4)) ? 'utf-32' : markedEncoding(start);

/** Looks through the whole file before any row is written. A code page is never guessed: it would garble logins. */
export async function findEncoding(source: FileSource, given: string | undefined): Promise<Encoding> {
  if (given !== undefined && !iconv.encodingExists(given))
    throw new SettingsError('--encoding is unknown; try one such as windows-1252, cp866 or shift_jis');
  const start = await source.start();
  if (ZIP_OR_OFFICE.test(start.toString('hex', 0, 4)))
    throw new CommandError(`${source.name} is a workbook or an archive. Save it as CSV.`);
  const marked = markOf(start);
  if (marked !== undefined && marked !== 'utf-8') return { name: marked, isDamaged: true };

  const { hasInvalid, replacements, others, firstInvalid } = await surveyAsUtf8(source);
  // Text in a code page is hardly ever valid UTF-8 too, so this outweighs a flag left over from another file.
  if (!hasInvalid || marked !== undefined) return { name: 'utf-8', isDamaged: hasInvalid };
  if (given !== undefined) return { name: given, isDamaged: true };
  if (firstInvalid === undefined || others > 2 * replacements) return { name: 'utf-8', isDamaged: true };
  throw new CommandError(
    `Line ${firstInvalid.line} of ${source.name} is not UTF-8, so nothing was imported. Name the file's code page:` +
      `${suggestEncoding(firstInvalid.chunk)}\nWith --encoding utf-8, only the damaged rows are refused.`,
  );
}
