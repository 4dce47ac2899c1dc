import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { connectAsService, onBothStores } from '../../support/backends.js';
import { CHEAP_HASHES, type Service, startService } from '../../support/burrow.js';
import { Mailbox } from '../../support/mailbox.js';
import { manageWebhooks, Receiver } from '../../support/receiver.js';
import { eventually, isRunning, times } from '../../support/scratch.js';

const HOUR_MS = 3_600_000;
const auditOf = ({ environment }: Service) =>
  readFileSync(join(environment.BURROW_DATA_DIR!, 'audit.log'), 'utf8');

onBothStores('the delivery of webhooks', (start) => {
  const [fickle, steady, mailbox] = [new Receiver(), new Receiver(), new Mailbox()];
  const accept = steady.answer;
  let api: Service;
  const failureAt = (attempts: number) =>
    eventually(async () => {
      const [failure] = (await fickle.stateAt(api)).failures;
      expect(failure).toMatchObject({ attempts });
      return { ...failure, dueAt: Date.parse(failure.nextAttemptAt) };
    });
  const retry = (query = '') => manageWebhooks(api, 'POST', `/${fickle.name}/retry${query}`);
  beforeAll(async () => {
    await Promise.all([fickle.open(), steady.open(), mailbox.open()]);
    const settings = {
      ...CHEAP_HASHES,
      ...mailbox.settings,
      ...steady.settings(),
      BURROW_REGISTRATION_LIMIT: 'off',
    };
    api = await start({ ...settings, ...fickle.settings({ TIMEOUT: '1m' }) }, { withClock: true });
  });
  afterEach(async () => {
    fickle.answer = accept;
    await retry();
    await Promise.all([fickle.drained(api), steady.drained(api)]);
  });
  afterAll(async () => {
    await api.stop();
    if (!api.environment.BURROW_TARANTOOL_NODES) return;
    const client = await connectAsService(api);
    for (const { name } of [fickle, steady]) await client.call('unsubscribe', [{ webhook: name }]);
  });

  test('is repeated under one id with growing pauses, and follows no redirect', async () => {
    const times: number[] = [];
    fickle.answer = (response) =>
      times.push(Date.now()) && response.writeHead(307, { location: '/elsewhere' }).end();
    const user = await api.newUser();
    for (let attempts = 1; attempts <= 5; attempts++) {
      const { id, cause, dueAt } = await failureAt(attempts);
      expect(cause).toBe('it answered 307, and redirects are not followed');
      expect(dueAt - times[attempts - 1]).toBeGreaterThanOrEqual(500 * 2 ** attempts);
      if (attempts > 1 && attempts < 5) expect((await retry(`?id=${id}`)).status).toBe(202);
    }
    expect(new Set(fickle.postsOf(user).map(({ id, path, body }) => [id, path, body].join())).size).toBe(1);
    expect(await api.metric(`burrow_webhook_events_total{webhook="${fickle.name}",outcome="failed"}`)).toBe(
      5,
    );
  });

  test("heeds the receiver's Retry-After, up to an hour", async () => {
    fickle.answer = (response) => response.writeHead(503, { 'retry-after': 86_400 }).end();
    await api.newUser();
    expect(((await failureAt(1)).dueAt - Date.now()) / HOUR_MS).toBeCloseTo(1, 1);
  });

  test('to a receiver that hangs holds up no request, no mail and no other receiver', async () => {
    const held: (() => unknown)[] = [];
    fickle.answer = (response, post) => held.push(() => accept(response, post));
    const user = await api.newUser();
    await times(60, (n) => api.patch(user.path, user.token, { profile: { n } }));
    await mailbox.verifiedUser(api);
    await steady.drained(api);
    expect(steady.typesOf(user)).toHaveLength(61);
    expect(held.length).toBeLessThanOrEqual(33);
    expect(await api.metric(`burrow_webhook_backlog{webhook="${fickle.name}"}`)).toBe(63);
    expect(await api.metric(`burrow_webhook_oldest_seconds{webhook="${fickle.name}"}`)).toBeGreaterThan(0);
    fickle.answer = accept;
    held.forEach((release) => release());
    await fickle.drained(api);
    expect(fickle.postsOf(user)).toHaveLength(61);
  });

  test('that a crash cut off is made again, though the user is gone', async () => {
    fickle.answer = () => {};
    const user = await api.newUser();
    await api.send('DELETE', user.path, { token: user.token });
    await eventually(() => expect(fickle.postsOf(user)).toHaveLength(2));
    await steady.drained(api);
    const storePid = api.environment.BURROW_TARANTOOL_NODES ? undefined : api.storePid;
    if (storePid) process.kill(storePid, 'SIGKILL');
    await api.stop('SIGKILL');
    await eventually(() => expect(storePid && isRunning(storePid)).toBeFalsy());
    fickle.answer = accept;
    api = await start(api.environment, { withClock: true });
    await api.shiftClock(70_000);
    await fickle.drained(api);
    await api.shiftClock(0);
    expect([fickle.postsOf(user).length, fickle.typesOf(user)]).toEqual([4, ['created', 'deleted']]);
  });

  test('goes on for three days, and is then given up, counted and audited', async () => {
    fickle.answer = (response) => response.writeHead(500, { 'retry-after': 3000 }).end();
    await api.newUser();
    await Promise.all([failureAt(1), steady.drained(api)]);
    await api.shiftClock(71.9 * HOUR_MS);
    await failureAt(2);
    await api.shiftClock(73 * HOUR_MS);
    await fickle.drained(api);
    expect(await fickle.stateAt(api)).toMatchObject({ givenUp: 1 });
    await eventually(() => expect(auditOf(api)).toMatch(new RegExp(`"webhook".*1 event.*${fickle.name}`)));
    expect(await api.metric(`burrow_webhook_events_total{webhook="${fickle.name}",outcome="given_up"}`)).toBe(
      1,
    );
    await api.shiftClock(0);
  });

  test.each([429, 502, 504])('is slowed as a whole by a %d, and begins again with few', async (status) => {
    fickle.answer = (response) => response.writeHead(status, { 'retry-after': 600 }).end();
    const user = await api.newUser();
    await eventually(async () => expect((await fickle.stateAt(api)).slowedUntil).not.toBeNull());
    await times(20, (n) => api.patch(user.path, user.token, { profile: { n } }));
    await steady.drained(api);
    expect(fickle.postsOf(user)).toHaveLength(1);
    expect(await api.metric(`burrow_webhook_slowed{webhook="${fickle.name}"}`)).toBe(1);

    const held: (() => unknown)[] = [];
    fickle.answer = (response, post) => held.push(() => accept(response, post));
    await retry();
    await eventually(() => expect(held).not.toEqual([]));
    await api.patch(user.path, user.token, { profile: { last: true } });
    await steady.drained(api);
    expect(held).toHaveLength(1);
    fickle.answer = accept;
    held[0]();
    await fickle.drained(api);
    expect(fickle.eventsOf(user)).toHaveLength(22);
  });

  test('is paused by a 410, on every copy and past three days, until it is resumed', async () => {
    const resume = () => manageWebhooks(api, 'POST', `/${fickle.name}/resume`);
    const isPaused = () => api.metric(`burrow_webhook_paused{webhook="${fickle.name}"}`);
    const { givenUp } = await fickle.stateAt(api);
    fickle.answer = (response) => response.writeHead(410).end();
    const first = await api.newUser();
    await eventually(async () => expect((await fickle.stateAt(api)).pausedAt).not.toBeNull());
    await eventually(() => expect(auditOf(api)).toContain(`Pause the webhook ${fickle.name}`));
    const others = await times(8, () => api.newUser());
    await steady.drained(api);
    await api.stop();
    fickle.answer = accept;
    api = await start(api.environment, { withClock: true });
    others.push(await api.newUser());
    await steady.drained(api);
    await api.shiftClock(100 * HOUR_MS);
    expect(await fickle.stateAt(api)).toMatchObject({ backlog: 10, givenUp });
    expect([await isPaused(), others.flatMap((user) => fickle.postsOf(user))]).toEqual([1, []]);

    expect((await times(2, resume)).map(({ status }) => status)).toEqual([202, 202]);
    await fickle.drained(api);
    await api.shiftClock(0);
    expect([first, ...others].flatMap(fickle.typesOf)).toEqual(Array(10).fill('created'));
    expect(await fickle.stateAt(api)).toMatchObject({ pausedAt: null, givenUp });
    expect([await isPaused(), auditOf(api)]).toEqual([0, expect.stringContaining('Resume the webhook')]);
  });
});

test('past its share of the memory a backlog loses outdated events, and writes go on', async () => {
  const receiver = await new Receiver().open();
  const { answer } = receiver;
  receiver.answer = (response) => response.destroy();
  const api = await startService({ ...CHEAP_HASHES, ...receiver.settings(), BURROW_STORE_MEMORY: '64MB' });
  const user = await api.newUser({ profile: { text: 'x'.repeat(16_000) } });
  for (let n = 0; n < 250; n++)
    expect((await api.patch(user.path, user.token, { profile: { n } })).status).toBe(200);
  const { backlog, givenUp } = await receiver.stateAt(api);
  expect([backlog + givenUp, givenUp > 50]).toEqual([251, true]);
  const delivered = new Set<number>();
  receiver.answer = (response, post) =>
    delivered.add(post.event.data.user.profile.n) && answer(response, post);
  await manageWebhooks(api, 'POST', `/${receiver.name.toUpperCase()}/retry`);
  await receiver.drained(api);
  expect([delivered.size, delivered.has(249), receiver.typesOf(user)[0]]).toEqual([backlog, true, 'created']);
  expect(auditOf(api)).toMatch(/"type":"webhook".*Give up/);
});
