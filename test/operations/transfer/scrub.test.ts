import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { isEmailAddress } from '../../../src/features/users/email.js';
import { parseNewLogin } from '../../../src/features/users/login.js';
import { JsonScrubber } from '../../../src/operations/transfer/scrub/json-scrubber.js';
import { scramble, StandIns } from '../../../src/operations/transfer/scrub/stand-ins.js';
import { adminOf } from '../../support/admin.js';
import { expectProblem, uniqueLogin } from '../../support/api.js';
import { ALL_SCOPES, Application } from '../../support/application.js';
import { Passkey } from '../../support/authenticator.js';
import { callByKey, connectAsService, onBothStores } from '../../support/backends.js';
import { backupOf, holding, madeUpUser } from '../../support/backups.js';
import { CHEAP_HASHES, type Environment, runBurrow, startService } from '../../support/burrow.js';
import { turnOnTotp } from '../../support/factors.js';
import { installWithFurtherOwners } from '../../support/further-owners.js';
import { uniqueEmail } from '../../support/mailbox.js';
import { backUp, newStore, restoreInto } from '../../support/restores.js';
import { fileWith, scratchDirectory, times } from '../../support/scratch.js';
import { parseLines } from '../../support/transfer.js';

async function scrub(environment: Environment, bin?: string) {
  const file = join(scratchDirectory(), 'staging');
  const { code, stderr } = await runBurrow(['backup', file, '--scrub'], environment, bin);
  expect({ code, stderr }).toMatchObject({ code: 0 });
  const text = readFileSync(file, 'utf8');
  return { file, text, stderr, users: parseLines(text).flatMap(({ user }) => user ?? []) };
}

const stringsIn = (value: unknown): string[] =>
  typeof value === 'string' ? [value] : Object.values(value ?? {}).flatMap(stringsIn);

onBothStores('backup --scrub', (start) => {
  test('has no text of the real backup but what is declared to be kept, and names the spaces that it leaves out', async () => {
    const api = await start(CHEAP_HASHES);
    const [friend, email] = [uniqueLogin('friend').replace(/\d/g, 'x'), uniqueEmail()];
    await api.newUser({}, friend);
    const profile = {
      name: 'Жанна Quixote',
      phone: 491715550123,
      born: '2011-02-03',
      friends: { [friend]: true, [email]: ['Sancho'] },
    };
    const user = await api.newUser({ profile });
    await adminOf(api).edit(user.login, {
      login: email,
      email,
      emailVerified: true,
      metadata: { customer: 'cus_Dulcinea' },
      roles: ['staff'],
    });
    const app = await Application.add(api);
    await app.tokensFor(user);
    await Passkey.at(api).addTo(api, user.token, 'Phone of Quixote');
    await turnOnTotp(api, user.token);
    const real = parseLines(readFileSync(await backUp(api.environment), 'utf8'));
    const { text, stderr } = await scrub(api.environment);
    await api.stop();

    const own = real.filter((line) => line.user?.uuid === user.uuid || line.format);
    const values = new Set(stringsIn(parseLines(text)));
    const ofGrant = [app.id, 'Notes', ...ALL_SCOPES.split(' ')];
    const kept = [...new Set(stringsIn(own))].filter((each) => values.has(each) && !ofGrant.includes(each));
    expect(kept.sort()).toEqual([
      'burrow-backup',
      'internal',
      'localhost',
      'operator',
      'password totp',
      'staff',
    ]);
    const secrets = [
      'Quixote',
      'Жанна',
      'Sancho',
      'Dulcinea',
      '491715550123',
      '2011-02-03',
      friend,
      email,
      '127.0.0.1',
    ];
    expect(secrets.filter((each) => text.includes(each))).toEqual([]);
    expect(stderr).toMatch(
      /do not say how they are scrubbed: burrow_account_events .*clients \(\d+ rows\).*signing_keys \(1 rows\).*totp/,
    );
  });
});

test('it restores to a store of the same shape and size, whose users work, and cannot be signed in to', async () => {
  const properties = {
    name: { type: 'string', maxLength: 12 },
    plan: { enum: ['free', 'pro'] },
    age: { type: 'integer', minimum: 18, maximum: 20 },
    born: { type: 'string', format: 'date' },
    site: { type: 'string', format: 'uri' },
    code: { type: 'string', pattern: '^ACME-' },
  };
  const settings = {
    ...CHEAP_HASHES,
    BURROW_PROFILE_SCHEMA: fileWith(JSON.stringify({ type: 'object', properties })),
  };
  const api = await startService(settings);
  const profile = {
    name: 'Ada Lovelace',
    plan: 'pro',
    age: 19,
    born: '1815-12-10',
    site: 'https://ada.example/notes',
  };
  await times(30, async (n) => {
    const [{ login }, email] = [
      await api.newUser({ profile: { ...profile, ...(n === 0 && { code: 'ACME-1' }) } }),
      uniqueEmail(),
    ];
    await adminOf(api).edit(login, {
      login: n % 2 ? email : `Re-${login}`,
      email,
      emailVerified: true,
      roles: n < 3 ? ['staff'] : [],
    });
  });
  const { file, users, stderr } = await scrub(api.environment);
  expect(stderr).toContain('1 profiles no longer fit the schema');
  const sizeButHistory = (path: string) =>
    JSON.stringify(parseLines(readFileSync(path, 'utf8')), (name, value) =>
      name.endsWith('_events') ? undefined : value,
    ).length;
  expect(sizeButHistory(file) / sizeButHistory(await backUp(api.environment))).toBeCloseTo(1, 1);

  const staging = await startService(settings);
  expect(await restoreInto(staging.environment, file)).not.toContain('Warning');
  expect([await staging.countUsers(), (await adminOf(staging).list({ role: 'staff' })).length]).toEqual([
    30, 3,
  ]);
  expect(users.filter(({ login, email }) => login === email)).toHaveLength(15);
  const { login, key, email, uuid } = users.find((user) => user.login !== user.email);
  expectProblem(await staging.signIn(login), 403, 'invalid_credentials');
  expectProblem(await staging.register(key, { profile }), 400, 'login_taken');
  const { token } = (await adminOf(staging).send('POST', `/${login}/reset-link`)).body;
  await staging.post('/v1/password/reset', { token, password: 'for staging only' });
  for (const name of [{ login }, { email }])
    expect((await staging.post('/login', { ...name, password: 'for staging only' })).body.uuid).toBe(uuid);
});

test("a provider's account, a foreign hash and an import's mark do not stay", async () => {
  const store = newStore();
  const identity = { ...holding('oauth:github', 'claim-of-octocat'), label: 'octocat' };
  await restoreInto(
    store,
    backupOf([
      madeUpUser('ada', { holdings: [identity], password_hash: '{SHA}secret', import_mark: 'mark-of-row' }),
    ]),
  );
  const { users, text } = await scrub(store);
  expect(text).not.toMatch(/octocat|secret|mark-of-row/);
  expect(users).toMatchObject([
    { holdings: [{ name: 'oauth:github' }], password_hash: expect.stringMatching(/^\$argon2id/) },
  ]);
});

test('names that are data go, and those that many users share stay, even if one is a login', async () => {
  const common = { name: 'A', address: { city: 'B' }, follows: { star: true } };
  const own = { ...common, bob: 1, nickname: 'C', shares: { JohnSmith: 2 } };
  const store = newStore();
  const users = [
    ...['bob', 'name', 'star'].map((login) =>
      madeUpUser(login, { profile: JSON.stringify(common), roles: ['plan:star'] }),
    ),
    madeUpUser('ada', {
      profile: JSON.stringify(own),
      metadata: '{"ada":1}',
      roles: ['burrow:admin', 'owner:bob', 'staff'],
    }),
  ];
  await restoreInto(store, backupOf(users));
  const scrubbed = await scrub(store);
  expect(scrubbed.text).not.toMatch(/\\"(bob|ada|star|JohnSmith)\\"/);
  const { profile, roles } = scrubbed.users.find(({ metadata }) => metadata);
  expect(JSON.parse(profile)).toMatchObject({
    name: expect.any(String),
    nickname: expect.any(String),
    address: { city: expect.any(String) },
  });
  expect(roles).toEqual(['burrow:admin', expect.stringMatching(/^owner:u\w{13}$/), 'staff']);
  expect(scrubbed.text).toContain('plan:star');
});

test('a further space is scrubbed as it declares, and else left out and named', async () => {
  const bin = installWithFurtherOwners({ pets: "{ keep = { 'weight' } }" });
  const api = await startService(CHEAP_HASHES, { bin });
  const { login, uuid } = await api.newUser();
  const put = async (key: string, lua: string) =>
    expect((await callByKey(await connectAsService(api), 'run_lua', { key, lua })).refusal).toBeUndefined();
  await put(
    login,
    `put('pets', { name = 'Rocinante', user = '${uuid}', weight = require('ffi').cast('double', 1.5) })`,
  );
  await put(
    'team/a',
    "put('teams', { key = key, id = 'a', version = 1 }) put('boards', { name = 'Secret', team = 'a' })",
  );
  const { users, stderr, text } = await scrub(api.environment, bin);
  expect(users[0].pets).toMatchObject([
    { name: expect.stringMatching(/^[A-Z][a-z]{8}$/), user: users[0].uuid, weight: 1.5 },
  ]);
  expect([stderr, /Rocinante|Secret/.test(text)]).toEqual([
    expect.stringMatching(/boards \(1 rows\), .*teams \(1 rows\)/),
    false,
  ]);

  await put(login, `put('pets', { name = 'Chip', user = '${uuid}', odd = 9007199254740993ULL })`);
  expect((await runBurrow(['backup', '-', '--scrub'], api.environment, bin)).stderr).toMatch(
    /the field odd of pets\. .* keep or omit/,
  );
});

test('stand-ins are valid, agree with each other, and keep the size and the shape', () => {
  const standIns = new StandIns();
  const scrubber = new JsonScrubber(standIns, { isLogin: () => false, isShared: () => true });
  const shapeOf = (value: unknown): unknown =>
    Array.isArray(value)
      ? value.map(shapeOf)
      : value && typeof value === 'object'
        ? Object.values(value).map(shapeOf)
        : typeof value;
  const json = fc.letrec((tie) => ({
    value: fc.oneof(
      { maxDepth: 3 },
      fc.string({ unit: 'binary' }),
      fc.double({ noNaN: true, min: -1e30, max: 1e30 }),
      fc.boolean(),
      fc.array(tie('value')),
      fc.dictionary(fc.stringMatching(/^[a-z]{2,8}$/), tie('value')),
    ),
  })).value;
  fc.assert(
    fc.property(
      fc.string({ unit: 'binary', maxLength: 254 }),
      fc.emailAddress(),
      json,
      (text, email, value) => {
        expect(Buffer.byteLength(scramble(text))).toBe(Buffer.byteLength(text));
        expect(parseNewLogin(standIns.login(text)).key).toBe(standIns.login(text));
        expect([isEmailAddress(standIns.text(email)), standIns.login(email.toUpperCase())]).toEqual([
          true,
          standIns.text(email),
        ]);
        expect(shapeOf(JSON.parse(scrubber.scrub(JSON.stringify(value))))).toEqual(shapeOf(value));
      },
    ),
  );
});
