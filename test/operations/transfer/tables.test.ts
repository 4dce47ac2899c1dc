import { read } from '../../support/reading.js';

const HASH = '$2b$10$GpHm4Rsb/f2c8AX8uyP0duIgPKvmezhN1wKlYhccQY/Vjey/KK2zu';
const SECRET = 'EQUQGQD534HJVMNAEIO35RRWIZVFWICH';

describe('an authenticator app that an application has added to its table', () => {
  const factorsOf = async (columns: string, rows: string[], notes: string[] = []) => {
    const lines = rows.map((row) => `a@example.com,${HASH},,${row}\n`);
    const users = await read(`email,password,remember_token,${columns}\n${lines.join('')}`, {}, notes);
    expect(users.map(({ profile }) => profile)).toEqual(rows.map(() => '{}'));
    return users.map(({ totpSecret, hasLostFactor }) => (hasLostFactor ? 'lost' : totpSecret));
  };

  test.each(['google2fa_enable,google2fa_secret', 'otp_required_for_login,otp_secret'])(
    'carries over from %s where it is on and readable, and is counted where it is only on',
    async (columns) => {
      const rows = [`1,${SECRET}`, `0,${SECRET}`, '1,eyJpdiIkZXlKcGRpSWtaWGxL', '1,NULL', '0,'];
      expect(await factorsOf(columns, rows)).toEqual([SECRET, undefined, 'lost', 'lost', undefined]);
    },
  );

  test('is counted if no flag says whether it is on, and the warning names the mapping', async () => {
    const notes: string[] = [];
    expect(await factorsOf('totp_secret', [SECRET, 'NULL'], notes)).toEqual(['lost', undefined]);
    expect(notes).toContainEqual(expect.stringContaining("--map 'totp_secret=totpSecret'"));
  });
});

describe('in a join of tables', () => {
  test("the users' columns are not overwritten by later ones of the same name", async () => {
    const [user, role] = [crypto.randomUUID(), crypto.randomUUID()];
    const notes: string[] = [];
    const text = `Id,UserName,PasswordHash,SecurityStamp,EmailConfirmed,CreatedAt,Id,CreatedAt
${user},ann,,s,1,2020-01-01,${role},2024-01-01\n`;
    expect(await read(text, {}, notes)).toMatchObject([{ uuid: user, createdAt: Date.UTC(2020, 0) }]);
    expect(notes).toContainEqual(expect.stringContaining('"Id" is there twice'));
  });

  test("Better Auth's user keeps their own id, and not their account's", async () => {
    const text = 'id,providerId,userId,name,email,emailVerified\na1,credential,u1,Ann,a@example.com,t\n';
    expect(await read(text)).toMatchObject([{ account: { metadata: '{"importedId":"u1"}' } }]);
  });
});

describe("Spring Security's roles", () => {
  test.each([
    ['{ROLE_USER,ROLE_ADMIN}', ['ROLE_USER', 'ROLE_ADMIN'], undefined],
    ['{""Shop Staff"",NULL}', ['Shop-Staff'], undefined],
    ['{NULL}', undefined, undefined],
    ['{""admin"":true}', undefined, expect.stringContaining('"roles"')],
  ])("are read from PostgreSQL's list, and from no object: %s", async (list, roles, metadata) => {
    const text = `username,password,enabled,authorities\nann,${HASH},t,"${list}"\n`;
    expect(await read(text)).toMatchObject([{ account: { roles, metadata } }]);
  });

  test('are joined from a table of authorities that has an id', async () => {
    const files = ['id,username,authority\n1,ann,read\n', `username,password,enabled\nann,${HASH},t\n`];
    expect(await read(files)).toMatchObject([{ passwordHash: HASH, account: { roles: ['read'] } }]);
  });

  test('are joined whatever the case, unless two users differ only in that', async () => {
    const users = ['Ann', 'BOB', 'bob'].map((name) => `${name},${HASH},t\n`).join('');
    const files = ['username,authority\nann,read\nbob,write\n', `username,password,enabled\n${users}`];
    expect((await read(files)).map(({ account }) => account.roles)).toEqual([['read'], undefined, ['write']]);
  });
});

describe("Laravel's links to providers", () => {
  const linksOf = async (columns: string, rows: string[], ...others: string[]) => {
    const lines = rows.map((row, at) => `${at + 1},u${at}@example.com,${HASH},,${row}\n`);
    const users = await read([...others, `id,email,password,remember_token,${columns}\n${lines.join('')}`]);
    return users.map(({ links = [] }) => links.map((link: object) => Object.values(link).join(' ')));
  };

  test.each(['provider,provider_id', 'provider_name,provider_user_id'])('come from %s', async (columns) => {
    const rows = ['google,108000000000000000042', 'NULL,NULL', 'email,1', ',7'];
    expect(await linksOf(columns, rows)).toEqual([['google 108000000000000000042'], [], [], []]);
  });

  test('come from a column for each, where it holds a number', async () => {
    expect(await linksOf('google_id,github_id', ['1,2', '0,octocat'])).toEqual([
      ['google 1', 'github 2'],
      [],
    ]);
  });

  test('come from a table of their own, and once each', async () => {
    const accounts = 'id,user_id,provider,provider_id,email\n9,2,Google,5,a@example.com\n8,2,github,6,\n';
    expect(await linksOf('google_id', ['', '5'], accounts)).toEqual([[], ['Google 5', 'github 6']]);
  });

  test('are not looked for in a table that stands alone', async () => {
    expect(await read('login,user_id,provider,provider_id\nann,2,google,5\n')).toMatchObject([
      { login: 'ann' },
    ]);
  });
});

describe("ASP.NET Identity's other tables", () => {
  const [ann, role] = [crypto.randomUUID(), crypto.randomUUID()];
  const users = `Id,UserName,PasswordHash,SecurityStamp,EmailConfirmed,TwoFactorEnabled
${ann},ann,,s,1,1\n2,bob,,s,1,0\n3,eve,,s,1,True\n`;
  const userRoles = `UserId,RoleId\n${ann.toUpperCase()},${role}\n`;

  test.each([
    `Id,Name,NormalizedName,ConcurrencyStamp\n${role.toUpperCase()},Editor,EDITOR,NULL\n7,Nobody's,N,NULL\n`,
    `id; NAME\r\n${role};Editor\r\n`,
    JSON.stringify([{ Id: role, Name: 'Editor' }]),
  ])('give roles their names: %#', async (roles) => {
    const all = await read([userRoles, users, roles]);
    expect(all.map(({ account }) => account.roles)).toEqual([['Editor'], undefined, undefined]);
  });

  test('are joined by a number that a spreadsheet has given a point', async () => {
    const all = await read([users, 'UserId,RoleId\n2.0,7\n', 'Id,Name\n7.00,Editor\n']);
    expect(all[1].account.roles).toEqual(['Editor']);
  });

  test('refuse a user whose role has no name', async () => {
    expect(await read([users, userRoles], { source: 'aspnet' })).toMatchObject([
      expect.stringContaining('AspNetRoles'),
      { login: 'bob' },
      { login: 'eve' },
    ]);
  });

  test('bring links and claims, and an authenticator only where it is on', async () => {
    const logins = `LoginProvider,ProviderKey,ProviderDisplayName,UserId\nGoogle,42,Google,${ann}\n`;
    const claims = `Id,UserId,ClaimType,ClaimValue\n1,2,team,a\n2,2,team,b\n3,2,access_token,x\n4,2,plan,pro
5,2,http://schemas.microsoft.com/ws/2008/06/identity/claims/role,Admin\n`;
    const tokens = `UserId,LoginProvider,Name,Value\n${ann},[AspNetUserStore],RecoveryCodes,a;b
${[ann, 2].map((id) => `${id},[AspNetUserStore],AuthenticatorKey,${SECRET}\n`).join('')}`;
    const all = await read([users, logins, claims, tokens]);
    expect(all.map(({ totpSecret, hasLostFactor }) => (hasLostFactor ? 'lost' : totpSecret))).toEqual([
      SECRET,
      undefined,
      'lost',
    ]);
    expect(all[0].links).toEqual([{ provider: 'Google', subject: '42' }]);
    expect(all[1].account.roles).toEqual(['Admin']);
    expect(JSON.parse(all[1].account.metadata)).toEqual({ importedId: '2', team: ['a', 'b'], plan: 'pro' });
  });

  test('are no users by themselves', async () => {
    await expect(read(`Id,Name\n${role},Editor\n`)).rejects.toThrow(/no header with a column login/);
  });
});

test("Better Auth's collections in MongoDB are recognised and joined, and a look-alike is not", async () => {
  const [_id, day] = [{ $oid: '65f1a2b3c4d5e6f708192a3b' }, { $date: '2024-01-01T00:00:00Z' }];
  const user = {
    _id,
    name: 'Ann',
    email: 'a@example.com',
    emailVerified: true,
    createdAt: day,
    updatedAt: day,
  };
  const account = { userId: _id, providerId: 'credential', accountId: _id.$oid, password: HASH };
  expect(await read([JSON.stringify(user), JSON.stringify(account)])).toMatchObject([
    { login: 'a@example.com', passwordHash: HASH, account: { metadata: `{"importedId":"${_id.$oid}"}` } },
  ]);
  const other = { ...user, username: 'ann', passwordHash: HASH, role: 'admin' };
  expect(await read(JSON.stringify(other))).toMatchObject([
    { passwordHash: HASH, account: { roles: undefined } },
  ]);
});

test("an application's flag of a right becomes a boolean, and its numbers stay as they are", async () => {
  const text = `email,password,remember_token,admin,is_staff,level,admin_id\na@example.com,${HASH},,f,1,0,1\n`;
  const [{ account }] = await read(text);
  expect(JSON.parse(account.metadata!)).toEqual({ admin: false, is_staff: true, level: '0', admin_id: '1' });
});
