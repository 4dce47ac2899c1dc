import { UsageError } from '../errors.js';
import { asNotSent, type Dispatcher } from '../net/dispatcher.js';
import type { RequestOptions } from '../retry.js';
import type {
  AnyRow,
  Input,
  IteratorType,
  Key,
  SelectOptions,
  SpaceApi,
  UpdateOperation,
} from '../space/space-api.js';
import { type Field, rowOf, SpaceFormat, FormatMismatchError } from '../space/space-format.js';
import { checkedCount } from '../space/space.js';
import { callCrud } from './crud-call.js';

const DEFAULT_PAGE_SIZE = 100;
// The router gives up a little before the client does, so that its reason arrives.
const ROUTER_SHARE_OF_TIMEOUT = 0.9;

type Comparison = '==' | '<' | '<=' | '>' | '>=';
const COMPARISONS: Partial<Record<IteratorType, Comparison>> = {
  EQ: '==',
  LT: '<',
  LE: '<=',
  GT: '>',
  GE: '>=',
  ALL: '>=',
};

/** The first condition on an index also sets the order: descending for `<` and `<=`. */
export type Condition = readonly [operator: Comparison, fieldOrIndex: string, value: unknown];

export interface CrudOptions extends RequestOptions {
  /** Passed to the rock as they are: `bucket_id`, `mode`, `prefer_replica` and so on. */
  crud?: Record<string, unknown>;
}

export interface FindOptions<Row> extends CrudOptions {
  limit?: number;
  /** The last row of the page before. */
  after?: Row;
}

type Operations<Row> = readonly UpdateOperation<Row>[];

interface CrudIndex {
  id: number;
  name: string;
  parts: { fieldno: number; type: string }[];
}

interface CrudSchema {
  format: Field[];
  /** By id from 0, which Lua sends as a map. */
  indexes: Map<number, CrudIndex>;
}

/** A space sharded over a cluster, through routers that run the crud rock. */
export class CrudSpace<Row extends object = AnyRow> implements SpaceApi<Row> {
  private format: SpaceFormat | undefined;

  constructor(
    private readonly dispatcher: Dispatcher,
    readonly name: string,
    private readonly defaultTimeoutMs: number,
  ) {}

  async get(key: Key, options?: CrudOptions & { index?: string }): Promise<Row | undefined> {
    if (options?.index === undefined)
      return (await this.rows('get', options, (format) => [primaryKey(format, key)]))[0];
    const conditionsOf = (format: SpaceFormat): unknown[] => [
      [['==', options.index, format.wholeKeyOf(key, format.index(options.index))]],
    ];
    const [row, another] = await this.rows('select', options, conditionsOf, () => ({ first: 2 }));
    if (another) throw new UsageError(`More than one row of ${this.name} has this key; use select`);
    return row;
  }

  async select(key?: Key, options: SelectOptions & CrudOptions = {}): Promise<Row[]> {
    const { iterator = 'EQ', limit, offset = 0 } = options;
    const comparison = key === undefined && iterator === 'EQ' ? '>=' : COMPARISONS[iterator];
    if (comparison === undefined)
      throw new UsageError(`crud has only the iterators ${Object.keys(COMPARISONS).join(', ')}`);
    const skipped = checkedCount('offset', offset);
    const first = limit === undefined ? undefined : checkedCount('limit', limit) + skipped;
    const conditionsOf = (format: SpaceFormat): unknown[] => {
      const index = format.index(options.index);
      return [[[comparison, index.name, format.keyOf(key, index)]]];
    };
    return (await this.rows('select', options, conditionsOf, () => ({ first }))).slice(skipped);
  }

  /** The rows that meet every condition, merged from all shards in the order of one index. */
  find(conditions: readonly Condition[], options: FindOptions<Row> = {}): Promise<Row[]> {
    const { limit, after } = options;
    return this.rows(
      'select',
      options,
      (format) => [conditionsFor(format, conditions)],
      (format) => ({
        first: limit === undefined ? undefined : checkedCount('limit', limit),
        after: after && format.tupleOf(after),
      }),
    );
  }

  /** Walks through all that `find` would give, `limit` rows at a time. */
  async *pages(conditions: readonly Condition[], options: FindOptions<Row> = {}): AsyncGenerator<Row[]> {
    const { limit = DEFAULT_PAGE_SIZE } = options;
    for (let { after } = options; ;) {
      const page = await this.find(conditions, { ...options, limit, after });
      if (page.length === 0) return;
      after = page.at(-1);
      const isLast = page.length < limit;
      yield page;
      if (isLast) return;
    }
  }

  count(conditions: readonly Condition[] = [], options?: CrudOptions): Promise<number> {
    return this.call('count', options, (format) => [conditionsFor(format, conditions)]);
  }

  async insert(row: Input<Row>, options?: CrudOptions): Promise<Row> {
    return (await this.rows('insert', options, (format) => [fullTuple(format, row)]))[0] as Row;
  }

  async replace(row: Input<Row>, options?: CrudOptions): Promise<Row> {
    return (await this.rows('replace', options, (format) => [fullTuple(format, row)]))[0] as Row;
  }

  async update(key: Key, operations: Operations<Row>, options?: CrudOptions): Promise<Row | undefined> {
    const [row] = await this.rows('update', options, (format) => [
      primaryKey(format, key),
      format.operationsOf(operations),
    ]);
    return row;
  }

  async upsert(row: Input<Row>, operations: Operations<Row>, options?: CrudOptions): Promise<void> {
    await this.call('upsert', options, (format) => [fullTuple(format, row), format.operationsOf(operations)]);
  }

  async delete(key: Key, options?: CrudOptions): Promise<Row | undefined> {
    return (await this.rows('delete', options, (format) => [primaryKey(format, key)]))[0];
  }

  async truncate(options?: CrudOptions): Promise<void> {
    await this.call('truncate', options, () => []);
  }

  private async rows(...call: Parameters<CrudSpace['call']>): Promise<Row[]> {
    const { metadata, rows } = await this.call<{ metadata: Field[]; rows: unknown[][] }>(...call);
    // crud has no schema version; the names in its replies are the only sign of a change.
    const known = this.format?.fields ?? [];
    if (metadata.length !== known.length || metadata.some(({ name }, at) => name !== known[at]?.name))
      this.format = undefined;
    return rows.map((tuple) => rowOf(metadata, tuple) as Row);
  }

  private async call<Result>(
    name: string,
    options: CrudOptions | undefined,
    argumentsOf: (format: SpaceFormat) => unknown[],
    ownOptionsOf: (format: SpaceFormat) => object = () => ({}),
  ): Promise<Result> {
    const timeout = ((options?.timeoutMs ?? this.defaultTimeoutMs) / 1000) * ROUTER_SHARE_OF_TIMEOUT;
    const build = (format: SpaceFormat): unknown[] => [
      this.name,
      ...argumentsOf(format),
      { timeout, ...ownOptionsOf(format), ...options?.crud },
    ];
    let args: unknown[] | undefined;
    try {
      args = this.format && build(this.format);
    } catch (error) {
      if (!(error instanceof FormatMismatchError)) throw error;
    }
    return callCrud(this.dispatcher, name, args ?? build(await this.loadFormat(options)), options);
  }

  private async loadFormat(options: RequestOptions | undefined): Promise<SpaceFormat> {
    const schema = await callCrud<CrudSchema>(this.dispatcher, 'schema', [this.name], {
      ...options,
      idempotent: true,
    }).catch(asNotSent);
    const indexes = Array.from(schema.indexes.values(), ({ id, name, parts }) => ({
      id,
      name,
      parts: parts.map(({ fieldno, type }) => ({ field: fieldno - 1, type })),
    }));
    return (this.format = new SpaceFormat(this.name, schema.format, indexes));
  }
}

function primaryKey(format: SpaceFormat, key: Key): unknown[] {
  return format.wholeKeyOf(key, format.index(undefined));
}

/** With a place for every field, since crud fills in `bucket_id` wherever that stands. */
function fullTuple(format: SpaceFormat, row: object): unknown[] {
  const tuple = format.tupleOf(row);
  return Array.from(
    { length: Math.max(tuple.length, format.fields.length) },
    (_, position) => tuple[position],
  );
}

function conditionsFor(format: SpaceFormat, conditions: readonly Condition[]): unknown[] {
  return conditions.map(([operator, name, value]) => {
    const index = format.findIndex(name);
    if (index) return [operator, name, format.keyOf(value, index)];
    return [operator, name, /[.[]/.test(name) ? value : format.fieldValueOf(name, value)];
  });
}
