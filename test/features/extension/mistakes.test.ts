import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { CHEAP_HASHES, runBurrow, startService } from '../../support/burrow.js';
import { checkExtension } from '../../../src/operations/launch/extension-check.js';
import { callAs, extensionWith, migration, resultOf } from '../../support/extensions.js';
import { runLua } from '../../support/lua.js';
import { newStore } from '../../support/restores.js';
import { fileWith, scratchDirectory } from '../../support/scratch.js';

const TEMPLATE = resolve('templates/extension');
const FIRST = 'migrations/0001_notes.lua';
type Files = Parameters<typeof extensionWith>[0];

const notesWith = (files: Files = {}) => extensionWith(files, TEMPLATE);
const inInit = (from: string | RegExp, to: string) => ({
  'init.lua': (text: string) => text.replace(from, to),
});
const inFirst = (from: string | RegExp, to: string) => ({
  [FIRST]: (text: string) => text.replace(from, to),
});
const second = (lua: string) => ({ 'migrations/0002_more.lua': migration(lua) });

test('init writes an extension that passes the check and serves, and overwrites nothing', async () => {
  const folder = join(scratchDirectory(), 'my extension');
  expect(await runBurrow(['extension', 'init', folder])).toMatchObject({ code: 0, stderr: '' });
  expect(await runBurrow(['extension', 'check'], { BURROW_EXTENSION: folder })).toMatchObject({
    code: 0,
    stderr: '',
    stdout: expect.stringContaining('procedure  add_note (writes, user)'),
  });
  const api = await startService({ ...CHEAP_HASHES, BURROW_EXTENSION: folder });
  const user = await api.newUser();
  const note = await resultOf(callAs(api, user, 'add_note', { text: 'Hello' }));
  expect(await resultOf(callAs(api, user, 'list_notes'))).toEqual([note]);
  expect((await callAs(api, await api.newUser(), 'delete_note', note)).body.code).toBe('no_such_note');
  expect(await resultOf(callAs(api, user, 'delete_note', note))).toBeNull();

  writeFileSync(join(folder, 'init.lua'), 'mine');
  for (const target of [folder, fileWith('mine')])
    expect(await runBurrow(['extension', 'init', target])).toMatchObject({ code: 1 });
  expect(readFileSync(join(folder, 'init.lua'), 'utf8')).toBe('mine');
});

test.each<[string, Files, RegExp]>([
  ['a syntax error', inInit('return {\n', 'return {{\n'), /init.lua:\d+: .*expected/],
  ['an error as it loads', inInit('local clock', 'local x = nil + 1 local clock'), /init.lua:4: attempt to/],
  [
    'a space used as it loads',
    inInit('local clock', 'local notes = box.space.notes local clock'),
    /init.lua:4: .*before the spaces exist/,
  ],
  ['an endless loop as it loads', { 'init.lua': 'while true do end' }, /init.lua:1: stopped after/],
  ['a missing module', inInit("'uuid')", "'uuids')"), /init.lua:5: module 'uuids' not found/],
  ['no return', { 'init.lua': 'local a = 1' }, /what init.lua returns must be a table, not nil/],
  [
    'a misspelt word',
    inInit('writes =', 'write ='),
    /add_note has the field write, which is none of access, run, writes/,
  ],
  [
    'an unknown access',
    inInit("access = 'user'", "access = 'users'"),
    /access of the procedure add_note must be one of/,
  ],
  ['an unknown owner', inInit("owner = 'user'", "owner = 'me'"), /owner of the space notes must be one of/],
  ['no key', inInit("owner = 'user'", "owner = 'nobody'"), /notes needs a key/],
  [
    'a key that is no field',
    inInit("owner = 'user'", "owner = 'nobody', key = 'x'"),
    /needs its key x as a field/,
  ],
  ['no function', inInit('run = list_notes', 'run = list_note'), /list_notes needs run/],
  ...['create_user', 'call_each', 'list_users', 'print', 'vshard', 'burrow_x'].map(
    (name): [string, Files, RegExp] => [
      `the procedure ${name}`,
      inInit('list_notes = {', `${name} = {`),
      new RegExp(`uses the name ${name}`),
    ],
  ),
  ['the procedure LUA', inInit('list_notes = {', 'LUA = {'), /a small letter/],
  ['the space sessions', inInit('notes = { owner', 'sessions = { owner'), /uses the name sessions/],
  [
    "a change of Burrow's space",
    second("box.space.users:create_index('mine', { parts = { 'login' } })"),
    /0002_more.lua:1: .*uses the name users/,
  ],
  ['no index user', inFirst(/.*create_index\('user'.*/, ''), /notes needs an index user/],
  ['no index bucket_id', inFirst(/.*create_index\('bucket_id'.*/, ''), /notes needs an index bucket_id/],
  [
    'a unique index bucket_id',
    inFirst('unique = false, ', ''),
    /bucket_id of the space notes needs unique = false/,
  ],
  [
    'a space that no migration makes',
    inInit('spaces = {', "spaces = { cats = { owner = 'user' },"),
    /declares the space cats/,
  ],
  [
    'a field that vshard cannot move',
    inFirst("'text', type = 'string'", "'text', type = 'double'"),
    /text .* Make it a number/,
  ],
  [
    'a sequence',
    inFirst("{ 'user', 'id' },", "{ 'created_at' }, sequence = true,"),
    /each shard would give out the same ids/,
  ],
  ['vinyl', inFirst('if_not_exists = true,', "engine = 'vinyl',"), /engine memtx/],
  ['a scrub rule for no field', inInit("{ 'created_at' }", "{ 'created' }"), /names created, which is none/],
  [
    'a migration that fails',
    second('box.space.nothing:insert({})'),
    /0002_more.lua failed: extension\/migrations\/0002_more.lua:1:/,
  ],
  [
    'a row that a migration makes up',
    second(`box.space.notes:replace({ 'a', 'b', 1, 'c', 1 })`),
    /0002_more.lua has put rows into notes that are not in the bucket/,
  ],
  ['a migration without up', { 'migrations/0002_more.lua': 'return {}' }, /must return { up/],
  ['a misnamed migration', { 'migrations/2-more.lua': migration('') }, /2-more.lua must be named as/],
  ['two migrations with one number', { 'migrations/0001_other.lua': migration('') }, /the same number/],
])('%s is named', (_, files, cause) => {
  expect(() => checkExtension(notesWith(files))).toThrow(cause);
});

test('the check also finds what would go wrong later', async () => {
  const bucket = `require('digest').crc32('b') % 30000 + 1`;
  const lua = `box.schema.space.create('cache') box.space.notes:replace({ 'a', 'b', ${bucket}, 'c', 1 })`;
  const ofNobody = inInit("owner = 'user'", "owner = 'nobody', key = 'id'");
  const { code, stderr } = await runBurrow([
    'extension',
    'check',
    notesWith({ ...second(lua), ...ofNobody }),
  ]);
  expect(code).toBe(1);
  for (const words of [
    'the space cache, which nobody has declared',
    'puts rows into notes',
    'may have to run again',
  ])
    expect(stderr).toContain(words);
});

test('a service does not start on a broken or missing folder, and says why in one line', async () => {
  for (const [folder, cause] of [
    [notesWith({ 'init.lua': 'return {' }), /init.lua:1/],
    [notesWith(inFirst(/.*create_index\('user'.*/, '')), /needs an index user/],
    [join(scratchDirectory(), 'nothing'), /no such folder/],
    [scratchDirectory(), /no init.lua/],
  ] as const) {
    const { code, stderr } = await runBurrow(
      ['serve'],
      newStore({ BURROW_EXTENSION: folder, BURROW_PORT: '0' }),
    );
    expect({ code, lines: stderr.trim().split('\n') }).toEqual({
      code: 1,
      lines: [expect.stringMatching(cause)],
    });
  }
});

test("migrations run once, after Burrow's, and only ever grow", async () => {
  const folder = notesWith({ 'migrations/README.md': 'Not a migration' });
  const store = newStore({ BURROW_EXTENSION: folder });
  const migrate = async (files: Files = {}) => {
    const { stdout, stderr } = await runBurrow(['migrate'], {
      ...store,
      BURROW_EXTENSION: extensionWith(files, folder),
    });
    return stdout + stderr;
  };
  expect(await migrate()).toMatch(/0013_extensions.lua, (\d+_\w+.lua, )*extension\/0001_notes.lua\n/);
  expect(await migrate({ [FIRST]: (text) => text.replaceAll('\n', '\r\n') })).toContain('up to date');
  expect(await migrate(inFirst('local notes', '\nlocal notes'))).toMatch(
    /0001_notes.lua was edited after it was applied/,
  );
  expect(await migrate({ 'migrations/0000_early.lua': migration('') })).toMatch(
    /higher number than 0001_notes.lua/,
  );

  const half = `box.schema.space.create('cache', { if_not_exists = true }):create_index('primary', { if_not_exists = true })`;
  expect(await migrate(second(`${half} error('halfway')`))).toMatch(/0002_more.lua:1: halfway/);
  expect(await migrate(second(half))).toContain('applied extension/0002_more.lua');
  // The version before still runs, as after a rollback.
  expect(await migrate()).toContain('up to date');
  extensionWith(second(half), folder, folder);
  rmSync(join(folder, FIRST));
  expect(await migrate()).toMatch(/0001_notes.lua was applied, and is gone/);
});

test('a running store takes a new migration, and goes on serving past a folder that has gone wrong', async () => {
  const folder = notesWith();
  const api = await startService({ ...CHEAP_HASHES, BURROW_EXTENSION: folder });
  const user = await api.newUser();
  const migrate = (files: Files) =>
    runBurrow(['migrate'], { ...api.environment, BURROW_EXTENSION: extensionWith(files, folder, folder) });
  const index = `box.space.notes:create_index('text', { parts = { 'text' }, unique = false })`;
  expect((await migrate(second(index))).stdout).toContain('applied extension/0002_more.lua');
  expect(await migrate(second(''))).toMatchObject({ code: 1, stderr: expect.stringContaining('was edited') });
  const failing = { ...second(index), 'migrations/0003_last.lua': migration(`error('halfway')`) };
  expect(await migrate(failing)).toMatchObject({ code: 1, stderr: expect.stringContaining('halfway') });
  await resultOf(callAs(api, user, 'add_note', { text: 'Hello' }));
});

test("every new space and procedure of Burrow's begins with burrow_, so that none can be an extension's", () => {
  const names: string[] = runLua(`
    local names = require('app.router.api').publish(setmetatable({}, { __index = function() return print end }))
    for name in pairs(require('app.storage.spaces')) do table.insert(names, name) end
    return names`);
  const reserved = readFileSync('test/fixtures/reserved-names.txt', 'utf8').split('\n');
  expect(names.filter((name) => !name.startsWith('burrow_') && !reserved.includes(name))).toEqual([]);
  const migrations = readdirSync('cluster/migrations').map((name) =>
    readFileSync(`cluster/migrations/${name}`, 'utf8'),
  );
  const created = migrations.join().match(/(?<=create_space\(')\w+/g)!;
  expect(created.filter((name) => !names.includes(name))).toEqual(['users']);
});
