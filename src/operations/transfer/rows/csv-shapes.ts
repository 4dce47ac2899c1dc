// Finds the rows that a comma or a line break without quotes has torn. Imported, they would be half a user, or have a
// password in another column.

import { type Header, widthOf } from './csv-header.js';
import type { CsvRecord } from './csv-records.js';
import { REASON_COLUMN } from './row.js';

const TOTAL = /^((grand |sub)?totals?|sum(me|a)?|gesamt(ergebnis)?|count|итого|всего)(:| \w+:?)?$/i;
const FOOTER =
  /^\W*(\d+ \w+|totals?|sum|exported|generated|printed|report|source|notes?|page|end|confidential)\b|^(#|--|©)/i;
// Of footers, only these also stand between rows.
const INTERRUPTION = /^(#|--|©|```|page \d|\(\d+ \w+\)$)/i;
const MAX_PIECES = 100;
const TORN = 'the row is torn by a line break that is not quoted';

export class CsvShapes {
  private readonly width: number;
  /** A rejects file has one cell more. */
  private readonly loneWidth: number;
  /** The last whole row, and the pieces that have followed, since the next line may show that it was torn. */
  private held: CsvRecord[] = [];
  private followsFlaw = false;
  private isRagged = false;

  /** @param usualWidth That of most rows, which is more than the header's where each ends in a delimiter. */
  constructor(
    private readonly header: Header,
    private readonly usualWidth: number,
  ) {
    const named = header.names.findLastIndex((name) => name.trim() !== '') + 1;
    this.width = header.line === 0 ? Math.min(named, usualWidth || named) : named;
    this.loneWidth = header.names[0] === REASON_COLUMN ? 2 : 1;
  }

  /** Gives the earlier records that this one settles, with their flaws. */
  add(record: CsvRecord): CsvRecord[] {
    const [first, last] = [this.held[0], this.held.at(-1)];
    if (first === undefined || last === undefined || !this.continues(first, last, record)) {
      const settled = this.flush();
      this.held = [record];
      return settled;
    }
    this.held.push(record);
    return [];
  }

  flush(isAtEnd = false): CsvRecord[] {
    const records = this.held.splice(0);
    const isTorn = this.isTorn(records, isAtEnd);
    for (const record of records) {
      record.flaw ??= isTorn ? TORN : this.flawOf(record);
      this.followsFlaw = record.flaw !== undefined;
      this.isRagged ||= !this.followsFlaw && record.cells.length < this.width && widthOf(record.cells) > 1;
    }
    return records;
  }

  private isTorn(records: CsvRecord[], isAtEnd: boolean): boolean {
    const [first, next] = records;
    if (first === undefined || next === undefined) return false;
    if (first.cells.length < this.width) return this.joinedWidth(records) >= this.width;
    const isBelowGap = next.line > first.line + first.lines.length;
    return !isAtEnd || !(isBelowGap || FOOTER.test(next.cells[0] ?? ''));
  }

  /** Text, whose commas have a space after them, as the file's own delimiters do not. */
  private isProse({ cells }: CsvRecord): boolean {
    const isShort = cells.length < this.width && !this.header.isPadded;
    return cells.length === 1 || (isShort && cells.slice(1).every((cell) => /^ \S/.test(cell)));
  }

  private joinedWidth(records: CsvRecord[]): number {
    return records.reduce((sum, { cells }) => sum + cells.length - 1, 1);
  }

  private continues(first: CsvRecord, last: CsvRecord, next: CsvRecord): boolean {
    if (this.width === 1 || this.loneWidth > 1 || first.flaw !== undefined || next.flaw !== undefined)
      return false;
    if (this.held.length === MAX_PIECES) return false;
    const fits =
      this.joinedWidth([...this.held, next]) <= Math.max(this.header.names.length, this.usualWidth);
    if (this.isProse(next) && (next.cells.length === 1 || !fits))
      return last.cells.at(-1) !== '' && !INTERRUPTION.test(next.cells[0] ?? '');
    if (!fits) return false;
    // Where the program leaves out empty cells, two short rows may add up by chance.
    const hasAddressLike = ({ cells }: CsvRecord, other: CsvRecord): boolean =>
      cells.some((cell, at) => cell.includes('@') && other.cells[at]?.includes('@'));
    return first.cells.length < this.width && !this.isRagged && !hasAddressLike(first, next);
  }

  /**
   * Some programs leave out empty cells at the end. But a lone cell is a footer, a short last line is a cut, and a short
   * line after a broken one is a piece of that.
   */
  private flawOf({ cells, hasLineBreak }: CsvRecord): string | undefined {
    const { names, delimiter } = this.header;
    const advice = `quote a cell that holds ${JSON.stringify(delimiter)}`;
    const stray = cells.findIndex((cell, index) => cell.trim() !== '' && !names[index]?.trim());
    if (stray >= 0) return `cell ${stray + 1} has no header; ${advice}`;
    if (cells.length > Math.max(names.length, this.usualWidth))
      return `the row has ${cells.length} cells, which is more than the others; ${advice}`;
    const isSuspect = !hasLineBreak || this.followsFlaw || cells.length <= this.loneWidth;
    if (cells.length < this.width && isSuspect)
      return `the row has ${cells.length} of the header's ${this.width} cells`;
    const [label = '', ...others] = cells.slice(this.loneWidth - 1).filter((cell) => cell.trim() !== '');
    const isTotal = TOTAL.test(label.trim()) && others.every((cell) => /^[\d\s.,%$€£-]+( \w+)?$/.test(cell));
    return isTotal ? 'the row is a total; if it is a user, give it as JSON Lines' : undefined;
  }
}
