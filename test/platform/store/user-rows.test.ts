import { join, resolve } from 'node:path';
import { addExpiringUser } from '../../support/account-dates.js';
import { adminOf } from '../../support/admin.js';
import { pathOf, uniqueLogin } from '../../support/api.js';
import { Application } from '../../support/application.js';
import { Passkey } from '../../support/authenticator.js';
import { callByKey, connectAsService } from '../../support/backends.js';
import { CHEAP_HASHES, runBurrow, type Service, startService } from '../../support/burrow.js';
import { callAs, resultOf } from '../../support/extensions.js';
import { turnOnTotp } from '../../support/factors.js';
import { runLua } from '../../support/lua.js';
import { Mailbox, uniqueEmail } from '../../support/mailbox.js';
import { newPerson, Providers } from '../../support/providers.js';
import { eventually, scratchDirectory, times } from '../../support/scratch.js';
import { typesOf } from '../../support/typescript.js';

// The limits of a client's address belong to no user.
const SETTINGS = {
  ...CHEAP_HASHES,
  BURROW_EXTENSION: resolve('templates/extension'),
  BURROW_REGISTRATION_LIMIT: 'off',
  BURROW_ADDRESS_MAIL_LIMIT: 'off',
  BURROW_RECIPIENT_MAIL_LIMIT: 'off',
};

const { declared, owners } = runLua(`
  local declared, owners = {}, {'any', 'nobody', 'shard'}
  for name, space in pairs(require('app.storage.spaces')) do
    declared[name] = {owner = space.owner, has_key = space.key ~= nil, no_backup = space.no_backup}
  end
  declared.notes = {owner = 'user'}
  for kind, owner in pairs(require('app.storage.owners')) do
    declared[owner.space], owners[#owners + 1] = {owner = kind}, kind
  end
  return {declared = declared, owners = owners}`);
const spacesWhere = (holds: (space: any, name: string) => boolean) =>
  Object.keys(declared).filter((name) => holds(declared[name], name));
const spacesOfUsers = spacesWhere(({ owner }) => ['user', 'any'].includes(owner));

/** Of a store that has stopped, by space. */
function rowsIn(dataDir: string): Record<string, any[]> {
  const body = `
    box.cfg({log = '/dev/null', wal_mode = 'none', feedback_enabled = require('app.feedback_option').off})
    local rows = {}
    for _, space in pairs(box.space) do
      if not space.name:startswith('_') and space.name ~= 'applied_migrations' then
        rows[space.name] = space:pairs():map(function(row) return row:tomap({names_only = true}) end):totable()
      end
    end
    return rows`;
  return runLua(body, join(dataDir, 'store'));
}

let mailbox: Mailbox;
let providers: Providers;
beforeAll(
  async () => ([mailbox, providers] = await Promise.all([new Mailbox().open(), new Providers().start()])),
);

/** A new kind of row belongs here too: the first test says so. */
async function userWithEveryKindOfRow() {
  mailbox.onRecipient = () => undefined;
  const api = await startService({ ...SETTINGS, ...mailbox.settings, ...providers.settings });
  const [login, email] = [uniqueLogin(), uniqueEmail()];
  await addExpiringUser(api, login, { expires_at: Date.now() + 86_400_000 });
  await adminOf(api).edit(login, { email, emailVerified: true });
  const user = { login, email, path: pathOf(login), token: await api.tokenOf(login) };
  const { path, token } = user;
  await mailbox.resetLink(api, user);
  mailbox.onRecipient = () => Object.assign(new Error('Later'), { responseCode: 450 });
  await api.send('POST', '/v1/identities', { token, json: await providers.prove(api, 'vk', newPerson()) });
  await turnOnTotp(api, token);
  await Passkey.at(api).addTo(api, token);
  await (await Application.add(api)).tokensFor(user);
  await adminOf(api).edit(login, { roles: ['staff'] });
  await adminOf(api).edit(login, { metadata: { note: 'Confidential' } });
  await resultOf(callAs(api, user, 'add_note', { text: 'Hello' }, 'a key'));
  await times(10, () => api.signIn(login, 'wrong password'));
  expect((await api.send('PATCH', path, { token, json: { profile: { name: 'Secretname' } } })).status).toBe(
    200,
  );
  // Reading it waits for the refusals to be written.
  await api.get('/v1/events', token);
  return { api, ...user };
}

async function stopAndRead(api: Service) {
  await api.stop();
  return rowsIn(api.environment.BURROW_DATA_DIR!);
}

describe('with a row of every kind', () => {
  let rows: Record<string, any[]>;
  let disclosure: object;
  let source: Service;
  beforeAll(async () => {
    const { api, login } = await userWithEveryKindOfRow();
    disclosure = (
      await callByKey(await connectAsService(api), 'inspect_user', { key: login, now: Date.now() })
    ).result;
    rows = await stopAndRead((source = api));
  });

  test('each space is declared, and these tests fill each that holds rows of a user', () => {
    expect(Object.keys(declared).sort()).toEqual(Object.keys(rows).sort());
    expect(spacesOfUsers.filter((name) => rows[name].length === 0)).toEqual([]);
  });

  test('each declaration has an owner, and what a backup needs', () => {
    expect(spacesWhere(({ owner }) => !owners.includes(owner))).toEqual([]);
    expect(
      spacesWhere(({ owner, has_key, no_backup }) => owner === 'nobody' && !has_key && !no_backup),
    ).toEqual([]);
    // A backup has a user's lists beside their fields.
    expect(spacesOfUsers.filter((name) => name in rows.users[0])).toEqual([]);
  });

  test('the service knows every field that is disclosed', () => {
    const types = typesOf('src/features/admin/admin.repository.ts');
    expect(Object.keys({ extension: '', ...disclosure }).sort()).toEqual(
      Object.keys(types.fieldsOf(types.named('Inspection'))).sort(),
    );
  });

  test('a backup and a restore bring back each kind that is declared to be in it', async () => {
    const [file, BURROW_DATA_DIR] = [join(scratchDirectory(), 'backup'), scratchDirectory()];
    expect((await runBurrow(['backup', file], source.environment)).code).toBe(0);
    expect(
      (await runBurrow(['restore', '--keep-sessions', file], { ...SETTINGS, BURROW_DATA_DIR })).code,
    ).toBe(0);
    const restored = rowsIn(BURROW_DATA_DIR);
    // A claim is taken anew, under a new stamp.
    const comparable = (list: any[]) =>
      new Set(list.filter(isOfUser).map((row) => ({ ...row, stamp: undefined })));
    for (const name of [...spacesOfUsers, ...spacesWhere(({ has_key }) => has_key)])
      expect([name, comparable(restored[name])]).toEqual([
        name,
        comparable(declared[name].no_backup ? [] : rows[name]),
      ]);
  });
});

/** The state of a trip to a provider is counted too. */
const isOfUser = (row: any) => row.has_user !== false;

test('no row but history with no personal text is left after the user is deleted and the queued work has run', async () => {
  const { api, login, email, path, token } = await userWithEveryKindOfRow();
  expect((await api.send('DELETE', path, { token })).status).toBe(200);
  // The mail that tells of the deletion outlives the user.
  mailbox.onRecipient = () => undefined;
  await eventually(async () => expect(await api.queuedTasks()).toBe(0));
  const { receipts, nonces, clients, signing_keys, marks, ...others } = await stopAndRead(api);
  expect([clients.length, signing_keys.length]).toEqual([1, 1]);
  expect(marks).toMatchObject([{ name: 'installation' }]);
  const left = Object.entries(others).filter(
    ([name, rows]) => declared[name].owner !== 'shard' && rows.some(isOfUser),
  );
  expect(left.filter(([name]) => !name.endsWith('_events'))).toEqual([]);
  expect(JSON.stringify(left)).not.toMatch(
    new RegExp([login, email, 'Secretname', 'Confidential'].join('|')),
  );
  const byUser = left
    .flatMap(([, rows]) => rows)
    .filter(({ actor_kind, user }) => user && actor_kind !== 'admin_token');
  expect(new Set(byUser.map(({ address }) => address ?? null))).toEqual(new Set([null]));
  expect(Object.keys(receipts[0]).sort()).toEqual(['bucket_id', 'expires_at', 'request_id']);
  // The first only says that some callback from a provider was answered.
  expect(nonces).toMatchObject([
    { key: expect.stringMatching(/^flow\/[\w-]{43}$/) },
    { key: expect.stringMatching(/^passkeys\/\d+$/) },
  ]);
});
