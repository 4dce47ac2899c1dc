import { unguardCell } from '../../../platform/common/spreadsheet.js';
import { type Dialect, splitLine } from './csv-records.js';
import type { Line } from './lines.js';
import { simplify, type Vocabulary } from './names.js';
import { MAX_ROW_LENGTH } from './row.js';

export const MAX_LINES_ABOVE_HEADER = 100;
const DELIMITERS = [',', ';', '\t', '|'];

const ofProvider = (name: string): string[] =>
  ['id', 'email', 'name', 'photo'].map((part) => `${name} ${part}`);
// Its CSV has no header.
const FIREBASE_NAMES = [
  ...['localId', 'email', 'emailVerified', 'passwordHash', 'salt', 'displayName', 'photoUrl'],
  ...['google', 'facebook', 'twitter', 'github'].flatMap(ofProvider),
  ...['createdAt', 'lastSignedInAt', 'phoneNumber', 'disabled', 'customAttributes'],
];
const FIREBASE_ROW = /^(true|false|)\n(.*\n){20}\d{13}\n/;

export interface Header extends Dialect {
  /** 0 if the file has none. */
  line: number;
  names: string[];
}

export const widthOf = (cells: string[] = []): number => cells.filter((cell) => cell.trim() !== '').length;

function readAsHeader({ text, number }: Line, delimiter: string): Header {
  const pieces = text.split(delimiter);
  const isPadded = pieces.length > 1 && pieces.slice(1).every((cell) => cell.startsWith(' '));
  const dialect = {
    delimiter,
    isPadded,
    isAligned: isPadded && pieces.slice(0, -1).every((cell) => cell.endsWith(' ')),
  };
  return { ...dialect, line: number, names: (splitLine(text, dialect) ?? []).map(unguardCell) };
}

/** Of the lines that name a column for the login, the first that has the most known names. A title may have one too. */
export function findHeader(
  head: Line[],
  vocabulary: Vocabulary,
  givenDelimiter: string | undefined,
): Header | undefined {
  const lines = head.slice(0, MAX_LINES_ABOVE_HEADER).filter(({ text }) => text.length <= MAX_ROW_LENGTH);
  const countKnown = ({ names }: Header): number => names.filter((name) => vocabulary.isKnown(name)).length;
  // Below a line of its own width, one that merely has the word login in it is a row of that table.
  const isRowOfTable = (header: Header): boolean =>
    countKnown(header) === 1 &&
    header.names.length > 1 &&
    lines.some(
      ({ text, number }) => number < header.line && widthOf(splitLine(text, header)) === header.names.length,
    );
  const rank = (header: Header): number => 2 * countKnown(header) + Number(widthOf(header.names) > 1);
  const readings = lines.flatMap((line) =>
    (givenDelimiter === undefined ? DELIMITERS : [givenDelimiter]).map((sign) => readAsHeader(line, sign)),
  );
  const [named] = readings
    .filter((header) => header.names.some((name) => vocabulary.identifies(name)) && !isRowOfTable(header))
    .sort((a, b) => rank(b) - rank(a));
  // Some programs put a backslash before a quote, where CSV doubles it.
  if (named) return { ...named, escapesQuotes: lines.some(({ text }) => /"\{\\"\w/.test(text)) };
  // ASP.NET's table of roles names no user.
  const ofRoles = readings.find(({ names }) =>
    ['id', 'name'].every((name) => names.map(simplify).includes(name)),
  );
  if (ofRoles) return ofRoles;
  const ofFirebase = readings.find(({ names }) => FIREBASE_ROW.test(names.slice(2, 25).join('\n')));
  return ofFirebase && { ...ofFirebase, line: 0, names: FIREBASE_NAMES };
}
