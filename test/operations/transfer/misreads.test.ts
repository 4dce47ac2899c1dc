import fc from 'fast-check';
import { JsonScanner } from '../../../src/operations/transfer/rows/json-scanner.js';
import { uniqueLogin } from '../../support/api.js';
import { runBurrow } from '../../support/burrow.js';
import { read } from '../../support/reading.js';
import { fileWith, scratchDirectory } from '../../support/scratch.js';
import { importUsers, jsonLines } from '../../support/transfer.js';

const HASH = '$2b$10$GpHm4Rsb/f2c8AX8uyP0duIgPKvmezhN1wKlYhccQY/Vjey/KK2zu';
const mapping = (...pairs: string[]) => ({ map: pairs.map((pair) => pair.split('=') as [string, string]) });
const outcomes = async (text: string) => (await read(text)).map((result) => result.login ?? parseInt(result));

test('an address that is named as the login is both', async () => {
  expect(
    await read(`email,emailVerified,passwordHash\na@example.com,true,${HASH}\n`, mapping('email=login')),
  ).toMatchObject([{ login: 'a@example.com', email: 'a@example.com', holdings: [{ name: 'email' }] }]);
});

test.each([
  ['enabled', 'false', 'true'],
  ['is_active', '0', '1'],
  ['accountNonLocked', 'f', 't'],
  ['blacklisted', '1', '0'],
  ['can_login', '0', '1'],
  ['Banned', 'yes', ''],
  ['isBlocked', '1', '0'],
  ['deleted_at', '01/02/2020', '0000-00-00 00:00:00'],
  ['locked_at', '2020-01-01 10:00', 'NULL'],
  ['banned_until', 'infinity', '2020-01-01'],
  ['LockoutEnd', '9999-12-31 23:59:59.9999999 +00:00', '\\N'],
  ['account_expires', '2020-01-01', '2090-01-01'],
  ['accountExpirationDate', '25.03.2020', '0000-00-00'],
  ['status', 'Suspended', 'active'],
  ['state', 'blocked', 'Ohio'],
])('in any table, %s disables with %j and not with %j', async (column, bad, good) => {
  const users = await read(`username,${column}\nann,${bad}\nbob,${good}\n`);
  expect(users.map(({ disabled }) => disabled)).toEqual([true, false]);
});

test.each<[object, string, RegExp]>([
  [{ local: { password: HASH } }, 'local.password', /a secret/],
  [{ services: [{ keys: { api_key: 'k' } }] }, 'services.keys.api_key', /a secret/],
  [{ profile: { old: HASH } }, 'profile.old', /a secret/],
  [{ note: `was ${HASH}` }, 'note', /a secret/],
  [{ extra: '{"token":"t"}' }, 'extra.token', /a secret/],
  [{ p: '7c6a180b36896a0a8c02787eeafb0e4c' }, 'p', /a secret/],
  ...['SecurityStamp', 'api_key', 'pw', 'recovery_codes', 'otp_seed', 'email_change_token_new'].map(
    (name): [object, string, RegExp] => [{ [name]: 'x' }, name, /a secret/],
  ),
  [{ totp: 'EQUQGQD534HJVMNA' }, 'totp', /a secret/],
  [{ otp: '493021' }, 'otp', /a secret/],
  [{ ban_reason: 'spam' }, 'ban_reason', /a ban/],
  [{ approved: false }, 'approved', /'approved=enabled'/],
  [{ expires_at: '2020-01-01' }, 'expires_at', /'expires_at=enabledUntil'/],
  ...['block', 'access_locked', 'prohibit_login', 'del_flag'].map((name): [object, string, RegExp] => [
    { [name]: 1 },
    name,
    /a ban/,
  ]),
  [{ flags: ['banned'] }, 'flags', /a ban/],
  [{ status: 2 }, 'status', /a ban/],
  [{ flags: { banned: true } }, 'flags.banned', /a ban/],
  [{ verified: true }, 'verified', /is verified/],
])('%j stops the import, with the flag that settles it', async (fields, name, kind) => {
  const text = JSON.stringify({ username: 'a', ...fields });
  const { message } = await read(text).catch((error) => error);
  expect([message, message]).toEqual([
    expect.stringMatching(kind),
    expect.stringContaining(`--map '${name}=`),
  ]);
  expect(message).not.toContain(HASH);
  const [skipped] = await read(text, mapping(`${name}=skip`));
  expect(skipped.profile).not.toContain(name.split('.').at(-1));
  const [kept] = await read(text, mapping(`${name}=profile.${name.split('.').at(-1)}`));
  expect(kept.profile).toContain(name.split('.').at(-1));
});

describe.each([
  ['Devise', 'email,encrypted_password,sign_in_count', `a@example.com,${HASH},1`],
  ['Laravel', 'email,password,remember_token', `a@example.com,${HASH},`],
  ['Django', 'email,password,is_superuser,date_joined', `a@example.com,${HASH},0,2020-01-01`],
  ['WordPress', 'user_email,user_pass,user_login', `a@example.com,${HASH},a`],
])("a column that an application has added to %s's table", (_, header, row) => {
  test.each([
    ['approved', 'f', 'enabled', { disabled: true }],
    ['expired_at', '2020-01-01', 'enabledUntil', { disabled: true }],
    ['block', '1', 'disabled', { disabled: true }],
    ['is_verified', 'true', 'emailVerified', { holdings: [{ name: 'email' }] }],
  ])('stops the import if it is %s, until the flag is given', async (name, value, meaning, user) => {
    const text = `${header},${name}\n${row},${value}\n`;
    await expect(read(text)).rejects.toThrow(`--map '${name}=${meaning}'`);
    expect(await read(text, mapping(`${name}=${meaning}`))).toMatchObject([user]);
  });

  test('may give the reason for a ban beside it', async () => {
    expect(await read(`${header},banned,ban_reason\n${row},1,spam\n`)).toMatchObject([{ disabled: true }]);
    await expect(read(`${header},ban_reason,banned_by\n${row},spam,7\n`)).rejects.toThrow(/a ban/);
  });
});

test('names that only resemble those go into the profile', async () => {
  const profile = {
    newsletter_disabled: true,
    secretary: 'Bo',
    password_changed_at: 1,
    hashtags: ['a'],
    address: { block: '12' },
    subscription: { expires_at: '2020-01-01' },
    trial_expires_at: '2020-01-01',
    blood_group: 'A',
    'Staff No': 7,
  };
  const [user] = await read(JSON.stringify({ login: 'a', ...profile }));
  expect([JSON.parse(user.profile), user.account.roles]).toEqual([profile, undefined]);
});

test('a nested hash can be named, and a secret far down the file refuses its own row', async () => {
  const text = JSON.stringify({ username: 'a', local: { password: HASH, n: 1 } });
  expect(await read(text, mapping('local.password=passwordHash'))).toMatchObject([
    { passwordHash: HASH, profile: '{"local":{"n":1}}' },
  ]);
  const rows = [...Array.from({ length: 200 }, () => ({ login: 'a' })), { login: 'b', pw: 'x' }];
  expect((await read(jsonLines(rows))).at(-1)).toMatch(/^201: "pw" looks like a password/);
});

test.each(['pw=pasword', 'pw=kennwort', 'x=passwordHsh', 'x=disabeld', 'x=hash'])(
  '--map %s is refused',
  (pair) => expect(read('login,pw,x\n', mapping(pair))).rejects.toThrow(/names no field/),
);

test.each<[string, string, unknown[]]>([
  ['a line break', 'ann,Ann\nLee,a@example.com\nbob,Bob,\n', [2, 3, 'bob']],
  ['two line breaks', 'ann,Ann\nMarie\nLee,\nbob,Bob,\n', [2, 3, 4, 'bob']],
  ['a line break in the last cell', 'ann,Ann,Main St\nLeeds\nbob,Bob,\n', [2, 3, 'bob']],
  ['a line break in the last cell of the file', 'ann,Ann,Main St\nLeeds', [2, 3]],
  ['a house number after a line break', 'ann,Ann,Flat 1\n12 Main St\nbob,Bob,\n', [2, 3, 'bob']],
  ['a second paragraph', 'ann,Ann,Hello\n\nGoodbye\nbob,Bob,\n', [2, 4, 'bob']],
  ['a comma after a line break', 'ann,Ann,Main St\nLeeds, UK\nbob,Bob,\n', [2, 3, 'bob']],
  ['two stray quotes', 'ann,Ann,"x\nbob,Bob,5"\ncy,Cy,\n', [2, 'cy']],
  ['nothing, in a quoted address', 'ann,Ann,"Flat 1\nMain St, Leeds, UK"\n', ['ann']],
  ['a comma before an empty cell', 'ann,Lee, Ann,\nbob,Bob,\ncy,Cy,\n', [2, 'bob', 'cy']],
  ['a total', 'ann,Ann,x\nTotal,1,\n', ['ann', 3]],
  ['a footer', 'ann,Ann,x\n(1 row)\n', ['ann', 3]],
  ['nothing, in short rows', 'ann,a@example.com\nbob,b@example.com\n', ['ann', 'bob']],
  ['nothing, in rows that end in a comma', 'ann,Ann,x,\nbob,Bob,y,\n', ['ann', 'bob']],
])('what is refused for %s', async (_, rows, expected) => {
  expect(await outcomes(`login,name,note\n${rows}`)).toEqual(expected);
});

test.each([
  `0x${'ab'.repeat(20)}`,
  `${'ab'.repeat(32)}.${'cd'.repeat(8)}`,
  `1000:${'Ab+/'.repeat(8)}:${'Cd9/'.repeat(8)}`,
  `b'${HASH}'`,
  'rqXexS6ZhobKA',
  'AQAAAAIAAYagAAAAEMMMhxiV4bA7gAqNtqOlSluRwgER3a1zHoTeHbRYwL7ZWykpKkCUY7oyqdRw3e2BVQ==',
])('the password %s is taken for a hash', async (password) => {
  expect(await read(JSON.stringify({ login: 'a', password }))).toEqual([
    expect.stringMatching(/--plain-passwords/),
  ]);
});

test.each(['Summer2024new', 'correcthorses', 'a.b:c'])('the password %s is not', async (password) => {
  expect(await read(JSON.stringify({ login: 'a', password }))).toMatchObject([{ password }]);
});

test("a database's own dates are read, and the login \\N comes back from an export", async () => {
  const times = [
    '0000-00-00',
    { $date: '2024-03-25T14:05:00Z' },
    { $date: { $numberLong: '1711375500000' } },
  ];
  const users = await read(jsonLines(times.map((createdAt) => ({ login: 'a', createdAt }))));
  expect(users.map(({ createdAt }) => createdAt)).toEqual([undefined, 1711375500000, 1711375500000]);
  const exported = `login,uuid,emailVerified,profile,createdAt,updatedAt\n\\N,,false,"{""token"":""mine""}",,\n`;
  expect(await read(exported)).toMatchObject([{ login: '\\N', profile: '{"token":"mine"}' }]);
  expect(await outcomes('login,a\n\\N,1\n')).toEqual([2]);
});

test('a refused row reserves nothing and shows no password, and the summary counts who cannot sign in', async () => {
  const environment = { BURROW_DATA_DIR: scratchDirectory() };
  await importUsers([{ login: uniqueLogin(), email: 'held@example.com', emailVerified: true }], environment);
  const rows = [
    'login,email,emailVerified,password',
    'ann,held@example.com,true,',
    'ann,ann@example.com,true,',
    'bob,ann@example.com,true,',
    'bob,,,',
    'cy,"cy@example.com,true,hunter2secret',
    'di,,,',
    'ed,hunter2secret,',
  ];
  const { stdout, stderr } = await runBurrow(
    ['import', fileWith(`${rows.join('\n')}\n`, 'a.csv')],
    environment,
  );
  expect(stdout).toBe('Done: 3 imported, 0 already there, 4 refused\n');
  expect(stderr).toMatch(/must reset by their address: 1\n.*no way to sign in.*: 2\n/s);
  expect(stderr).not.toContain('hunter2');
});

test.each([
  ['a list', '[A,B]'],
  ['a list on many lines', '[\r\n  A,\r\n  B\r\n]\r\n'],
  ['an object around it', '{"total": 2, "links": [{"a": 1}], "users": [A, B], "next": null}'],
  ["a query's result", '{"select * from users": [A, B]}'],
  ['pages', '{"data": [A]}\n{"data": [B]}\n'],
  ["phpMyAdmin's form", '[\n{"type":"header"},\n{"type":"table","name":"users","data":\n[A,B]\n}\n]'],
  ['objects on many lines', '{\n "login": "a", "n": 12345678901234567890\n}\n{\n "login": "b"\n}'],
])('JSON as %s is read', async (_, form) => {
  const text = form
    .replace(/\bA\b/, '{"login": "a", "n": 12345678901234567890}')
    .replace(/\bB\b/, '{"login": "b"}');
  expect(await read(text)).toMatchObject([
    { login: 'a', profile: '{"n":12345678901234567890}' },
    { login: 'b' },
  ]);
});

test('a document that is cut short, even between two users, ends in a refusal', async () => {
  for (const end of [',', ',{"login":"b', ''])
    expect(await read(`{"users":[{"login":"a"}${end}`)).toEqual([
      expect.objectContaining({ login: 'a' }),
      expect.stringMatching(/cut short/),
    ]);
});

test('a document gives the same items wherever its chunks end', () => {
  const items = fc.array(fc.dictionary(fc.string(), fc.jsonValue({ maxDepth: 2 })), { maxLength: 4 });
  fc.assert(
    fc.property(items, fc.integer({ min: 1, max: 9 }), fc.nat(2), (users, size, indent) => {
      const [scanner, text] = [
        new JsonScanner(true),
        JSON.stringify({ n: 10, users, 'a"]': '[' }, null, indent),
      ];
      const chunks = text.match(new RegExp(`.{1,${size}}`, 'gs'))!;
      const pieces = [...chunks.flatMap((chunk) => [...scanner.read(chunk)]), ...scanner.read('', true)];
      const found = pieces.filter(({ name }) => name === 'users').map((piece) => JSON.parse(piece.text));
      expect([JSON.stringify(found), scanner.unfinished]).toEqual([JSON.stringify(users), undefined]);
    }),
  );
});
