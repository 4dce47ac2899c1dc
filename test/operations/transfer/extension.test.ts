import { randomUUID } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ADMIN_TOKEN, expectProblem } from '../../support/api.js';
import { clusterSettings, describeWithRocks } from '../../support/backends.js';
import {
  CHEAP_HASHES,
  type Environment,
  runBurrow,
  type Service,
  startService,
} from '../../support/burrow.js';
import { Cluster } from '../../support/cluster.js';
import {
  backEndOf,
  callAs,
  extensionWith,
  migration,
  resultOf,
  WITH_EXTENSION,
} from '../../support/extensions.js';
import { fillStore, SMALL_STORE } from '../../support/full-store.js';
import { backUp, newStore, restoreInto } from '../../support/restores.js';
import { eventually, scratchDirectory, times } from '../../support/scratch.js';

const start = (environment: Environment = {}) =>
  startService({ ...CHEAP_HASHES, ...WITH_EXTENSION, ...environment });
const withMigration = (lua: string, files = {}) => ({
  BURROW_EXTENSION: extensionWith({ 'migrations/0002_more.lua': migration(lua), ...files }),
});
const addField = (field: string) =>
  `local format = box.space.pets:format() table.insert(format, ${field}) box.space.pets:format(format)`;

async function rowsIn(service: Service) {
  const { repository } = await backEndOf(service);
  const [pets, roles, slots] = await Promise.all([
    repository('pets').findBy('primary', {}),
    repository('roles').findBy('user', {}),
    repository('slots').findBy('primary', {}),
  ]);
  return { pets, roles, slots };
}

let source: Service;
let users: any[];
let rows: Awaited<ReturnType<typeof rowsIn>>;
let file: string;
beforeAll(async () => {
  source = await start();
  users = await times(12, () => source.newUser());
  for (const [place, user] of users.entries()) {
    await resultOf(
      callAs(source, user, 'add_pet', { id: `pet ${place}`, odd: { secret: 'Rumpelstiltskin' } }),
    );
    await resultOf(callAs(source, user, 'add_points', { points: place }, 'once'));
  }
  await resultOf(callAs(source, users[0], 'add_odd_pet', { id: randomUUID() }));
  await resultOf(callAs(source, users[1], 'add_pets', { from: 1, to: 1500 }));
  const { client } = await backEndOf(source);
  for (const [clinic, count] of [
    [1, 2500],
    [2, 1000],
    [2 ** 40, 3],
  ])
    await client.call('add_slots', { clinic, count, town: 'Llanfair' }, { key: clinic });
  rows = await rowsIn(source);
  file = await backUp(source.environment);
});

async function expectRestored(store: Environment) {
  await restoreInto(store, '--keep-sessions', file);
  const api = await start(store);
  expect(await rowsIn(api)).toEqual(rows);
  expect([rows.pets.length, rows.roles.length, rows.slots.length]).toEqual([1513, 12, 3503]);
  expect(await resultOf(callAs(api, users[5], 'add_points', { points: 5 }, 'once'))).toBe(5);
  expect(await (await backEndOf(api)).slots.findBy('primary', 2 ** 40)).toHaveLength(3);
  return api;
}

describeWithRocks('on a cluster with another number of buckets', () => {
  test('every row is restored into its bucket, and comes back from there', async () => {
    const store = clusterSettings((await Cluster.prepare(WITH_EXTENSION).up()).dataDir);
    const api = await expectRestored(store);
    const again = newStore(WITH_EXTENSION);
    await restoreInto(again, await backUp(store));
    expect(await rowsIn(await start(again))).toEqual(rows);

    // Each shard has its own primary index, so two can have one key. Neither row may replace the other.
    const twins = await times(12, (place) => callAs(api, users[place], 'add_pet', { id: 'twin' }));
    expect(twins.filter(({ status }) => status === 200)).toHaveLength(2);
    const [joined, withTwins] = [newStore(WITH_EXTENSION), await backUp(store)];
    expect(await runBurrow(['restore', withTwins], joined)).toMatchObject({
      code: 1,
      stderr: expect.stringMatching(/A row of pets does not fit: Duplicate key.*Add a migration/),
    });
    const mended = {
      ...joined,
      ...withMigration(`box.space.pets.index.primary:alter({ parts = { 'id', 'user' } })`),
    };
    await restoreInto(mended, withTwins);
    expect((await rowsIn(await start(mended))).pets).toHaveLength(1515);
  });
});

test('every row is restored into another embedded store', () => expectRestored(newStore(WITH_EXTENSION)));

test('a store with no place for a row or a field takes nothing', async () => {
  const renamed = `local format = box.space.pets:format() format[5].name = 'even' box.space.pets:format(format)`;
  for (const [extension, cause] of [
    [
      {},
      /nothing was written: pets, roles, slots. Give the store the extension as it was, up to 0001_spaces.lua/,
    ],
    [withMigration(addField(`{ name = 'age', type = 'unsigned' }`)), /pets needs the field age/],
    [
      withMigration(renamed, { 'init.lua': (text: string) => text.replace("'odd'", "'even'") }),
      /pets lacks the field odd/,
    ],
    [
      withMigration(
        `local format = box.space.roles:format() format[3].type = 'string' box.space.roles:format(format)`,
      ),
      /roles.points has the type string, not unsigned/,
    ],
  ] as const) {
    const store = newStore(extension);
    expect(await runBurrow(['restore', file], store)).toMatchObject({
      code: 1,
      stderr: expect.stringMatching(cause),
    });
    expect((await runBurrow(['export', '-'], store)).stdout).toBe('');
  }
  const later = newStore(withMigration(addField(`{ name = 'age', type = 'unsigned', is_nullable = true }`)));
  expect(await restoreInto(later, file)).toMatch(
    /Warning: .*0001_spaces.lua left them, and the store is at 0002_more.lua/,
  );
});

test('a backup refuses a space that nobody has declared, until it is declared or left out', async () => {
  const cache = `box.schema.space.create('cache'):create_index('primary')`;
  const store = newStore(withMigration(cache));
  await runBurrow(['migrate'], store);
  for (const flags of [[], ['--scrub']])
    expect(await runBurrow(['backup', join(scratchDirectory(), 'backup'), ...flags], store)).toMatchObject({
      code: 1,
      stderr: expect.stringMatching(/nobody has declared: cache. Declare each .* no_backup/),
    });
  const declare = (text: string) =>
    text
      .replace('spaces = {', `spaces = { cache = { owner = 'shard' },`)
      .replace(`roles = {`, `roles = { no_backup = 'counted again',`);
  const api = await start({ ...store, ...withMigration(cache, { 'init.lua': declare }) });
  await resultOf(callAs(api, await api.newUser(), 'add_points', { points: 1 }));
  expect(readFileSync(await backUp(api.environment), 'utf8')).not.toContain('points');
});

test('a store that runs without its extension still backs its rows up, and deletes them', async () => {
  const store = newStore(WITH_EXTENSION);
  await restoreInto(store, file);
  const bare = await start({ ...store, BURROW_EXTENSION: undefined });
  expect((await bare.send('DELETE', users[1].path, { token: ADMIN_TOKEN })).status).toBe(200);
  const lines = readFileSync(await backUp(bare.environment), 'utf8');
  expect([lines.includes('pet 2'), lines.includes('Llanfair')]).toEqual([true, true]);
  await bare.stop();
  const others = rows.pets.filter(({ user }) => user !== users[1].uuid);
  expect((await rowsIn(await start(store))).pets).toEqual(others);
});

test('a migration may copy rows, and is refused for as long as it leaves any that it has made up', async () => {
  const store = newStore(WITH_EXTENSION);
  await restoreInto(store, file);
  const migrate = (lua: string) => runBurrow(['migrate'], { ...store, ...withMigration(lua) });
  for (const lua of [`box.space.slots:replace({ 9, 1, 1, 'Seed' })`, ''])
    expect(await migrate(lua)).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('has put rows into slots'),
    });
  expect((await migrate(addField(`{ name = 'age', type = 'unsigned' }`))).stderr).toContain(
    'is_nullable = true',
  );
  const copy = `for _, row in box.space.roles:pairs() do box.space.pets:replace({ row.user, row.bucket_id, row.user, 'copy' }) end`;
  expect(await migrate(`box.space.slots:delete({ 9, 1 }) ${copy}`)).toMatchObject({ code: 0 });
});

test('one user comes back with their rows, under another login too, or not at all', async () => {
  const store = newStore(WITH_EXTENSION);
  await restoreInto(store, file);
  const api = await start(store);
  const [{ pets }, user] = [await backEndOf(api), users[2]];
  const own = await pets.findBy('user', user.uuid);
  await api.send('DELETE', user.path, { token: ADMIN_TOKEN });
  const heir = await api.newUser({}, user.login);
  await resultOf(callAs(api, heir, 'add_pet', { id: 'pet 2' }));
  const restore = () =>
    runBurrow(['restore', file, '--user', user.login, '--as', 'returned'], api.environment);
  expect(await restore()).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/Duplicate key.*Nothing was written/),
  });
  await resultOf(callAs(api, heir, 'remove_pet', { id: 'pet 2' }));
  expect(await restore()).toMatchObject({ code: 0 });
  expect(await pets.findBy('user', user.uuid)).toEqual(own);
});

test('the scrubbed copy has as many rows, each with its user, and none of their text', async () => {
  const scrubbed = join(scratchDirectory(), 'scrubbed');
  const { code, stderr } = await runBurrow(['backup', scrubbed, '--scrub'], source.environment);
  expect({ code, stderr }).toMatchObject({ code: 0, stderr: expect.not.stringMatching(/pets|roles|slots/) });
  expect(readFileSync(scrubbed, 'utf8')).not.toMatch(
    new RegExp(`Rumpel|Llanfair|pet 1|${users[1].uuid}|${2 ** 40}`),
  );
  const store = newStore(WITH_EXTENSION);
  await restoreInto(store, scrubbed);
  const api = await start(store);
  const [copy, { pets, slots }] = [await rowsIn(api), await backEndOf(api)];
  expect([copy.pets.length, copy.roles.length, copy.slots.length]).toEqual([1513, 12, 3503]);
  const countsOf = async (repository: any, index: string, keys: unknown[]) =>
    (
      await Promise.all([...new Set(keys)].map(async (key) => (await repository.findBy(index, key)).length))
    ).sort((a, b) => b - a);
  expect(
    (
      await countsOf(
        pets,
        'user',
        copy.pets.map(({ user }) => user),
      )
    ).slice(0, 3),
  ).toEqual([1501, 2, 1]);
  expect(
    await countsOf(
      slots,
      'primary',
      copy.slots.map(({ clinic }) => clinic),
    ),
  ).toEqual([2500, 1000, 3]);
  expect(copy.pets.filter(({ species }) => species === 'axolotl')).toHaveLength(1);
});

test("an extension stops short of the sign-ins' memory, and goes on once there is room", async () => {
  const api = await start(SMALL_STORE);
  const fillers: any[] = [];
  for (let reply; reply?.status !== 503;) {
    fillers.push(await api.newUser());
    reply = await callAs(api, fillers.at(-1), 'add_pets', { from: 1, to: 2000, bytes: 500 });
    if (reply.status !== 200) expectProblem(reply, 503, 'store_full');
  }
  const user = await api.newUser();
  for (const { path, token } of fillers.slice(1, 4)) await api.send('DELETE', path, { token });
  await eventually(() => resultOf(callAs(api, user, 'add_pet', { id: 'last' })), 3000);
});

test('a full store still lets an extension read and delete', async () => {
  const api = await start(SMALL_STORE);
  const user = await api.newUser();
  await resultOf(callAs(api, user, 'add_pet', { id: 'last' }));
  await fillStore(api);
  expectProblem(await callAs(api, user, 'add_points', { points: 1 }), 503, 'store_full');
  expect(await resultOf(callAs(api, user, 'list_pets'))).toEqual(['last']);
  expect(await resultOf(callAs(api, user, 'remove_pet', { id: 'last' }, 'with a key'))).toBe(true);
});
