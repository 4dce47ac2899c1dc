import { ServerError, UsageError } from '../errors.js';
import type { Dispatcher } from '../net/dispatcher.js';
import { ErrorCode, Key as Field, RequestType } from '../protocol/constants.js';
import { frameOf } from '../protocol/requests.js';
import type { RequestOptions } from '../retry.js';
import { toWire } from '../values/encode.js';
import { cachedSchema, loadSchema } from './schema-cache.js';
import {
  type AnyRow,
  type IndexOptions,
  ITERATORS,
  type Input,
  type Key,
  type SelectOptions,
  type SpaceApi,
  type UpdateOperation,
} from './space-api.js';
import { rowOf, type SpaceFormat, FormatMismatchError } from './space-format.js';

const NO_LIMIT = 0xffffffff;
const MAX_SCHEMA_RELOADS = 10;

type Operations<Row> = readonly UpdateOperation<Row>[];

export function checkedCount(name: string, value: number): number {
  if (!Number.isInteger(value) || value < 0)
    throw new UsageError(`${name} must be a whole number, not ${value}`);
  return Math.min(value, NO_LIMIT);
}

function keyFields(
  format: SpaceFormat,
  key: Key,
  options: IndexOptions | undefined,
  isWhole = true,
): unknown[] {
  const index = format.index(options?.index);
  const values = isWhole ? format.wholeKeyOf(key, index) : format.keyOf(key, index);
  return [Field.indexId, index.id, Field.key, toWire(values, 'key')];
}

function tupleOf(format: SpaceFormat, row: object): unknown[] {
  return format
    .tupleOf(row)
    .map((value, position) => toWire(value, `row.${format.fields[position]?.name ?? position + 1}`));
}

function operationsOf<Row>(format: SpaceFormat, operations: Operations<Row>): unknown {
  return toWire(format.operationsOf(operations), 'operations');
}

/** A space on the nodes themselves. Its format is read at first use, and again whenever the server's schema changes. */
export class Space<Row extends object = AnyRow> implements SpaceApi<Row> {
  constructor(
    private readonly dispatcher: Dispatcher,
    readonly name: string,
  ) {}

  async get(key: Key, options?: IndexOptions): Promise<Row | undefined> {
    const [row, another] = await this.run(RequestType.select, options, (format) => [
      ...keyFields(format, key, options),
      Field.limit,
      2,
    ]);
    if (another) throw new UsageError(`More than one row of ${this.name} has this key; use select`);
    return row;
  }

  select(key?: Key, options: SelectOptions = {}): Promise<Row[]> {
    return this.run(RequestType.select, options, (format) => {
      const { iterator = key === undefined ? 'ALL' : 'EQ', limit = NO_LIMIT, offset = 0 } = options;
      if (!ITERATORS.includes(iterator))
        throw new UsageError(`iterator must be one of ${ITERATORS.join(', ')}`);
      return [
        ...keyFields(format, key, options, false),
        ...[Field.iterator, ITERATORS.indexOf(iterator)],
        ...[Field.limit, checkedCount('limit', limit)],
        ...[Field.offset, checkedCount('offset', offset)],
      ];
    });
  }

  async insert(row: Input<Row>, options?: RequestOptions): Promise<Row> {
    return (
      await this.run(RequestType.insert, options, (format) => [Field.tuple, tupleOf(format, row)])
    )[0] as Row;
  }

  async replace(row: Input<Row>, options?: RequestOptions): Promise<Row> {
    return (
      await this.run(RequestType.replace, options, (format) => [Field.tuple, tupleOf(format, row)])
    )[0] as Row;
  }

  async update(key: Key, operations: Operations<Row>, options?: IndexOptions): Promise<Row | undefined> {
    const [row] = await this.run(RequestType.update, options, (format) => [
      ...keyFields(format, key, options),
      ...[Field.indexBase, 1],
      ...[Field.tuple, operationsOf(format, operations)],
    ]);
    return row;
  }

  async upsert(row: Input<Row>, operations: Operations<Row>, options?: RequestOptions): Promise<void> {
    await this.run(RequestType.upsert, options, (format) => [
      ...[Field.tuple, tupleOf(format, row)],
      ...[Field.indexBase, 1],
      ...[Field.operations, operationsOf(format, operations)],
    ]);
  }

  async delete(key: Key, options?: IndexOptions): Promise<Row | undefined> {
    return (await this.run(RequestType.delete, options, (format) => keyFields(format, key, options)))[0];
  }

  private run(
    type: number,
    options: RequestOptions | undefined,
    fieldsOf: (format: SpaceFormat) => unknown[],
  ): Promise<Row[]> {
    return this.dispatcher.withSession(options, async (session) => {
      let cached = cachedSchema(session, this.name);
      for (let reloads = 0; ; reloads++) {
        try {
          const { id, version, format } = cached ?? (await loadSchema(session, this.name));
          const { data } = await session.send(
            frameOf(type, [Field.spaceId, id, ...fieldsOf(format)], version),
          );
          return data.map((tuple) => rowOf(format.fields, tuple as unknown[]) as Row);
        } catch (error) {
          // Neither has carried anything out, so trying again is safe.
          const isOutdated = error instanceof ServerError && error.errorCode === ErrorCode.wrongSchemaVersion;
          const mayBeOutdated = cached !== undefined && error instanceof FormatMismatchError;
          if (!(isOutdated || mayBeOutdated) || reloads === MAX_SCHEMA_RELOADS) throw error;
          cached = undefined;
        }
      }
    });
  }
}
