import type { SpaceApi } from '../../src/tarantool/index.js';

export const BOOKS_FORMAT = `local books = box.schema.space.create('books', {format = {
    {'id', 'unsigned'}, {'bucket_id', 'unsigned', is_nullable = true}, {'title', 'string'}, {'author', 'string'},
    {'year', 'unsigned'}, {'details', 'map', is_nullable = true}}})
  books:create_index('primary')
  books:create_index('bucket_id', {parts = {'bucket_id'}, unique = false})
  books:create_index('author_year', {parts = {'author', 'year'}, unique = false})`;

export const book = (id: number) => ({
  id,
  title: `Book ${id}`,
  author: id % 2 ? 'Odd' : 'Even',
  year: 2000 + id,
});

/** What a space on one node and a space behind crud must do alike. */
export function describeSpaceContract(emptySpace: () => Promise<SpaceApi<any>>) {
  describe('the space API', () => {
    let books: SpaceApi<any>;
    beforeEach(async () => {
      books = await emptySpace();
      for (let id = 1; id <= 6; id++)
        expect(await books.insert(book(id))).toMatchObject({ ...book(id), details: null });
    });

    test('get, replace and delete', async () => {
      await expect(books.insert(book(1))).rejects.toMatchObject({
        outcome: 'refused',
        message: expect.stringMatching(/Duplicate key/),
      });
      await books.replace({ ...book(1), details: { pages: 10 } });
      for (const key of [1, [1], { id: 1 }])
        expect(await books.get(key)).toMatchObject({ id: 1, details: { pages: 10 } });
      expect(await books.delete(1)).toMatchObject(book(1));
      expect([await books.get(1), await books.delete(1), await books.update(1, [['+', 'year', 1]])]).toEqual(
        Array(3).fill(undefined),
      );
    });

    test.each<[unknown, object, number[]]>([
      [undefined, {}, [1, 2, 3, 4, 5, 6]],
      [undefined, { limit: 2, offset: 3 }, [4, 5]],
      [4, {}, [4]],
      [4, { iterator: 'GT' }, [5, 6]],
      [4, { iterator: 'GE' }, [4, 5, 6]],
      [4, { iterator: 'LT' }, [3, 2, 1]],
      [4, { iterator: 'LE', limit: 2 }, [4, 3]],
      ['Odd', { index: 'author_year' }, [1, 3, 5]],
      [{ year: 2004, author: 'Even' }, { index: 'author_year' }, [4]],
    ])('select(%j, %j)', async (key, options, ids) => {
      expect((await books.select(key, options)).map(({ id }) => id)).toEqual(ids);
    });

    test.each<[any, object]>([
      [['=', 'title', 'New'], { title: 'New' }],
      [['+', 'year', 5], { year: 2007 }],
      [['-', 'year', 5], { year: 1997 }],
      [['&', 'year', 0xff], { year: 2002 & 0xff }],
      [['|', 'year', 1], { year: 2003 }],
      [['^', 'year', 2], { year: 2000 }],
      [[':', 'title', 1, 4, 'Volume'], { title: 'Volume 2' }],
    ])('update with %j', async (operation, changed) => {
      expect(await books.update(2, [operation])).toMatchObject({ ...book(2), ...changed });
    });

    test('upsert inserts, and then updates', async () => {
      for (const year of [2007, 2008]) {
        await books.upsert(book(7), [['+', 'year', 1]]);
        expect(await books.get(7)).toMatchObject({ year });
      }
    });

    test('a wrong name is refused, with the right ones', async () => {
      await expect(books.insert({ ...book(8), titel: 'x' })).rejects.toThrow(
        /no field "titel"; it has: id, bucket_id, title/,
      );
      await expect(books.select(1, { index: 'isbn' })).rejects.toThrow(/no index "isbn"/);
      await expect(books.select({ year: 1 }, { index: 'author_year' })).rejects.toThrow(
        /fields author, year/,
      );
    });

    test('get never takes part of a key for the whole', async () => {
      for (let id = 2; id <= 6; id++) await books.delete(id);
      for (const key of [undefined, [], {}, [undefined]])
        await expect(books.get(key)).rejects.toThrow(/whole key/);
      await expect(books.get('Odd', { index: 'author_year' })).rejects.toThrow(/has 2 parts/);
      await books.insert({ ...book(1), id: 9 });
      await expect(books.get(['Odd', 2001], { index: 'author_year' })).rejects.toThrow(/More than one/);
    });
  });
}
