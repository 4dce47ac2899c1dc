import { randomUUID } from 'node:crypto';
import fc from 'fast-check';
import { missingRocks } from '../../src/operations/launch/cluster/rocks.js';
import { bucketId, connect, ErrorCode } from '../../src/tarantool/index.js';
import { ADMIN_TOKEN } from '../support/api.js';
import { newRequest, storeLoginOf } from '../support/backends.js';
import { CHEAP_HASHES, type Service, startService } from '../support/burrow.js';
import {
  BACK_END,
  backEndOf,
  callAs,
  onBothStoresExtended,
  resultOf,
  WITH_EXTENSION,
} from '../support/extensions.js';
import { times } from '../support/scratch.js';

onBothStoresExtended("a team's back end", (store) => {
  let api: Service;
  let backEnd: Awaited<ReturnType<typeof backEndOf>>;
  beforeAll(async () => {
    api = await store.start();
    backEnd = await backEndOf(api);
  });

  test("reaches nothing of Burrow's", async () => {
    const { connection } = backEnd;
    const denied = { errorCode: ErrorCode.accessDenied };
    const names = [
      'get_user_by_login',
      'call_each',
      'list_users',
      'dump_bucket',
      'burrow_write_extension',
      'LUA',
    ];
    for (const name of [
      ...names,
      'dostring',
      'box.space.users:select',
      'burrow_storage.call',
      'apply_migrations',
    ])
      await expect(connection.call(name, [1, {}])).rejects.toMatchObject(denied);
    await expect(connection.eval('return 1')).rejects.toMatchObject(denied);
    await expect(connection.space('users').select()).rejects.toThrow();
    for (const space of ['users', 'clients', 'scratch', '_user']) {
      await expect(backEnd.repository(space).page()).rejects.toThrow(/no sharded space/);
      const query = { space, index: 'primary', key: [], limit: 1 };
      await expect(backEnd.client.call('burrow_find', query, { key: 1 })).rejects.toThrow(/no sharded space/);
      await expect(backEnd.client.call('burrow_save', { space, row: {} }, { key: 1 })).rejects.toThrow(
        /no sharded space/,
      );
    }
  });

  test('calls a procedure by its name, in the bucket that the router finds, and a repeat writes once', async () => {
    const [{ connection }, user, id] = [backEnd, await api.newUser(), randomUUID()];
    const [bucket] = await connection.call<[number]>('burrow_find_bucket', [user.uuid]);
    const request = { ...newRequest(), user: user.uuid };
    for (let count = 0; count < 2; count++)
      expect(await connection.call('add_points', [bucket, { points: 3 }, request])).toEqual([3]);
    expect(await connection.call('add_pet', [bucket, { id }, request])).toEqual([{ id }]);
    expect(await connection.call('list_pets', [bucket, { user: user.uuid }])).toEqual([[id]]);

    await connection.call('add_pet', [bucket, { id: `${id} too`, user: user.uuid }]);

    const refusalOf = async (name: string, ...args: unknown[]) =>
      (await connection.call<any[]>(name, args))[1];
    const pet = { id: randomUUID(), user: user.uuid };
    expect(await refusalOf('add_pet', bucket, { ...pet, refuse: 'no_room' })).toEqual({
      code: 'no_room',
      message: 'Not today',
      is_from_procedure: true,
    });
    const other = (bucket % 300) + 1;
    expect(await refusalOf('add_pet', other, pet)).toMatchObject({
      code: 'procedure_failed',
      message: expect.stringContaining("a user in this call's bucket"),
    });
    expect(await refusalOf('add_pet', other, pet, { user: user.uuid })).toMatchObject({
      code: 'no_such_user',
    });
    expect(await refusalOf('burrow_find_bucket', randomUUID())).toMatchObject({ code: 'no_such_user' });
    for (const args of [
      [0, pet],
      [1.5, pet],
      [bucket, 'text'],
      [bucket, pet, { id: 'a' }],
      [bucket, pet, { id: 'a', sent_at: 9e12 }],
      [bucket, { text: 'x'.repeat(600_000) }],
    ])
      expect(await refusalOf('add_pet', ...args)).toMatchObject({ code: 'bad_call' });
    expect(await resultOf(callAs(api, user, 'list_pets'))).toEqual([id, `${id} too`]);
  });

  test("the repository saves, finds and deletes a user's rows", async () => {
    const [{ pets, client }, user] = [backEnd, await api.newUser()];
    const pet = { id: randomUUID(), user: user.uuid, species: 'Heron', odd: { big: 2n ** 60n + 1n } };
    expect(await pets.insert(pet)).toEqual(pet);
    await expect(pets.insert(pet)).rejects.toMatchObject({ code: 'duplicate_key', statusCode: 409 });
    const saved = await pets.save({ ...pet, odd: null });
    expect([
      await pets.findById(pet.id),
      await pets.findBy('user', user.uuid),
      await pets.findBy('species', 'heron'),
    ]).toEqual([saved, [saved], [saved]]);
    expect(await client.call('list_pets', {}, { user: user.uuid })).toEqual([pet.id]);
    await expect(
      client.call('add_pet', { id: 'x', refuse: 'no' }, { user: user.uuid }),
    ).rejects.toMatchObject({ code: 'no', statusCode: 422 });
    expect([
      await pets.deleteById(pet.id),
      await pets.deleteById(pet.id),
      await pets.findById(pet.id),
    ]).toEqual([true, false, undefined]);

    await pets.save(pet);
    await api.send('DELETE', user.path, { token: ADMIN_TOKEN });
    expect([
      await pets.findBy('user', user.uuid),
      await pets.findById(pet.id),
      await pets.delete(pet),
    ]).toEqual([[], undefined, false]);
    await expect(pets.save(pet)).rejects.toMatchObject({ code: 'no_such_user', statusCode: 404 });
  });

  test('a wrong key, row or cursor is refused, and never widens a search', async () => {
    const { pets, slots } = backEnd;
    for (const key of [{ user: undefined }, { species: 'cat' }, undefined])
      await expect(pets.findBy('user', key as any)).rejects.toThrow(/A key of pets.user has user/);
    await expect(pets.findBy('colour', 'red')).rejects.toThrow('pets has no index colour');
    await expect(pets.findById(7)).rejects.toThrow(/key does not fit pets.primary: id \(string\)/);
    await expect(slots.findById(7)).rejects.toThrow('An id of slots has clinic, number');
    await expect(slots.save({ number: 1 })).rejects.toThrow('needs its clinic');
    await expect(slots.save({ clinic: 1, number: 1, town: 'a', colour: 'red' })).rejects.toThrow(/colour/);
    await expect(slots.save({ clinic: 1, number: 'one', town: 'a' })).rejects.toThrow(
      /field number of slots does not fit/,
    );
    await expect(slots.save({ clinic: 1, number: 1 })).rejects.toThrow(/field town of slots/);
    await expect(backEnd.client.call('echo', {}, undefined as any)).rejects.toThrow(
      'needs { user } or { key }',
    );
    await expect(slots.page({ limit: 1001 })).rejects.toThrow(/from 1 to 1000/);
    for (const cursor of ['nonsense', '', 'kaFh', 'kA'])
      await expect(slots.page({ cursor })).rejects.toMatchObject({ code: 'bad_cursor', statusCode: 400 });
  });

  test('pages across shards give every row once and in order, whatever shares a key', async () => {
    const { slots } = backEnd;
    const towns = ['Bath', 'Hull', 'York'];
    // Null comes first, in the index as in the comparison below.
    const fees = [null, 1, 2.5, 2 ** 60];
    const rows = await times(150, (n) =>
      slots.save({ clinic: n % 50, number: n, town: towns[n % 3], fee: fees[n % 4] }),
    );
    const inOrder = (list: any[], fields: string[]) =>
      list.toSorted(
        (a, b) =>
          fields.map((field) => Number(a[field] > b[field]) - Number(a[field] < b[field])).find(Boolean) ?? 0,
      );
    const searches = fc.constantFrom<[string, any]>(
      ['primary', {}],
      ['town', {}],
      ['fee', {}],
      ['fee', { fee: null }],
      ['fee', { fee: 2.5 }],
      ['town', { town: 'Hull' }],
      ['primary', { clinic: 7 }],
      ['town', { town: 'Ely' }],
    );
    await fc.assert(
      fc.asyncProperty(
        searches,
        fc.integer({ min: 1, max: 160 }),
        fc.boolean(),
        async ([index, key], limit, descending) => {
          const found = [];
          for await (const row of slots.streamBy(index, key, { limit, descending })) found.push(row);
          const matching = rows.filter((row) => Object.keys(key).every((field) => row[field] === key[field]));
          const expected = inOrder(matching, [...(index === 'primary' ? [] : [index]), 'clinic', 'number']);
          expect(found).toEqual(descending ? expected.reverse() : expected);
        },
      ),
      { numRuns: 40 },
    );
    expect(await slots.page({ limit: 150 })).toMatchObject({ nextCursor: null });
  });

  test('large rows come in shorter pages', async () => {
    const user = await api.newUser();
    await resultOf(callAs(api, user, 'add_pets', { from: 1, to: 30, bytes: 100_000 }));
    expect((await backEnd.pets.pageBy('user', user.uuid)).items).toHaveLength(5);
    expect(await backEnd.pets.findBy('user', user.uuid)).toHaveLength(30);
    expect(
      (await backEnd.pets.findBy('species', 'cat')).filter((pet) => pet.user === user.uuid),
    ).toHaveLength(30);
  });

  const isCrudHere = 'cluster' in store && missingRocks(['crud']).length === 0;
  (isCrudHere ? test : test.skip)('crud, told of mpcrc32, agrees with Burrow on buckets', async () => {
    const cluster = store.cluster!;
    const instances = await cluster.instances();
    const router = instances.find(({ role }) => role === 'router')!;
    const register = `
      require('migrator.utils').register_sharding_key('slots', { 'clinic' })
      local functions = box.schema.space.create('_ddl_sharding_func', { format = {
        { 'space_name', 'string' }, { 'sharding_func_name', 'string', is_nullable = true }, { 'sharding_func_body', 'string', is_nullable = true },
      } })
      functions:create_index('space_name')
      functions:insert({ 'slots', 'vshard.router.bucket_id_mpcrc32' })`;
    for (const storage of instances.filter(({ role, leader }) => role === 'storage' && leader)) {
      await cluster.eval(storage, register);
      await cluster.eval(storage, `require('crud').init_storage()`);
    }
    await cluster.eval(router, `require('crud').init_router()`);
    const crud = (await cluster.connect(router)).crud<any>('slots');
    for (const clinic of [1000, 70_000, 2 ** 40, 2n ** 63n]) {
      const ofBurrow = await backEnd.slots.save({ clinic, number: 1, town: 'Ours' });
      expect(await crud.get([clinic, 1], { crud: { mode: 'write' } })).toEqual({
        ...ofBurrow,
        bucket_id: bucketId(clinic, 300),
      });
      await crud.insert({ clinic, number: 2, town: 'Theirs' });
      expect(await backEnd.slots.findById({ clinic, number: 2 })).toMatchObject({ town: 'Theirs' });
    }
  });
});

test('a back end that is renamed, or no longer has a password, is shut out', async () => {
  const first = await startService({ ...CHEAP_HASHES, ...WITH_EXTENSION });
  const nodes = storeLoginOf(first).nodes;
  const canConnect = (username: string) =>
    connect({ nodes, ...BACK_END, username, connectRetries: 0 }).then(
      (client) => client.close().then(() => true),
      () => false,
    );
  const restart = async (service: Service, change: object) => {
    await service.stop();
    return startService({ ...service.environment, ...change });
  };
  const second = await restart(first, { BURROW_EXTENSION_USERNAME: 'shop' });
  expect([await canConnect('extension'), await canConnect('shop')]).toEqual([false, true]);
  const third = await restart(second, { BURROW_EXTENSION_PASSWORD: undefined });
  expect(await canConnect('shop')).toBe(false);
  await expect(restart(third, { ...WITH_EXTENSION, BURROW_EXTENSION_USERNAME: 'burrow' })).rejects.toThrow(
    /BURROW_EXTENSION_USERNAME/,
  );
});
