import { createHash, pbkdf2Sync } from 'node:crypto';
import bcrypt from 'bcrypt';
import { adminOf } from '../../support/admin.js';
import { PASSWORD } from '../../support/api.js';
import { CHEAP_HASHES, runBurrow, startService } from '../../support/burrow.js';
import { read } from '../../support/reading.js';
import { fileWith } from '../../support/scratch.js';
import { importUsers, MD5_OF_PASSWORD1 } from '../../support/transfer.js';

const SALT = Buffer.from('salt of the earth');
const mapping = (...pairs: string[]) => ({ map: pairs.map((pair) => pair.split('=') as [string, string]) });

test('a password of over 72 bytes signs in by its bcrypt hash, and from then on only in full', async () => {
  const api = await startService(CHEAP_HASHES);
  const passwords = ['я'.repeat(40), `x${'я'.repeat(40)}`, 'слово'.repeat(30)];
  const rows = passwords.map((password, n) => ({
    login: `u${n}`,
    passwordHash: bcrypt.hashSync(password, 4),
  }));
  await importUsers(rows, api.environment);
  for (const [n, password] of passwords.entries()) {
    const statuses = [];
    for (const typed of [`y${password}`, password, password.slice(0, -1), password])
      statuses.push((await api.signIn(`u${n}`, typed)).status);
    expect(statuses).toEqual([403, 200, 403, 200]);
  }
});

describe('FusionAuth', () => {
  const salted = (encryptionScheme: string, factor: number, key: Buffer) => ({
    encryptionScheme,
    factor,
    salt: SALT.toString('base64'),
    password: key.toString('base64'),
  });
  const twice = (name: string) =>
    createHash(name).update(createHash(name).update(PASSWORD).update(SALT).digest()).digest();
  const whole = bcrypt.hashSync(PASSWORD, 4);

  test("each of its schemes signs in with the password, and none with the file's digest", async () => {
    const users = [
      { encryptionScheme: 'BCrypt', factor: '4.0', salt: whole.slice(7, 29), password: whole.slice(29) },
      salted('salted-pbkdf2-hmac-sha256', 9, pbkdf2Sync(PASSWORD, SALT, 9, 32, 'sha256')),
      salted('salted-pbkdf2-hmac-sha256-512', 9, pbkdf2Sync(PASSWORD, SALT, 9, 64, 'sha256')),
      salted('salted-pbkdf2-hmac-sha512-512', 9, pbkdf2Sync(PASSWORD, SALT, 9, 64, 'sha512')),
      salted('salted-sha256', 2, twice('sha256')),
      salted('salted-md5', 2, twice('md5')),
    ].map((user, n) => ({
      ...user,
      username: `u${n}`,
      registrations: [{ applicationId: 'a', roles: ['editor'] }],
    }));
    const api = await startService(CHEAP_HASHES);
    expect(
      await runBurrow(['import', fileWith(JSON.stringify({ users }), 'users.json')], api.environment),
    ).toMatchObject({ code: 0 });
    for (const { username, password } of users)
      expect([(await api.signIn(username, password)).status, (await api.signIn(username)).status]).toEqual([
        403, 200,
      ]);
    const { roles, profile } = await adminOf(api).inspect('u0');
    expect([roles, profile]).toEqual([['editor'], {}]);
  });

  test('its users keep what they were, and an unknown scheme is refused', async () => {
    const ann = {
      ...{ email: 'ann@example.com', verified: true, active: false, firstName: 'Ann', data: { plan: 'pro' } },
      twoFactor: { methods: [{ method: 'authenticator', secret: btoa('12345678901234567890') }] },
      registrations: [
        { applicationId: 'shop', roles: ['admin'] },
        { applicationId: '3c219e58-ed0e-4b18-ad48-f4f92793ae32', roles: ['admin'] },
      ],
    };
    const bob = {
      username: 'bob',
      password: PASSWORD,
      registrations: [{ applicationId: 'wiki', roles: ['admin'] }],
    };
    const cy = { username: 'cy', ...salted('our-plug-in', 1, SALT) };
    const di = { username: 'di', password: 'abcdefgh', salt: 'x' };
    const ed = { username: 'ed', password: 'filler', salt: '', encryptionScheme: 'bcrypt' };
    expect(await read(JSON.stringify({ users: [ann, bob, cy, di, ed] }))).toMatchObject([
      {
        ...{
          login: ann.email,
          disabled: true,
          holdings: [{ name: 'email' }],
          profile: '{"given_name":"Ann"}',
        },
        totpSecret: 'GEZDGNBVGY3TQOJQGEZDGNBVGY3TQOJQ',
        account: { roles: ['shop:admin'], metadata: '{"plan":"pro"}' },
      },
      { password: PASSWORD, account: { roles: ['wiki:admin'] } },
      expect.stringContaining('"our-plug-in" is not supported'),
      expect.stringContaining('is hashed, as "salt" shows'),
      { login: 'ed', password: undefined, passwordHash: undefined },
    ]);
  });
});

test.each<[object, string[]]>([
  [{ salt: 'abc' }, ['salt=skip']],
  [{ PasswordSalt: 'abc' }, ['PasswordSalt=profile.x']],
  [{ hash_algorithm: 'whirlpool' }, []],
  [{ PasswordFormat: 1 }, ['PasswordFormat=skip']],
  [{ iterations: 1000 }, []],
  [{ is_hashed: true }, []],
  [{ auth: { salt: 'abc' } }, ['auth.salt=skip']],
  [{ salt: 'abc', password: MD5_OF_PASSWORD1 }, ['salt=skip', 'password=passwordHash']],
])('beside %j, a password is no plain one, whatever is mapped', async (sign, pairs) => {
  const text = JSON.stringify({ login: 'a', password: 'nothing tells', ...sign });
  expect(await read(text, mapping(...pairs))).toEqual([expect.stringMatching(/^1: password is hashed, as/)]);
  expect(await read(text, mapping(...pairs, 'password=skip'))).toMatchObject([
    { login: 'a', password: undefined },
  ]);
});

test('a column that denies any hashing leaves the password plain', async () => {
  const text = `login,password,hash_type,is_hashed\na,${PASSWORD},plain,false\n`;
  expect(await read(text)).toMatchObject([{ password: PASSWORD }]);
});

describe.each([
  ['a plain table', { login: 'a' }],
  ["Laravel's table", { email: 'a@example.com', password: '', remember_token: '' }],
])('in %s', (_, user) => {
  test.each<[string, unknown, unknown?]>([
    ['roles', ['admin']],
    ['user_groups', 'a,b'],
    ['isAdmin', 'f', false],
    ['can_publish', '1', true],
    ['authorities', 'x'],
    ['Access Level', 9],
    ['plan', 'pro'],
    ['apps', [{ name: 'shop', permissions: ['refund'] }]],
  ])('%s goes into the profile only when that is asked for', async (name, value, stored = value) => {
    const text = JSON.stringify({ ...user, [name]: value });
    const [{ profile, account }] = await read(text);
    expect([profile, JSON.parse(account.metadata)]).toEqual(['{}', { [name]: stored }]);
    expect(await read(text, mapping(`${name}=profile.x`))).toMatchObject([
      { profile: JSON.stringify({ x: value }) },
    ]);
  });

  test("the staff's notes are left out", async () => {
    expect(await read(JSON.stringify({ ...user, internal_notes: 'rude' }))).toMatchObject([
      { profile: '{}' },
    ]);
  });
});

test('--map does not take "roles" for a field of the profile', async () => {
  await expect(read('login,teams\n', mapping('teams=roles'))).rejects.toThrow('=account.roles');
});
