import { Cell, type Entry, flawed } from './entry.js';
import { reasonComment } from './ldif.js';
import { DAMAGED, lengthOf, type Line } from './lines.js';
import { MAX_ROW_LENGTH, TOO_LONG } from './row.js';

export const HTPASSWD_NAMES = ['htpasswd user', 'htpasswd hash'] as const;
const WITH_HASH = /^[^:,;\t"{[]+:(\$\w+\$|\{\w+\}|[./A-Za-z\d]{13}\s*$)/;

const hasContent = ({ text }: Line): boolean => text === '' || !/^\s*(#|$)/.test(text);

export function isHtpasswd(head: Line[]): boolean {
  const lines = head.filter(hasContent);
  return lines.filter(({ text }) => WITH_HASH.test(text)).length > lines.length / 2;
}

export function htpasswdEntries(lines: Line[]): Entry[] {
  return lines.filter(hasContent).map((line) => {
    const { number, text, isDamaged } = line;
    const [login = '', hash] = text.trim().split(':');
    const cells = (): Cell[] => [new Cell(HTPASSWD_NAMES[0], login), new Cell(HTPASSWD_NAMES[1], hash ?? '')];
    const flaw =
      (lengthOf(line) > MAX_ROW_LENGTH && TOO_LONG) ||
      (isDamaged && DAMAGED) ||
      (hash === undefined && 'the line is not login:hash');
    return {
      line: number,
      length: lengthOf(line),
      cells: flaw ? flawed(flaw) : cells,
      withReason: (reason) => `${reasonComment(reason)}${text.trim()}\n`,
    };
  });
}
