// A file is UTF-8 unless its byte-order mark or --encoding says otherwise. Nothing is guessed: that would garble logins.

import iconv from 'iconv-lite';
import { codeOf, CommandError, SettingsError } from '../../../platform/common/failures.js';
import { markedEncoding } from '../../../platform/common/text.js';
import type { FileSource } from '../file-source.js';
import { type Encoding, readLines, readText } from './lines.js';

const ZIP_OR_OFFICE = /^(504b0304|d0cf11e0)/;
const UTF_32 = /^(fffe0000|0000feff)/;

/** Nothing, if neither the file nor the flag names one. */
export async function declaredEncoding(source: FileSource, flag?: string): Promise<string | undefined> {
  if (flag !== undefined && !iconv.encodingExists(flag))
    throw new SettingsError('--encoding is unknown; try one such as windows-1252, cp866 or shift_jis');
  const start = (await source.start()).subarray(0, 4);
  if (ZIP_OR_OFFICE.test(start.toString('hex')))
    throw new CommandError(`${source.name} is a workbook or an archive. Save it as CSV.`);
  if (UTF_32.test(start.toString('hex'))) return 'utf-32';
  const declared = markedEncoding(start) ?? flag;
  if (declared === undefined && start.includes(0))
    throw new CommandError(
      `${source.name} has zero bytes, so it is not UTF-8 text. Name its encoding, as with --encoding utf-16le`,
    );
  return declared;
}

async function isValidUtf8(source: FileSource): Promise<boolean> {
  const decoder = new TextDecoder('utf-8', { fatal: true });
  try {
    for await (const chunk of source.read()) decoder.decode(chunk, { stream: true });
    decoder.decode();
    return true;
  } catch (error) {
    if (codeOf(error) === 'ERR_ENCODING_INVALID_ENCODED_DATA') return false;
    throw error;
  }
}

async function firstDamagedLine(source: FileSource): Promise<number | undefined> {
  const encoding = { name: 'utf-8', isDamaged: true };
  for await (const lines of readLines(readText(source.read(), encoding), encoding)) {
    const damaged = lines.find(({ isDamaged }) => isDamaged);
    if (damaged) return damaged.number;
  }
  return undefined;
}

/** Looks through the whole file before any row is written. */
export async function checkEncoding(source: FileSource, declared: string | undefined): Promise<Encoding> {
  const name = declared ?? 'utf-8';
  if (name === 'utf-8' && (await isValidUtf8(source))) return { name, isDamaged: false };
  if (declared !== undefined) return { name, isDamaged: true };
  const line = await firstDamagedLine(source);
  throw new CommandError(
    `${line ? `Line ${line}` : 'A long line'} of ${source.name} is not UTF-8, so nothing was imported. ` +
      "Name the file's encoding, as with --encoding windows-1252. With --encoding utf-8, only the damaged rows are refused.",
  );
}
