import { adminOf } from '../../support/admin.js';
import { PASSWORD, uniqueLogin } from '../../support/api.js';
import { CHEAP_HASHES, runBurrow, startService } from '../../support/burrow.js';
import { read } from '../../support/reading.js';
import { eventually } from '../../support/scratch.js';
import { importUsers } from '../../support/transfer.js';

const DAY = '2090-01-02';
const TIME = Date.parse(DAY);
const HASH = '$2b$10$GpHm4Rsb/f2c8AX8uyP0duIgPKvmezhN1wKlYhccQY/Vjey/KK2zu';
const ENABLED = { disabled: false, disabledUntil: undefined, expiresAt: undefined };
const FOR_GOOD = { ...ENABLED, disabled: true };
const BANNED = { ...FOR_GOOD, disabledUntil: TIME };
const EXPIRING = { ...ENABLED, expiresAt: TIME };

const plain = (fields: object) => JSON.stringify({ login: 'a', ...fields });
const ldap = (line: string) => `dn: uid=a,dc=a\nuid: a\n${line}\n`;
const betterAuth = (fields: object) =>
  JSON.stringify({ id: 'a', name: 'A', email: 'a@example.com', emailVerified: true, ...fields });

test.each<[string, object]>([
  [plain({ account_expires: DAY }), EXPIRING],
  [plain({ account_expires: '9999-12-31' }), ENABLED],
  [plain({ account_expires: '2020-01-01', locked_until: DAY }), { ...BANNED, expiresAt: Date.UTC(2020, 0) }],
  [plain({ account_expires: DAY, banned_until: DAY }), { ...BANNED, expiresAt: TIME }],
  [plain({ banned_until: DAY }), BANNED],
  [plain({ banned_until: 'infinity' }), FOR_GOOD],
  [plain({ banned: true, banned_until: DAY }), BANNED],
  [plain({ ban_expires_at: DAY, is_banned: 1 }), BANNED],
  [plain({ banned: true, banned_until: '2020-01-01' }), ENABLED],
  [plain({ banned: true, banned_until: '0000-00-00' }), FOR_GOOD],
  [plain({ status: 'suspended', suspension_end: DAY }), BANNED],
  [plain({ locked_until: '2089-01-01', banned_until: DAY }), BANNED],
  [plain({ banned: true, locked_until: DAY }), FOR_GOOD],
  [plain({ deleted_at: '2020-01-01', banned_until: DAY }), FOR_GOOD],
  [plain({ is_active: false, banned_until: DAY }), FOR_GOOD],
  [`email,raw_user_meta_data,banned_until\na@example.com,{},${DAY} 00:00:00+00\n`, BANNED],
  [`UserName,PasswordHash,SecurityStamp,LockoutEnabled,LockoutEnd\na,,s,1,${DAY} 00:00:00 +00:00\n`, BANNED],
  [`email,password,remember_token,suspended_until\na@example.com,${HASH},,${DAY}\n`, BANNED],
  [betterAuth({ banned: true, banExpires: DAY }), BANNED],
  [betterAuth({ banned: true, banExpires: null }), FOR_GOOD],
  [betterAuth({ banned: false, banExpires: DAY }), ENABLED],
  [JSON.stringify({ username: 'a', insertInstant: 1.6e12, expiry: TIME }), EXPIRING],
  [ldap('pwdStartTime: 20900102000000Z'), BANNED],
  [ldap('pwdStartTime: 20200102000000Z\nnsAccountLock: true'), FOR_GOOD],
  [ldap('pwdEndTime: 20900102000000Z\nkrbPrincipalExpiration: 20950101000000Z'), EXPIRING],
  [ldap(`shadowExpire: ${TIME / 86_400_000}`), EXPIRING],
  [ldap(`accountExpires: ${TIME - Date.UTC(1601, 0)}0000`), EXPIRING],
])('the dates of %s are kept', async (text, expected) => {
  const [{ disabled, disabledUntil, expiresAt }] = await read(text);
  expect({ disabled, disabledUntil, expiresAt }).toEqual(expected);
});

test.each(['jsonl', 'csv'])('both dates come back from an export as %s', async (format) => {
  const { environment } = await startService();
  const rows = [
    { login: 'a', account_expires: DAY },
    { login: 'b', banned_until: DAY },
    { login: 'c', banned: 1 },
  ];
  const { stderr } = await importUsers(rows, environment);
  expect(stderr).toContain('Disabled until a date: 1\nDisabled: 1\nEnabled until a date: 1\n');
  const users = await read((await runBurrow(['export', '-', '--format', format], environment)).stdout);
  expect(users.sort((a, b) => a.login.localeCompare(b.login))).toMatchObject([EXPIRING, BANNED, FOR_GOOD]);
});

test('an account expires and a ban ends, and the import still knows its users', async () => {
  const api = await startService(CHEAP_HASHES);
  const [expiring, banned, soon] = [uniqueLogin(), uniqueLogin(), Date.now() + 6000];
  const rows = [
    { login: expiring, password: PASSWORD, account_expires: soon },
    { login: banned, password: PASSWORD, banned_until: soon },
  ];
  await importUsers(rows, api.environment);
  await eventually(async () => {
    const users = await Promise.all([expiring, banned].map((login) => adminOf(api).inspect(login)));
    expect(users.map(({ disabled }) => disabled)).toEqual([true, false]);
  }, 40_000);
  expect([(await api.signIn(expiring)).status, (await api.signIn(banned)).status]).toEqual([403, 200]);
  expect((await importUsers(rows, api.environment)).stdout).toContain('2 already there');
});
