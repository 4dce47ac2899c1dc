import { type Client, Decimal, ErrorCode, type IteratorType, Uuid } from '../../src/tarantool/index.js';
import { times } from '../support/scratch.js';
import { BOOKS_FORMAT, describeSpaceContract } from '../support/space-contract.js';
import { connectForTest, Tarantool } from '../support/tarantool.js';

let server: Tarantool;
let client: Client;
beforeAll(async () => {
  server = await Tarantool.start();
  client = await server.connect();
  await client.eval(BOOKS_FORMAT);
});

describeSpaceContract(async () => {
  await client.eval('box.space.books:truncate()');
  return client.space('books');
});

describe('the iterators', () => {
  beforeAll(() =>
    client.eval(`local space = box.schema.space.create('shapes', {format = {{'id', 'unsigned'}, {'bits', 'unsigned'}, {'box', 'array'}}})
      space:create_index('primary')
      space:create_index('bits', {type = 'BITSET', unique = false, parts = {'bits'}})
      space:create_index('box', {type = 'RTREE', unique = false, parts = {'box'}})
      for id = 1, 3 do space:insert({id, id, {id * 10, 0, id * 10 + 5, 5}}) end`),
  );

  test.each<[IteratorType, string, unknown, number[]]>([
    ['ALL', 'primary', undefined, [1, 2, 3]],
    ['REQ', 'primary', [], [3, 2, 1]],
    ['BITS_ALL_SET', 'bits', 3, [3]],
    ['BITS_ANY_SET', 'bits', 2, [2, 3]],
    ['BITS_ALL_NOT_SET', 'bits', 1, [2]],
    ['OVERLAPS', 'box', [14, 0, 21, 1], [1, 2]],
    ['NEIGHBOR', 'box', [29, 0], [3, 2, 1]],
  ])('%s', async (iterator, index, key, ids) => {
    expect((await client.space('shapes').select(key, { index, iterator })).map(({ id }) => id)).toEqual(ids);
  });
});

test('fields go by position and by path too, and past the format', async () => {
  const books = client.space('books');
  await books.replace([9, 1, 'Title', 'Author', 2000, { tags: ['a'] }, 'extra']);
  const operations = [
    ['=', 'details.tags[1]', 'b'],
    ['!', 7, 'inserted'],
    ['=', -1, 'last'],
    ['!', -1, 'gone'],
    ['#', 9, 1],
  ] as const;
  expect(await books.update(9, operations)).toMatchObject({
    details: { tags: ['b'] },
    7: 'inserted',
    8: 'last',
  });
  await expect(books.insert({ ...(await books.get(9)) })).rejects.toMatchObject({
    errorCode: ErrorCode.duplicateKey,
  });
});

test('plain values suit double, decimal and uuid fields, and a unique index can address a change', async () => {
  await client.eval(`local space = box.schema.space.create('typed', {format = {{'id', 'unsigned'}, {'uuid', 'uuid'}, {'weight', 'double'}, {'price', 'decimal'}}})
    space:create_index('primary') space:create_index('uuid', {parts = {'uuid'}})`);
  const [typed, uuid] = [client.space('typed'), crypto.randomUUID()];
  await typed.insert({ id: 1, uuid, weight: 2, price: '1.10' });
  const changed = { id: 1, uuid: new Uuid(uuid), weight: 3, price: new Decimal('1.30') };
  expect(
    await typed.update(
      uuid,
      [
        ['=', 'weight', 3],
        ['+', 'price', '0.2'],
      ],
      { index: 'uuid' },
    ),
  ).toEqual(changed);
  expect(await typed.delete({ uuid }, { index: 'uuid' })).toEqual(changed);

  await client.eval(
    `box.space.typed.index.uuid:drop() box.space.typed:format({{'id', 'unsigned'}, {'uuid', 'string'}})`,
  );
  expect(await typed.insert({ id: 2, uuid: 'text' })).toEqual({ id: 2, uuid: 'text' });
});

test("the schema reloads when the server's changes", async () => {
  const space = client.space('changing');
  await expect(space.select()).rejects.toThrow(/no space "changing"/);
  const recreate = (format: string) =>
    client.eval(`if box.space.changing then box.space.changing:drop() end
      box.schema.space.create('filler' .. math.random(1e9))
      box.schema.space.create('changing', {format = ${format}}):create_index('primary')`);
  await recreate(`{{'id', 'unsigned'}, {'a', 'string'}, {'b', 'string'}}`);
  await space.insert({ id: 1, a: 'a', b: 'b' });

  await recreate(`{{'id', 'unsigned'}, {'b', 'string'}, {'a', 'string'}}`);
  await times(20, (id) => space.insert({ id, a: 'a', b: 'b' }));
  expect(await client.eval('return box.space.changing:get(1), box.space.changing:len()')).toEqual([
    [1, 'b', 'a'],
    20,
  ]);

  await client.eval(`box.space.changing:create_index('by_a', {parts = {'a'}, unique = false})`);
  expect(await space.select('a', { index: 'by_a' })).toHaveLength(20);
});

test('nodes that number a space differently each get their own id', async () => {
  const other = await Tarantool.start();
  await (await other.connect()).eval(`box.schema.space.create('first') ${BOOKS_FORMAT}`);
  const both = await connectForTest({ nodes: [server.uri, other.uri] });
  while (both.nodes.some(({ isConnected }) => !isConnected)) await both.ping();
  for (let id = 100; id < 104; id++)
    await both.space('books').insert({ id, bucket_id: 1, title: 'T', author: 'A', year: 1 });
  const counts = await times(2, () => both.eval('return box.space.books:count(100, {iterator = "GE"})'));
  expect(counts).toEqual([[2], [2]]);
});

test('system spaces work too', async () => {
  expect(await client.space('_vuser').get('app', { index: 'name' })).toMatchObject({
    name: 'app',
    type: 'user',
  });
});
