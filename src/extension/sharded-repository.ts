import { UsageError } from '../tarantool/index.js';
import type { CallTarget, ExtensionClient } from './client.js';
import { isNoSuchUser } from './error.js';

const DEFAULT_PAGE_SIZE = 100;

interface SpaceDescription {
  owner: 'user' | 'nobody';
  key?: string;
  primary: string;
  /** Under a collation a part is not exact: an equal key may lie in another bucket. */
  indexes: NodeJS.Dict<{ field: string; is_exact: boolean }[]>;
}

/** The first parts of an index's key, by their fields; or the value of its first part alone. */
export type KeyOf<Row> = Partial<Row> | string | number | bigint | boolean;

export interface PageRequest {
  /** At most 1,000. The default is 100. */
  limit?: number;
  /** The `nextCursor` of the page before. */
  cursor?: string;
  descending?: boolean;
}

/** It may have fewer items than the limit, even none. Only a `nextCursor` of null means the end. */
export interface Page<Row> {
  items: Row[];
  nextCursor: string | null;
}

const isByFields = (key: unknown): key is Record<string, unknown> =>
  typeof key === 'object' && key !== null && Object.getPrototypeOf(key) === Object.prototype;

/** The rows of one of the extension's spaces. A key with the user, or with the space's own key, needs only one shard. */
export class ShardedRepository<Row extends object> {
  private description: SpaceDescription | undefined;

  constructor(
    private readonly client: ExtensionClient,
    readonly space: string,
  ) {}

  async findById(id: KeyOf<Row>): Promise<Row | undefined> {
    const { primary, indexes } = await this.describe();
    if ((await this.partsOf(primary, id)).length !== indexes[primary]?.length)
      throw new UsageError(
        `An id of ${this.space} has ${String(indexes[primary]?.map(({ field }) => field).join(', '))}`,
      );
    const [row, another] = await this.findBy(primary, id);
    if (another) throw new UsageError(`Two shards have a row of ${this.space} with this id; use findBy`);
    return row;
  }

  /** Every row with this key, in the order of the index. */
  async findBy(index: string, key: KeyOf<Row>): Promise<Row[]> {
    const rows: Row[] = [];
    for await (const row of this.streamBy(index, key)) rows.push(row);
    return rows;
  }

  /** The same, one page in memory at a time. With the key `{}`, all rows. */
  async *streamBy(index: string, key: KeyOf<Row>, request: PageRequest = {}): AsyncGenerator<Row, void> {
    for (let { cursor } = request; ;) {
      const { items, nextCursor } = await this.pageBy(index, key, { limit: 1000, ...request, cursor });
      yield* items;
      if (nextCursor === null) return;
      cursor = nextCursor;
    }
  }

  /** Of all rows, in the order of the primary key. */
  async page(request?: PageRequest): Promise<Page<Row>> {
    return this.pageBy((await this.describe()).primary, {}, request);
  }

  async pageBy(index: string, key: KeyOf<Row>, request: PageRequest = {}): Promise<Page<Row>> {
    const { limit = DEFAULT_PAGE_SIZE, cursor, descending } = request;
    const parts = await this.partsOf(index, key);
    const query = {
      space: this.space,
      index,
      key: parts.map(({ value }) => value),
      limit,
      cursor,
      is_descending: descending,
    };
    const target = await this.targetIn(
      Object.fromEntries(parts.filter(({ is_exact }) => is_exact).map(({ field, value }) => [field, value])),
    );
    const ask = async (bucket_id?: number): Promise<Page<Row>> => {
      const user = target && 'user' in target ? target.user : undefined;
      const page = await this.client.askRouter<{ rows: Row[]; cursor?: string }>('burrow_find_page', {
        ...query,
        bucket_id,
        user,
      });
      return { items: page.rows, nextCursor: page.cursor ?? null };
    };
    if (target === undefined) return ask();
    return this.client.inBucketOf(target, ask).catch((error: unknown) => {
      if (isNoSuchUser(error)) return { items: [], nextCursor: null };
      throw error;
    });
  }

  /** Adds the row, or replaces the one with its primary key. */
  save(row: Row): Promise<Row> {
    return this.put(row, false);
  }

  /** Refuses with `duplicate_key` where `save` would replace. */
  insert(row: Row): Promise<Row> {
    return this.put(row, true);
  }

  /** False if there was no such row. */
  async deleteById(id: KeyOf<Row>): Promise<boolean> {
    const row = await this.findById(id);
    return row !== undefined && this.delete(row);
  }

  async delete(row: Row): Promise<boolean> {
    const { primary, indexes } = await this.describe();
    const key = indexes[primary]?.map(({ field }) => (row as Record<string, unknown>)[field]);
    return this.client
      .call<boolean>('burrow_delete', { space: this.space, key }, await this.targetOf(row))
      .catch((error: unknown) => {
        if (isNoSuchUser(error)) return false;
        throw error;
      });
  }

  private async put(row: Row, is_new: boolean): Promise<Row> {
    return this.client.call(
      'burrow_save',
      { space: this.space, row: { ...row }, is_new },
      await this.targetOf(row),
    );
  }

  private async targetOf(row: Row): Promise<CallTarget> {
    const target = await this.targetIn(row as Record<string, unknown>);
    if (target !== undefined) return target;
    throw new UsageError(`A row of ${this.space} needs its ${(await this.describe()).key ?? 'user'}`);
  }

  private async targetIn(fields: Record<string, unknown>): Promise<CallTarget | undefined> {
    const { key } = await this.describe();
    const value = fields[key ?? 'user'];
    if (key === undefined) return typeof value === 'string' ? { user: value } : undefined;
    return typeof value === 'string' || typeof value === 'number' || typeof value === 'bigint'
      ? { key: value }
      : undefined;
  }

  /** A field that is left out or undefined would widen the search, so it is refused. */
  private async partsOf(
    index: string,
    key: KeyOf<Row>,
  ): Promise<{ field: string; is_exact: boolean; value: unknown }[]> {
    // A migration may have added it.
    if (this.description?.indexes[index] === undefined) this.description = undefined;
    const parts = (await this.describe()).indexes[index];
    if (parts === undefined) throw new UsageError(`${this.space} has no index ${index}`);
    const fields: Record<string, unknown> = isByFields(key) ? key : { [String(parts[0]?.field)]: key };
    const given = parts
      .slice(0, Object.keys(fields).length)
      .map((part) => ({ ...part, value: fields[part.field] }));
    if (given.length < Object.keys(fields).length || given.some(({ value }) => value === undefined))
      throw new UsageError(
        `A key of ${this.space}.${index} has ${parts.map(({ field }) => field).join(', ')}, or the first of those`,
      );
    return given;
  }

  private async describe(): Promise<SpaceDescription> {
    return (this.description ??= await this.client.askRouter<SpaceDescription>(
      'burrow_describe_space',
      this.space,
    ));
  }
}
