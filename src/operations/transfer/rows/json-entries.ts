import { messageOf } from '../../../platform/common/failures.js';
import { Cell, type Entry } from './entry.js';
import { DAMAGED, lengthOf, type Line } from './lines.js';
import { MAX_ROW_LENGTH, REASON_COLUMN, TOO_LONG } from './row.js';

const EARLIER_REASON = new RegExp(`^\\s*\\{(?:"${REASON_COLUMN}":"(?:[^"\\\\]|\\\\.)*",?)?\\s*`);

/** As text, so that the rest stays as it was even if it is not valid JSON. */
function withReason(text: string, reason: string): string {
  const start = EARLIER_REASON.exec(text)?.[0];
  if (start === undefined && text !== '') return `${text.trimEnd()}\n`;
  const rest = text.slice(start?.length).trimEnd() || '}';
  return `{"${REASON_COLUMN}":${JSON.stringify(reason)}${rest.startsWith('}') ? '' : ','}${rest}\n`;
}

export function jsonEntry(line: Line, scope?: string): Entry {
  const { number, text, isDamaged } = line;
  return {
    line: number,
    length: lengthOf(line),
    scope,
    withReason: (reason) => withReason(text.replace(/[\r\n]\s*/g, ''), reason),
    cells() {
      if (text === '' || text.length > MAX_ROW_LENGTH) throw new Error(TOO_LONG);
      if (isDamaged) throw new Error(DAMAGED);
      try {
        return new Cell('', text).members();
      } catch (cause) {
        throw new Error(`the row ${messageOf(cause)}`, { cause });
      }
    },
  };
}
