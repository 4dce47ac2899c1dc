import { BurrowClient } from '../../../src/client/index.js';
import { expectProblem } from '../../support/api.js';
import { Passkey } from '../../support/authenticator.js';
import { describeWithRocks } from '../../support/backends.js';
import {
  ADMIN_TOKEN,
  BEHIND_PROXY,
  CHEAP_HASHES,
  from,
  newAddress,
  type Service,
} from '../../support/burrow.js';
import { Cluster } from '../../support/cluster.js';
import { statusesOf } from '../../support/factors.js';
import { kill, membersOf } from '../../support/faults.js';
import { enter, post, tokenIn } from '../../support/forms.js';
import { uniqueEmail } from '../../support/mailbox.js';
import { times } from '../../support/scratch.js';
import { Surfer, wordsOn } from '../../support/surfer.js';

const CLIENT_FORM = '/ui/admin/clients/new';

describeWithRocks('while a shard is dead', () => {
  let api: Service;
  let living: { login: string; passkey: Passkey }[];
  let stranded: typeof living;
  let cookies: string[];

  const open = (path: string, cookie: string) => api.send('GET', path, { headers: { cookie } });
  const signIn = async () => (await enter(api, '/ui/admin/sign-in', { token: ADMIN_TOKEN })).cookie;

  beforeAll(async () => {
    const cluster = await Cluster.prepare().up();
    const settings = {
      BURROW_ADDRESS_GUESS_LIMIT: '2/1h',
      BURROW_LOGIN_GUESS_LIMIT: 'off',
      BURROW_TARANTOOL_TIMEOUT: '3s',
    };
    api = await cluster.serve({ ...CHEAP_HASHES, ...BEHIND_PROXY, ...settings });
    const users = await times(24, async () => {
      const { login, token } = await api.newUser();
      return { login, passkey: await Passkey.at(api).addTo(api, token) };
    });
    cookies = await times(24, signIn);

    const { leader, replica } = await membersOf(cluster, 's2');
    await Promise.all([kill(leader), kill(replica)]);
    const reads = await Promise.all(users.map(({ login }) => api.get(`/${login}`, ADMIN_TOKEN)));
    living = users.filter((_, index) => reads[index].status === 200);
    stranded = users.filter((user) => !living.includes(user));
  }, 120_000);

  test("a passkey signs the other shard's users in, and is not called wrong for its own", async () => {
    expect(new Set(statusesOf(await Promise.all(living.map(({ passkey }) => passkey.signIn(api)))))).toEqual(
      new Set([200]),
    );
    expectProblem(await stranded[0].passkey.signIn(api), 503, 'unavailable');
  });

  test('a reset by address still answers, and the search for an unconfirmed one does not claim to have mailed', async () => {
    const resets = await times(20, () => api.post('/v1/password/forgot', { email: uniqueEmail() }));
    expect(statusesOf(resets)).toContain(202);
    const surfer = new Surfer(api);
    const page = await surfer.submit(await surfer.open('/ui/verify/resend'), { email: uniqueEmail() });
    expect(page.status).toBe(503);
  });

  test("a form signs the other shard's users in once, and tells its own to try later", async () => {
    const surfer = new Surfer(api);
    const page = await surfer.open('/ui/sign-in');
    const [first, repeat] = [surfer.fork(), surfer.fork()];
    for (const each of [first, repeat])
      expect((await each.signIn(page, living[0].login)).path).toBe('/ui/account');
    expect(repeat.jar).toEqual(first.jar);
    expect((await surfer.signIn(page, stranded[0].login)).status).toBe(503);
  });

  test("the console's cookie shows what is down, and a new one works and can be ended", async () => {
    const statuses = async (path: string) =>
      new Set(statusesOf(await Promise.all(cookies.map((each) => open(path, each)))));
    expect(await Promise.all([statuses('/ui/admin/cluster'), statuses(CLIENT_FORM)])).toEqual([
      new Set([200]),
      new Set([200, 303]),
    ]);
    await times(8, async () => {
      const cookie = await signIn();
      await post(api, '/ui/admin/sign-out', cookie, { form_token: tokenIn(await open(CLIENT_FORM, cookie)) });
      expect((await open('/ui/admin/cluster', cookie)).status).toBe(303);
    });
  });

  test('a search and the history say that they are incomplete, and a plain list is refused', async () => {
    const gap = { incomplete: true, missingShards: ['s2'] };
    const { body } = await api.get('/v1/admin/users?q=user&total=true', ADMIN_TOKEN);
    expect(body).toMatchObject({ ...gap, total: living.length });
    expect(body.items.map(({ login }: any) => login)).toEqual(living.map(({ login }) => login).sort());
    expect((await api.get('/v1/admin/events', ADMIN_TOKEN)).body).toMatchObject(gap);
    expectProblem(await api.get('/v1/admin/users', ADMIN_TOKEN), 503, 'unavailable');
    const all = new BurrowClient({ url: api.url, token: ADMIN_TOKEN }).users({ q: 'user' });
    await expect(all.next()).rejects.toMatchObject({ code: 'unavailable' });
  });

  test("the console lists and shows the other shard's users, and leads to what is down", async () => {
    const cookie = await signIn();
    const paths = ['', '/history', `/users/${living[0].login}`, `/users/${stranded[0].login}`];
    const [list, history, alive, dead] = await Promise.all(
      paths.map((path) => open(`/ui/admin${path}`, cookie)),
    );
    for (const page of [list, history])
      expect(wordsOn(page)).toContain('This list is incomplete: the shard s2 does not answer.');
    expect(wordsOn(alive)).toContain('Nothing stops a sign-in');
    expect([dead.status, wordsOn(dead)]).toEqual([503, expect.stringContaining('See what is down')]);
    expect(dead.text).toContain('<nav aria-label="Console">');
  });

  test("an address's guesses are still limited, wherever its count lies", async () => {
    const outcomes = await times(24, async () => {
      const [statuses, headers] = [[] as number[], from(newAddress())];
      const json = { login: living[0].login, password: 'a wrong password' };
      for (let guess = 0; guess < 3; guess++)
        statuses.push((await api.send('POST', '/login', { json, headers })).status);
      return statuses.join();
    });
    expect(new Set(outcomes)).toEqual(new Set(['403,403,429']));
    expect(await api.metric('burrow_limits_waived_total')).toBeGreaterThan(0);
  });
});
