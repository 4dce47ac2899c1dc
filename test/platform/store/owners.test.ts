import { join } from 'node:path';
import { bucketOfHash, type Client, mpcrc32 } from '../../../src/tarantool/index.js';
import {
  callByKey,
  clusterSettings,
  connectAsService,
  describeWithRocks,
  newRequest,
} from '../../support/backends.js';
import {
  CHEAP_HASHES,
  type Environment,
  runBurrow,
  type Service,
  startService,
} from '../../support/burrow.js';
import { Cluster } from '../../support/cluster.js';
import { installWithFurtherOwners } from '../../support/further-owners.js';
import { newStore } from '../../support/restores.js';
import { eventually, scratchDirectory } from '../../support/scratch.js';
import { Surfer } from '../../support/surfer.js';

const bin = installWithFurtherOwners();
const backup = join(scratchDirectory(), 'backup');
// The user "acme" has nothing to do with the team of that name.
const [TEAM, OTHER_TEAM, CLINIC, CLAIM] = ['team/acme', 'team/other', 42, 'acme.example'];
const ODD = `{ big = 2ULL ^ 60 + 1, price = require('decimal').new('0.10'), [7] = '\\255\\0' }`;

/** Runs Lua as a write in the bucket of the key. */
async function run(client: Client, key: string | number, lua: string) {
  const [count] = await client.call<[number]>('get_bucket_count');
  const args = { lua, key: typeof key === 'string' ? key : undefined };
  const [result, refusal] = await client.call<any[]>('run_lua', [
    bucketOfHash(mpcrc32(key), count),
    args,
    newRequest(),
  ]);
  expect(refusal).toBeFalsy();
  return result;
}

/** One field of each row that the space has in the key's bucket. */
const listed = (client: Client, key: string | number, space: string, field: string) =>
  run(
    client,
    key,
    `return box.space.${space}.index.bucket_id:pairs(bucket_id):map(function(row) return row.${field} end):totable()`,
  );

const addTeam = (id: string) => `
  put('teams', { key = key, id = '${id}', version = 1 })
  put('boards', { name = 'board of ${id}', team = '${id}' })
  require('app.storage.platform.tasks').add({
    id = 'task of ${id}', bucket_id = bucket_id, owner = key, kind = 'chore', details = { n = 1 }, due_at = ${Date.now() + 240_000},
  })`;
const DELETE_OWNER = `require('app.storage.owned_rows').delete(box.space.teams:get(key))`;

let source: Service;
let users: any[];
beforeAll(async () => {
  source = await startService(CHEAP_HASHES, { bin });
  const client = await connectAsService(source);
  users = [await source.newUser({}, 'acme'), await source.newUser({}, 'bob')];
  const weight = `require('ffi').cast('double', 2)`;
  await run(
    client,
    'acme',
    `put('pets', { name = 'Rex', user = '${users[0].uuid}', odd = ${ODD}, weight = ${weight} })`,
  );
  await run(client, 'bob', `put('pets', { name = 'Tom', user = '${users[1].uuid}', odd = 2ULL ^ 60 + 1 })`);
  await run(client, CLINIC, `put('clinics', { id = ${CLINIC}, town = 'Leeds' })`);
  await run(client, TEAM, addTeam('t1'));
  await run(client, OTHER_TEAM, addTeam('t2'));
  await callByKey(client, 'intend_claim', { key: TEAM, claim: CLAIM, stamp: 's', now: Date.now() });
  await callByKey(client, 'take_claim', { key: CLAIM, user_key: TEAM, stamp: 's' });
  await run(
    client,
    TEAM,
    `require('app.storage.platform.holdings').confirm({ name = 'domain', stamp = 's', created_at = 1 })`,
  );
  expect(await runBurrow(['backup', backup], source.environment, bin)).toMatchObject({ code: 0 });
});

test("an owner's rows are in its download", async () => {
  const { text } = await new Surfer(source, users[1].token).open('/ui/account/data');
  expect(JSON.parse(text).extension).toMatchObject({ pets: [{ name: 'Tom', user: users[1].uuid }] });
  expect(text).toContain('"odd":1152921504606846977');

  const lua = `return require('app.storage.owned_rows').disclose(box.space.teams:get(key), 0)`;
  const { team, extension } = await run(await connectAsService(source), TEAM, lua);
  expect([team, extension]).toEqual([
    { key: TEAM, id: 't1', version: 1 },
    { boards: [{ name: 'board of t1', team: 't1' }] },
  ]);
});

test('a change of an owner is an event, for the webhooks that name it', async () => {
  const client = await connectAsService(source);
  const eventsFor = async (name: string, types: string[]) => {
    const subscription = { name, types, set_at: 1 };
    const args = {
      subscription,
      outcomes: [],
      now: Date.now() + 1000,
      limit: 9,
      lease_until: Date.now() + 9000,
    };
    const [[{ result }]] = await client.call<any[]>('exchange_deliveries', [args]);
    return result.leased.map(({ event }: any) => event).sort((a: any, b: any) => a.sequence - b.sequence);
  };
  const both = () =>
    Promise.all([
      eventsFor('teams', ['team.created', 'team.updated', 'team.deleted']),
      eventsFor('all', ['*']),
    ]);
  await both();
  for (const lua of [addTeam('t3'), '', `put('teams', { key = key, id = 't3', version = 2 })`, DELETE_OWNER])
    await run(client, 'team/new', lua);
  await source.newUser();
  expect(await both()).toMatchObject([
    ['created', 'updated', 'deleted'].map((change) => ({ type: `team.${change}`, team: { id: 't3' } })),
    [{ type: 'user.created' }],
  ]);
});

test('a store that lacks the spaces, or has rows in one, takes none of the backup', async () => {
  const plain = newStore();
  expect(await runBurrow(['restore', backup], plain)).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('nothing was written: boards, clinics, pets, teams'),
  });
  const used = await startService({}, { bin });
  await run(await connectAsService(used), 1, `put('clinics', { id = 1, town = 'York' })`);
  expect(await runBurrow(['restore', backup], used.environment, bin)).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('not empty: it has rows in clinics'),
  });
});

async function expectRestoredAndDeletable(store: Environment) {
  expect(await runBurrow(['restore', '--keep-sessions', backup], store, bin)).toMatchObject({ code: 0 });
  const api = await startService({ ...CHEAP_HASHES, ...store }, { bin });
  const client = await connectAsService(api);
  const state = async () => ({
    pets: [await listed(client, 'acme', 'pets', 'name'), await listed(client, 'bob', 'pets', 'name')],
    teams: [await listed(client, TEAM, 'teams', 'id'), await listed(client, OTHER_TEAM, 'teams', 'id')],
    boards: [
      await listed(client, TEAM, 'boards', 'team'),
      await listed(client, OTHER_TEAM, 'boards', 'team'),
    ],
    tasks: [
      await listed(client, TEAM, 'tasks', 'user_key'),
      await listed(client, OTHER_TEAM, 'tasks', 'user_key'),
    ],
    claims: await listed(client, CLAIM, 'claims', 'user_key'),
    clinics: await listed(client, CLINIC, 'clinics', 'town'),
  });
  const whole = {
    pets: [['Rex'], ['Tom']],
    teams: [['t1'], ['t2']],
    boards: [['t1'], ['t2']],
    tasks: [[TEAM], [OTHER_TEAM]],
    claims: [TEAM],
    clinics: ['Leeds'],
  };
  // A slower run of the same restore changes nothing.
  await callByKey(client, 'restore_row', {
    key: TEAM,
    space: 'teams',
    fields: { key: TEAM, id: 'late', version: 1 },
  });
  expect(await state()).toEqual(whole);
  const values = `local pet = box.space.pets:get('Rex')
    return { tostring(pet.odd.big), tostring(pet.odd.price), pet.odd[7]:hex(), pet.weight }`;
  expect(await run(client, 'acme', values)).toEqual(['1152921504606846977ULL', '0.10', 'ff00', 2]);

  expect((await api.send('DELETE', users[0].path, { token: users[0].token })).status).toBe(200);
  const withoutUser = { ...whole, pets: [[], ['Tom']] };
  expect(await state()).toEqual(withoutUser);

  await run(client, TEAM, DELETE_OWNER);
  const withoutTeam = { teams: [[], ['t2']], boards: [[], ['t2']], tasks: [[], [OTHER_TEAM]], claims: [] };
  await eventually(async () => expect(await state()).toEqual({ ...withoutUser, ...withoutTeam }));
}

test('rows, tasks and claims are restored into another store, and deleted with their owner alone', () =>
  expectRestoredAndDeletable(newStore()));

describeWithRocks('on a cluster', () => {
  test('so they are too, each in its bucket', async () =>
    expectRestoredAndDeletable(clusterSettings((await Cluster.prepare({}, bin).up()).dataDir)));
});
