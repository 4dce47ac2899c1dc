import { CommandError } from '../../../platform/common/failures.js';
import { csvLines, unguardCell } from '../../../platform/common/spreadsheet.js';
import type { Header } from './csv-header.js';
import { type CsvRecord, CsvRecords } from './csv-records.js';
import { CsvShapes } from './csv-shapes.js';
import { Cell, type Entry, flawed } from './entry.js';
import { lengthOf, type Line } from './lines.js';
import type { Vocabulary } from './names.js';
import { REASON_COLUMN } from './row.js';

// How a spreadsheet is told to keep the zeros of 0042.
const TEXT_FORMULA = /^="([^"]*)"$/;
const START_OF_ROW = /^"?[\p{L}\d][^\s,;|]{2}/u;
// A stray one stands beside a value.
const LONE_QUOTE = /[,;|\t]"\s*$/;

function usualWidthOf(records: CsvRecord[], isHeaderless: boolean): number {
  const widths = records.map(({ cells }) => cells.length).sort((a, b) => a - b);
  if (isHeaderless) return widths[Math.floor(widths.length / 2)] ?? 0;
  const middle = widths[Math.floor((widths.length - 1) / 2)] ?? 0;
  const count = widths.filter((width) => width === middle).length;
  return count > Math.max(1, widths.length / 2) ? middle : 0;
}

/** Two exporters write a comma with no quotes around it, each where it can be told from a delimiter. */
function menderOf({ names, line, delimiter }: Header): ((cells: string[]) => string[]) | undefined {
  if (names.includes('cognito:username'))
    return (cells) => cells.join('\0').replaceAll('\\\0', delimiter).split('\0');
  if (line > 0) return undefined;
  const last = names.length - 1;
  return (cells) =>
    cells[last]?.startsWith('{') && cells.length > names.length + 1
      ? [...cells.slice(0, last), cells.slice(last, -1).join(delimiter), ...cells.slice(-1)]
      : cells;
}

export class CsvEntries {
  private readonly records: CsvRecords;
  private readonly hasReasons: boolean;
  private readonly isLiteral: boolean[];
  private readonly mend: ReturnType<typeof menderOf>;
  private shapes: CsvShapes | undefined;

  constructor(
    private readonly header: Header,
    vocabulary: Vocabulary,
  ) {
    this.records = new CsvRecords(header);
    this.hasReasons = header.names[0] === REASON_COLUMN;
    this.isLiteral = header.names.map((name) => vocabulary.isPassword(name) && !this.hasReasons);
    this.mend = menderOf(header);
  }

  get rejectsHeader(): string {
    // The mark makes a spreadsheet read it as UTF-8.
    return `\uFEFF${this.rejectsLine(REASON_COLUMN, this.header.names)}`;
  }

  /** It passes over empty rows, and the header again, as in files that were joined. */
  read(lines: Line[], isLast = false): Entry[] {
    const records = this.records
      .read(lines, isLast)
      .filter(
        (record) =>
          record.flaw !== undefined ||
          (record.cells.some((cell) => cell.trim() !== '') && !this.isHeader(record)),
      );
    if (this.mend) for (const record of records) record.cells = this.mend(record.cells);
    const shapes = (this.shapes ??= new CsvShapes(
      this.header,
      usualWidthOf(records, this.header.line === 0),
    ));
    const settled = records.flatMap((record) => shapes.add(record));
    return (isLast ? [...settled, ...shapes.flush(true)] : settled).map((record) => this.entryOf(record));
  }

  private entryOf(record: CsvRecord): Entry {
    const { line, lines, cells: written } = record;
    const { names } = this.header;
    const flaw = record.flaw ?? this.swallowedRowsIn(record);
    const texts = written.map((cell, index) =>
      this.isLiteral[index] || !/^['=]/.test(cell)
        ? cell
        : (TEXT_FORMULA.exec(cell)?.[1] ?? unguardCell(cell)),
    );
    return {
      line,
      length: lines.reduce((total, each) => total + lengthOf(each), 0),
      isShort: texts.length < names.length,
      cells:
        flaw === undefined ? () => names.map((name, at) => new Cell(name, texts[at] ?? '')) : flawed(flaw),
      withReason: (reason) =>
        this.rejectsLine(reason, texts.length === 1 && this.hasReasons ? ['', ...texts] : texts),
    };
  }

  private isHeader({ line, cells }: CsvRecord): boolean {
    const { names } = this.header;
    if (cells.length !== names.length) return false;
    const fold = (name: string): string => name.trim().toLowerCase();
    if (!cells.every((cell) => names.some((name) => fold(name) === fold(cell)))) return false;
    if (cells.every((cell, index) => fold(cell) === fold(names[index] ?? ''))) return true;
    if (new Set(cells.map(fold)).size < new Set(names.map(fold)).size) return false;
    throw new CommandError(
      `Line ${line} is a header with its columns in another order. Import what follows as a file of its own.`,
    );
  }

  /** Two stray quotes make valid CSV. A rejects file has been looked at, and is taken as it is. */
  private swallowedRowsIn({ line, lines }: CsvRecord): string | undefined {
    const { names, delimiter, isPadded } = this.header;
    const isLikeRow = ({ text }: Line): boolean =>
      START_OF_ROW.test(text) &&
      !LONE_QUOTE.test(text) &&
      text.split(delimiter).length === names.length &&
      (isPadded || !text.includes(`${delimiter} `));
    if (this.hasReasons || lines.length === 1 || !lines.every(isLikeRow)) return undefined;
    return `quotes make one row of lines ${line} to ${line + lines.length - 1}, though each looks like a row`;
  }

  private rejectsLine(reason: string, cells: string[]): string {
    return csvLines([[reason, ...cells.slice(Number(this.hasReasons))]], this.header.delimiter);
  }
}
