// Cuts JSON of any size into the items of its lists, as text, so that no long number loses a digit.

import { CommandError } from '../../../platform/common/failures.js';

const MAX_VALUE_LENGTH = 64 * 1024 * 1024;
const STRING = String.raw`"[^"\\\r\n]*(?:\\.[^"\\\r\n]*)*"`;
const SCALAR = new RegExp(String.raw`${STRING}|[^\s"{}[\],:]+(?=[\s,:\]}])`, 'y');
// Bounded, as each repeat takes room on the stack.
const UP_TO_A_BRACKET = new RegExp(String.raw`(?:[^"{}[\]]+|${STRING}){0,1000}`, 'y');
const BETWEEN_VALUES = /[\s,:\uFEFF]*/y;

export interface Piece {
  line: number;
  text: string;
  /** The member that it is, or in whose list it stands. */
  name?: string;
  isItem: boolean;
}

interface Level {
  isObject: boolean;
  name?: string;
}

export class JsonScanner {
  private text = '';
  private at = 0;
  private line = 1;
  private lengthForNextTry = 0;
  private readonly levels: Level[] = [];

  /** @param opensObjects Whether the outermost objects hold the lists, and are not items themselves. */
  constructor(private readonly opensObjects: boolean) {}

  /** What is left over, if the text ended too soon. */
  get unfinished(): Piece | undefined {
    const text = this.text.slice(this.at).replaceAll('\x1a', '');
    return this.levels.length > 0 || text.trim() ? { line: this.line, text, isItem: true } : undefined;
  }

  *read(chunk: string, isLast = false): Generator<Piece> {
    [this.text, this.at] = [this.text.slice(this.at) + chunk, 0];
    // Scanning a long value again after every chunk would take quadratic time.
    if (!isLast && this.text.length < this.lengthForNextTry) return;
    this.skipTo(this.endOf(BETWEEN_VALUES, 0));
    while (this.at < this.text.length) {
      const isBracket = this.stepInOrOut();
      const end = isBracket ? this.at + 1 : this.endOfValue();
      if (end === undefined) break;
      const piece = isBracket ? undefined : this.take(end);
      this.skipTo(this.endOf(BETWEEN_VALUES, end));
      if (piece) yield piece;
    }
    this.lengthForNextTry = 2 * (this.text.length - this.at);
    if (this.text.length - this.at > MAX_VALUE_LENGTH) throw this.broken('a value has no end within 64 MB');
  }

  private stepInOrOut(): boolean {
    const sign = this.text[this.at];
    const level = this.levels.at(-1);
    if (sign === '}' || sign === ']') {
      if (this.levels.pop()?.isObject !== (sign === '}')) throw this.broken(`${sign} closes nothing`);
      const outer = this.levels.at(-1);
      if (outer?.isObject) outer.name = undefined;
    } else if (sign === '[' && level?.isObject !== false) {
      this.levels.push({ isObject: false, name: level?.name });
    } else if (sign === '{' && this.opensObjects && !this.levels.some(({ isObject }) => isObject)) {
      this.levels.push({ isObject: true });
    } else return false;
    return true;
  }

  private take(end: number): Piece | undefined {
    const level = this.levels.at(-1);
    const text = this.text.slice(this.at, end);
    const piece = { line: this.line, text, name: level?.name, isItem: level?.isObject !== true };
    if (!level?.isObject) return piece;
    level.name = level.name === undefined ? text.slice(1, -1) : undefined;
    return level.name === undefined ? piece : undefined;
  }

  /** Nothing, if more text is needed. */
  private endOfValue(): number | undefined {
    const { text } = this;
    if (!'{['.includes(text.charAt(this.at))) return this.endOf(SCALAR, this.at) || this.stuckAt(this.at);
    for (let [at, depth] = [this.at, 0]; at < text.length;) {
      const sign = text[at];
      if (sign === '{' || sign === '[') depth++;
      else if (sign === '}' || sign === ']') depth--;
      else {
        const end = this.endOf(UP_TO_A_BRACKET, at);
        if (end === at) return this.stuckAt(at);
        at = end - 1;
      }
      at++;
      if (depth === 0) return at;
    }
    return undefined;
  }

  /** More text may yet close the quote, unless a line has ended. */
  private stuckAt(at: number): number | undefined {
    if (!/[\r\n]/.test(this.text.slice(at).trimEnd())) return undefined;
    this.skipTo(at);
    throw this.broken('a quote is not closed');
  }

  private endOf(pattern: RegExp, start: number): number {
    pattern.lastIndex = start;
    pattern.test(this.text);
    return pattern.lastIndex;
  }

  private skipTo(end: number): void {
    const skipped = this.text.slice(this.at, end);
    for (let at = skipped.indexOf('\n'); at >= 0; at = skipped.indexOf('\n', at + 1)) this.line++;
    this.at = end;
  }

  private broken(reason: string): CommandError {
    return new CommandError(`The JSON is broken on line ${this.line}: ${reason}`);
  }
}
