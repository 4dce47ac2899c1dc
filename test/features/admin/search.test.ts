import { parseTime } from '../../../src/platform/common/times.js';
import { adminOf } from '../../support/admin.js';
import { type Api, expectInvalid, uniqueLogin } from '../../support/api.js';
import { connectAsService, onAnyService } from '../../support/backends.js';
import { ADMIN_TOKEN, CHEAP_HASHES, type Service, startService } from '../../support/burrow.js';
import { fillStore, SMALL_STORE } from '../../support/full-store.js';
import { runLua } from '../../support/lua.js';
import { Chance } from '../../support/random/chance.js';
import { eventually, times } from '../../support/scratch.js';
import { importUsers } from '../../support/transfer.js';

const pageOf = (api: Api, query: Record<string, string>) =>
  api.get(`/v1/admin/users?${new URLSearchParams(query)}`, ADMIN_TOKEN);
const loginsIn = ({ items }: any) => items.map(({ login }: any) => login);
const newWord = () => uniqueLogin('w').replace('-', '');

onAnyService('a search', (start) => {
  let api: Api;
  beforeAll(async () => (api = await start()));

  test.each([
    ['José Ñandú', ['jose', 'JOSÉ nan', 'Ñandú José', 'jose\u0301'], ['ose', 'jose maria']],
    ['Jose\u0301 Mu\u0308ller', ['josé', 'müll', 'muller'], ['ller']],
    ["Siobhán O'Brien-Smith", ['brien', 'O’Brien', 'smith', "o'b"], ['rien']],
    ['Łukasz Søren Straße Þór Đặng', ['lukasz', 'soren', 'STRASSE', 'straß', 'thor', 'dang'], []],
    ['İbrahim IŞIK', ['ibrahim', 'ışık', 'isik'], []],
    ['Пётр Ёлкин', ['петр', 'ЁЛК'], ['лкин']],
    ['Οδυσσεύς Ἀλεξίου', ['ΟΔΥΣΣΕΥΣ', 'οδυσ', 'αλεξ'], []],
    ['أَحْمَد שָׁלוֹם', ['احمد', 'שלו'], []],
    ['अर्जुन शर्मा', ['अर्', 'शर्मा'], ['जुन']],
    ['山田太郎 김민준', ['山田', '太郎', '김', '민준'], ['太田']],
    ['ヤマダ ＡＢＣ１２', ['やまだ', 'ﾔﾏﾀﾞ', 'abc1'], []],
    ['100% a_b*c', ['100%', 'a_b', 'c'], ['%x', '.*z']],
  ])('finds %s by the start of each word', async (name, hits, misses) => {
    const login = newWord();
    await adminOf(api).create({ login, profile: { name } });
    for (const q of [...hits, ...misses])
      expect([q, await adminOf(api).list({ q, prefix: login })]).toEqual([
        q,
        hits.includes(q) ? [login] : [],
      ]);
  });

  test('finds an address by its domain, its tag or its start, as staff paste them', async () => {
    const [login, domain] = [newWord(), `${newWord()}.example`];
    await adminOf(api).create({ login, email: `a.b+shop@mail.${domain}` });
    for (const q of [`@mail.${domain}`, domain, `+shop@mail.${domain}`, ` <A.B+shop@mail.${domain}> `])
      expect([q, await adminOf(api).list({ q })]).toEqual([q, [login]]);
  });

  test('follows each change at once, and looks in no other field', async () => {
    const admin = adminOf(api);
    const [login, later, box, newBox, name, newName, other] = await times(7, newWord);
    await admin.create({
      login,
      email: `a.${box}@example.com`,
      profile: { family_name: name, city: other },
      metadata: { name: other },
    });
    const found = () =>
      Promise.all(
        [login, later, `a.${box}@example.com`, newBox, name, newName, other].map((q) => admin.list({ q })),
      );
    expect(await found()).toEqual([[login], [], [login], [], [login], [], []]);
    await admin.edit(login, {
      login: later,
      email: `${newBox}@example.com`,
      profile: { family_name: newName },
    });
    expect(await found()).toEqual([[], [later], [], [later], [], [later], []]);
    expect((await admin.send('DELETE', `/${later}`)).status).toBe(204);
    expect((await found()).flat()).toEqual([]);
  });

  test('takes a text with no word for the start of a login, and any profile', async () => {
    const [login, word] = [`🦊🦊${newWord()}`, newWord()];
    const deep = `${'['.repeat(10)}1e400${']'.repeat(10)}`;
    const raw = `{"login":"${login}","profile":{"name":"${word} ${'山'.repeat(3000)}","nickname":["a",7,null],"x":${deep}}}`;
    expect((await api.send('POST', '/v1/admin/users', { token: ADMIN_TOKEN, raw })).status).toBe(201);
    expect(await adminOf(api).list({ q: '🦊🦊' })).toContain(login);
    expect(await adminOf(api).list({ q: word })).toEqual([login]);
  });

  test('knows the last sign-in, which changes no ETag', async () => {
    const login = newWord();
    await api.register(login);
    const { headers, body } = await adminOf(api).send('GET', `/${login}`);
    expect(body.lastSignInAt).toBeNull();
    expect(await adminOf(api).list({ q: login, signedInBefore: '2099-01-01' })).toEqual([]);
    await api.signIn(login);
    const after = await adminOf(api).send('GET', `/${login}`);
    expect([after.headers.etag, after.body.updatedAt]).toEqual([headers.etag, body.updatedAt]);
    const { lastSignInAt } = after.body;
    expect(await adminOf(api).list({ q: login, signedInAfter: body.createdAt })).toEqual([login]);
    for (const name of ['signedInAfter', 'signedInBefore'])
      expect(await adminOf(api).list({ q: login, [name]: lastSignInAt })).toEqual([]);
  });

  test('pages both ways over all shards, with a total', async () => {
    const name = newWord();
    const logins = (
      await times(
        7,
        async () => (await adminOf(api).create({ login: newWord(), profile: { name } })).body.login,
      )
    ).sort();
    const turn = async (cursor = '') =>
      (await pageOf(api, { q: name, limit: '3', total: 'true', cursor })).body;
    const first = await turn();
    const second = await turn(first.nextCursor);
    const third = await turn(second.nextCursor);
    expect([first, second, third].flatMap(loginsIn)).toEqual(logins);
    expect([first.total, third.total, first.previousCursor, third.nextCursor]).toEqual([
      7,
      7,
      undefined,
      null,
    ]);
    expect([await turn(third.previousCursor), await turn(second.previousCursor)]).toEqual([second, first]);
  });

  test.each(['yesterday', '2026-02-30', '2026-01-31T12:00:00', '31.01.2026', '1700000000', ''])(
    'refuses the time "%s"',
    async (createdAfter) => {
      expectInvalid(await pageOf(api, { createdAfter }), 'createdAfter', /such as 2026-01-31/);
    },
  );
});

test.each([
  '2026-01-31T12:00:00+02:00',
  '2026-01-31T12:00 02:00',
  '2026-01-31 10:00:00Z',
  '2026-01-31 12:00:00 02:00',
])('reads the time "%s", also with a space for its T or for a plus sign that was not escaped', (typed) =>
  expect(parseTime(typed, 'until')).toBe(Date.UTC(2026, 0, 31, 10)),
);

describe('among thousands of users', () => {
  const WORDS = ['ann', 'anna', 'annika', 'bo', 'bob', 'carl', 'de', 'dee', 'mann', 'zoe'];
  const DAY_MS = 86_400_000;
  const chance = new Chance(process.env.TEST_SEED ?? 'search');
  const users = Array.from({ length: 3000 }, (_, number) => ({
    login: `${chance.pick(WORDS)}.${number}`,
    email: `${chance.pick(WORDS)}@${chance.oneIn(50) ? 'rare' : 'common'}.example`,
    profile: { name: chance.pick(WORDS), team: `t${number % 7}` },
    roles: chance.oneIn(3) ? ['member'] : [],
    disabled: chance.oneIn(4),
    createdAt: new Date(chance.below(100) * DAY_MS + DAY_MS).toISOString(),
  }));
  let api: Service;
  beforeAll(async () => {
    api = await startService({ ...CHEAP_HASHES, ...SMALL_STORE });
    await importUsers(users, api.environment, '--map', 'roles=account.roles');
    for (const user of users.slice(0, 20))
      await adminOf(api).edit(user.login, { login: (user.login = `mann-${user.login}`) });
  });

  function matches(user: (typeof users)[number], query: Record<string, string>) {
    const own = `${user.login} ${user.email} ${user.profile.name}`.split(/\W/);
    return (
      query.q.split(' ').every((word) => own.some((each) => each.startsWith(word))) &&
      user.login.startsWith(query.prefix ?? '') &&
      (!query.role || user.roles.length > 0) &&
      String(user.disabled) === (query.disabled ?? String(user.disabled)) &&
      user.createdAt > (query.createdAfter ?? '') &&
      user.createdAt < (query.createdBefore ?? '9')
    );
  }

  function randomQuery(): Record<string, string> {
    const word = () => chance.pick([...WORDS, 'rare', 'common', '1', '29']).slice(0, 1 + chance.below(6));
    const day = () => new Date(chance.below(110) * DAY_MS).toISOString();
    const filters = {
      prefix: word(),
      role: 'member',
      disabled: chance.pick(['true', 'false']),
      createdAfter: day(),
      createdBefore: day(),
    };
    const q = Array.from({ length: chance.below(3) }, word).join(' ');
    return { q, ...Object.fromEntries(Object.entries(filters).filter(() => chance.oneIn(4))) };
  }

  test('random searches agree with a plain filter, forwards and backwards', async () => {
    for (let round = 0; round < 150; round++) {
      const [query, limit] = [randomQuery(), 1 + chance.below(40)];
      const all = users
        .filter((user) => matches(user, query))
        .map(({ login }) => login)
        .sort();
      const turn = async (cursor = '') =>
        (await pageOf(api, { ...query, limit: String(limit), total: 'true', cursor })).body;
      const first = await turn();
      expect([query, loginsIn(first), first.total]).toEqual([query, all.slice(0, limit), all.length]);
      if (all.length <= limit) continue;
      expect([query, loginsIn(await turn(first.nextCursor))]).toEqual([query, all.slice(limit, 2 * limit)]);
      const place = limit + chance.below(all.length - limit);
      const earlier = await turn(Buffer.from(`before:${all[place]}`).toString('base64url'));
      expect([query, loginsIn(earlier)]).toEqual([query, all.slice(place - limit, place)]);
    }
  });

  test('searches that outlast their calls go on from where they were, and miss nobody', async () => {
    const query = { q: 'common example', disabled: 'false' };
    const expected = users.filter((user) => matches(user, query)).length;
    const client = await connectAsService(api);
    const args = { text: query.q, disabled: false, after: '', prefix: '' };
    const crowd = times(
      200,
      async () => (await client.call<any[]>('burrow_count_users', [args]))[0][0].result,
    );
    expect((await pageOf(api, { ...query, limit: '1', total: 'true' })).body.total).toBe(expected);
    expect((await crowd).filter(({ horizon }) => horizon !== undefined)).not.toEqual([]);
  });

  test('other fields are indexed in the background, and meanwhile a search says so', async () => {
    await fillStore(api);
    await api.stop();
    const environment = { ...api.environment, BURROW_SEARCH_FIELDS: 'team' };
    const full = await startService(environment);
    await eventually(async () =>
      expect((await pageOf(full, { q: 't3' })).body).toMatchObject({ incomplete: true, indexing: true }),
    );
    await full.stop();

    const roomy = await startService({ ...environment, BURROW_STORE_MEMORY: '256MB' });
    await eventually(async () => {
      const { total, incomplete } = (await pageOf(roomy, { q: 't3', total: 'true' })).body;
      expect([total, incomplete]).toEqual([
        users.filter(({ profile }) => profile.team === 't3').length,
        undefined,
      ]);
    });
  });
});

test('each capital letter is folded as its small one is', () => {
  const differing = runLua(`
    local words, utf8, differing = require('app.storage.search.words'), require('utf8'), {}
    for code = 1, 0x2FFF do
      local lower = utf8.lower(utf8.char(code))
      if table.concat(words.of(utf8.char(code))) ~= table.concat(words.of(lower)) then table.insert(differing, code) end
    end
    return differing`);
  expect(differing).toEqual([]);
});
