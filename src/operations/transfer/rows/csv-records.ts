import { CsvError, type Options, parse } from 'csv-parse/sync';
import { DAMAGED, type Line, LINE_BREAK, MAX_HELD_LENGTH } from './lines.js';
import { MAX_ROW_LENGTH, TOO_LONG } from './row.js';

const EMPTY_LINE = /^[\r\n]+$/;
const IN_PLACE_OF_LONG_LINE = ' \r\n';

export interface Dialect {
  delimiter: string;
  /** Whether a space follows each delimiter. */
  isPadded: boolean;
  /** Whether spaces come before it too, as in a table that is lined up. */
  isAligned: boolean;
  escapesQuotes?: boolean;
}

export interface CsvRecord {
  line: number;
  /** One that could not be split is a single cell. */
  cells: string[];
  flaw?: string;
  hasLineBreak: boolean;
  lines: Line[];
}

function optionsOf({ delimiter, isPadded, isAligned, escapesQuotes }: Dialect): Options {
  return {
    delimiter,
    escape: escapesQuotes ? '\\' : '"',
    ltrim: isPadded,
    rtrim: isAligned,
    record_delimiter: ['\r\n', '\n', '\r'],
    relax_column_count: true,
  };
}

/** Splits a single line, taking a quote inside an unquoted cell as it stands. */
export function splitLine(text: string, dialect: Dialect): string[] | undefined {
  try {
    return parse(text, { ...optionsOf(dialect), relax_quotes: true })[0];
  } catch {
    return undefined;
  }
}

/** The rows before the first broken one. The parser's `on_record` would give them too, at twice the time. */
function parseUntilBroken(text: string, options: Options): { rows: string[][]; failure?: CsvError } {
  try {
    return { rows: parse(text, options) };
  } catch (failure) {
    if (!(failure instanceof CsvError)) throw failure;
    const wholeRows = Number(failure.records);
    return { rows: wholeRows > 0 ? parse(text, { ...options, to: wholeRows }) : [], failure };
  }
}

function flawOf(lines: Line[]): string | undefined {
  const length = lines.reduce((total, { text }) => total + (text.length || Infinity), 0);
  if (length > MAX_ROW_LENGTH) return TOO_LONG;
  return lines.some(({ isDamaged }) => isDamaged) ? DAMAGED : undefined;
}

function recordOf(lines: Line[], cells: string[], flaw?: string): CsvRecord {
  return {
    line: lines[0]?.number ?? 0,
    cells,
    lines,
    flaw: flawOf(lines) ?? flaw,
    hasLineBreak: /[\r\n]$/.test(lines.at(-1)?.text ?? ''),
  };
}

/** The parser stops at a broken quote, or lets it swallow the rows below. This refuses that one line, and goes on. */
export class CsvRecords {
  private pending: Line[] = [];
  private pendingLength = 0;
  private lengthForNextTry = 0;

  constructor(private readonly dialect: Dialect) {}

  read(lines: Line[], isLast: boolean): CsvRecord[] {
    const records: CsvRecord[] = [];
    this.pending = this.pending.concat(lines);
    this.pendingLength += lines.reduce((total, { text }) => total + text.length, 0);
    if (!isLast && this.pendingLength < this.lengthForNextTry) return records;

    for (
      let failure = this.parsePending(records);
      failure !== undefined;
      failure = this.parsePending(records)
    ) {
      const mayYetClose =
        !isLast && failure.code === 'CSV_QUOTE_NOT_CLOSED' && this.pendingLength < MAX_HELD_LENGTH;
      if (mayYetClose) break;
      const lines = this.take(1);
      const text = lines[0]?.text ?? '';
      const cells = failure.code === 'INVALID_OPENING_QUOTE' ? splitLine(text, this.dialect) : undefined;
      const flaw = 'a quoted cell is not closed, or has a quote in it that is not doubled';
      records.push(cells ? recordOf(lines, cells) : recordOf(lines, [text.trimEnd()], flaw));
    }
    // Parsing a long open cell again after every chunk would take quadratic time.
    this.lengthForNextTry = Math.min(2 * this.pendingLength, MAX_HELD_LENGTH);
    return records;
  }

  /** Moves what it can from the pending lines to `records`. */
  private parsePending(records: CsvRecord[]): CsvError | undefined {
    const text = this.pending.map((line) => line.text || IN_PLACE_OF_LONG_LINE).join('');
    // An empty line costs the parser ten times what a row does. Where it trims, only it knows which lines are empty.
    const skipsEmpty = !this.dialect.isPadded;
    const { rows, failure } = parseUntilBroken(text, {
      ...optionsOf(this.dialect),
      skip_empty_lines: skipsEmpty,
    });
    let used = 0;
    const passEmptyLines = (): void => {
      while (skipsEmpty && EMPTY_LINE.test(this.pending[used]?.text ?? '')) used++;
    };
    passEmptyLines();
    for (const cells of rows) {
      const lineCount = cells.reduce((total, cell) => total + (cell.match(LINE_BREAK)?.length ?? 0), 1);
      records.push(recordOf(this.pending.slice(used, used + lineCount), cells));
      used += lineCount;
      passEmptyLines();
    }
    this.take(failure ? used : this.pending.length);
    return failure;
  }

  private take(count: number): Line[] {
    const lines = this.pending.splice(0, count);
    this.pendingLength -= lines.reduce((total, { text }) => total + text.length, 0);
    return lines;
  }
}
