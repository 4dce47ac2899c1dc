import { joinJsonObject, splitJsonList, splitJsonObject } from '../../../../platform/common/json-text.js';
import { Cell } from '../../rows/entry.js';
import { isSecretName, isSecretValue } from './suspects.js';

// A profile has fewer levels, and is refused for more.
const MAX_DEPTH = 20;

/** `keep` takes it whole, and `look` goes on into it. A cell is named by its path, without the places in lists. */
export type CellFilter = (cell: Cell) => 'drop' | 'keep' | 'look';

function structureIn(cell: Cell): string | undefined {
  if (cell.isStructure) return cell.json;
  const { text } = cell;
  try {
    return /^\s*[[{]/.test(text) ? splitJsonObject(`{"":${text}}`).get('') : undefined;
  } catch {
    return undefined;
  }
}

/** The cell's JSON without what the filter drops, at any depth. It also looks into JSON that is written as text. */
export function filterJson(cell: Cell, filter: CellFilter, depth = 0): string | undefined {
  const verdict = filter(cell);
  if (verdict === 'drop') return undefined;
  const json = verdict === 'look' && depth < MAX_DEPTH ? structureIn(cell) : undefined;
  if (json === undefined) return cell.json;
  const inner = (name: string, value: string): string | undefined =>
    filterJson(new Cell(name, value, true), filter, depth + 1);
  const filtered = json.startsWith('[')
    ? `[${splitJsonList(json)
        .flatMap((item) => inner(cell.name, item) ?? [])
        .join()}]`
    : joinJsonObject(
        [...splitJsonObject(json)].flatMap(([name, value]): [string, string][] => {
          const kept = inner(`${cell.name}.${name}`, value);
          return kept === undefined ? [] : [[name, kept]];
        }),
      );
  if (filtered === json) return cell.json;
  return cell.isStructure ? filtered : JSON.stringify(filtered);
}

/** The cell itself, or the first at any depth inside it, that passes the test. */
export function findWithin(cell: Cell, test: (inner: Cell) => boolean): Cell | undefined {
  let found: Cell | undefined;
  filterJson(cell, (inner) => {
    if (test(inner)) found ??= inner;
    return found ? 'keep' : 'look';
  });
  return found;
}

/** By its name or by its looks. A flag or an empty value gives nothing away. */
export function isSecret(cell: Cell, isNameSettled = false): boolean {
  const { name, text } = cell;
  if (/^(|true|false|\{\}|\[\])$/.test(text)) return false;
  return (
    (!isNameSettled && isSecretName(name.replace(/.*\./, ''))) ||
    (!cell.isStructure && !/^[[{]"/.test(text) && isSecretValue(name, text))
  );
}
