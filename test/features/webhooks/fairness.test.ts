import { CHEAP_HASHES, type Service, startService } from '../../support/burrow.js';
import { SMALL_STORE } from '../../support/full-store.js';
import { manageWebhooks, Receiver } from '../../support/receiver.js';
import { eventually } from '../../support/scratch.js';

const receiver = new Receiver();
const accept = receiver.answer;
let api: Service;
beforeAll(async () => {
  await receiver.open();
  api = await startService({ ...CHEAP_HASHES, ...SMALL_STORE, ...receiver.settings() }, { withClock: true });
});

test("one user's many changes push out their own earlier events, and nobody else's", async () => {
  receiver.answer = (response) => response.writeHead(410).end();
  const other = await api.newUser();
  await eventually(async () =>
    expect(await receiver.stateAt(api)).toMatchObject({ pausedAt: expect.any(String) }),
  );
  const { path, token, uuid } = await api.newUser();
  for (let n = 0; n < 250; n++) await api.patch(path, token, { profile: { n, text: 'x'.repeat(16_000) } });
  expect((await receiver.stateAt(api)).givenUp).toBeGreaterThan(0);

  receiver.answer = accept;
  receiver.posts.length = 0;
  await manageWebhooks(api, 'POST', `/${receiver.name}/resume`);
  await receiver.drained(api);
  expect(receiver.typesOf(other)).toEqual(['created']);
  expect(receiver.eventsOf({ uuid }).at(-1).data.user.profile.n).toBe(249);
});

test('an event that was put off by a clock that has since been set back is sent', async () => {
  receiver.answer = (response) => response.writeHead(503).end();
  await api.shiftClock(2 * 3_600_000);
  const user = await api.newUser();
  await eventually(async () => expect((await receiver.stateAt(api)).failures).toHaveLength(1));
  receiver.answer = accept;
  await api.shiftClock(0);
  await receiver.drained(api);
  expect(receiver.postsOf(user).length).toBeGreaterThan(1);
});
