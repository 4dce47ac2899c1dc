import { Key } from '../protocol/constants.js';
import type { Reply } from '../protocol/reply.js';
import type { AnyRow } from '../space/space-api.js';
import { rowOf } from '../space/space-format.js';

const ColumnKey = {
  name: 0,
  type: 1,
  collation: 2,
  isNullable: 3,
  isAutoincrement: 4,
  expression: 5,
} as const;
const InfoKey = { rowCount: 0, generatedKeys: 1 } as const;

/** All but the name and the type come only when the session setting `sql_full_metadata` is on. */
export interface SqlColumn {
  name: string;
  type: string;
  collation?: string;
  isNullable?: boolean;
  isAutoincrement?: boolean;
  expression?: string | null;
}

export interface SqlResult<Row = AnyRow> {
  columns: SqlColumn[];
  rows: Row[];
  /** The same rows by position, which tells apart two columns of one name. */
  tuples: unknown[][];
  /** The rows that a query returned, or that another statement changed. */
  rowCount: number;
  generatedKeys: (number | bigint)[];
}

export function columnsOf({ body }: Reply, key: number): SqlColumn[] {
  return ((body?.get(key) ?? []) as Map<number, unknown>[]).map((column) => {
    const present = Object.entries(ColumnKey).filter(([, number]) => column.has(number));
    return Object.fromEntries(
      present.map(([name, number]) => [name, column.get(number)]),
    ) as unknown as SqlColumn;
  });
}

export function resultOf<Row>(reply: Reply): SqlResult<Row> {
  const columns = columnsOf(reply, Key.metadata);
  const tuples = reply.data as unknown[][];
  const info = reply.body?.get(Key.sqlInfo) as Map<number, unknown> | undefined;
  return {
    columns,
    rows: tuples.map((tuple) => rowOf(columns, tuple) as Row),
    tuples,
    rowCount: (info?.get(InfoKey.rowCount) ?? tuples.length) as number,
    generatedKeys: (info?.get(InfoKey.generatedKeys) ?? []) as number[],
  };
}
