import { BacklogWait } from '../../../src/operations/transfer/import/backlog-wait.js';
import { Store } from '../../../src/platform/store/store.js';
import { mpcrc32 } from '../../../src/tarantool/index.js';
import { adminOf } from '../../support/admin.js';
import { connectAsService } from '../../support/backends.js';
import { madeUpUser } from '../../support/backups.js';
import { CHEAP_HASHES, type Service, startService } from '../../support/burrow.js';
import { manageWebhooks, Receiver } from '../../support/receiver.js';
import { eventually, times } from '../../support/scratch.js';
import { importUsers } from '../../support/transfer.js';

// The webhooks' room holds about 300 events of this size.
const PROFILE = { text: 'x'.repeat(8000) };
const rowsOf = (count: number) =>
  Array.from({ length: count }, (_, n) => ({ login: `u${n}`, profile: PROFILE }));

let api: Service;
let receiver: Receiver;
beforeEach(async () => {
  receiver = await new Receiver().open();
  api = await startService({ ...CHEAP_HASHES, ...receiver.settings(), BURROW_STORE_MEMORY: '64MB' });
});
afterEach(() => api.stop());

test('an import waits for the receiver, and a live event does not wait for the import', async () => {
  const [{ answer }, held, live] = [receiver, [] as (() => unknown)[], await api.newUser()];
  receiver.answer = (response, post) =>
    post.event.data.user.uuid === live.uuid
      ? answer(response, post)
      : held.push(() => answer(response, post));
  const importing = importUsers(rowsOf(900), api.environment, '--send-events');
  await eventually(async () => expect((await receiver.stateAt(api)).backlog).toBeGreaterThan(100));
  await eventually(() => expect(held).toHaveLength(24));
  await adminOf(api).send('POST', `${live.path}/disable`);
  await eventually(() => expect(receiver.typesOf(live)).toEqual(['created', 'disabled']));
  expect(held).toHaveLength(24);

  receiver.answer = answer;
  held.forEach((release) => release());
  expect(await importing).toMatchObject({ code: 0, stdout: expect.stringContaining('900 imported') });
  await receiver.drained(api);
  expect(new Set(receiver.posts.map(({ event }) => event.data.user.login)).size).toBe(901);
  expect(await receiver.stateAt(api)).toMatchObject({ givenUp: 0 });
});

test("with no room, an import stops and names the cause, and live events push out the import's", async () => {
  const { answer } = receiver;
  receiver.answer = (response) => response.writeHead(410).end();
  const live = await api.newUser({ profile: PROFILE });
  await eventually(async () => expect((await receiver.stateAt(api)).pausedAt).not.toBeNull());
  const store = new Store(await connectAsService(api), 4000);
  const wait = new BacklogWait(store, 300);
  const fill = async () => {
    for (let n = 0; ; n++) {
      const user = madeUpUser(`u${n}`, {
        profile: JSON.stringify(PROFILE),
        holdings: [],
        sends_events: true,
      });
      await wait.untilTaken(() => store.writeBucket('import_user', mpcrc32(user.key), user));
    }
  };
  await expect(fill()).rejects.toThrow(new RegExp(`${receiver.name}, which is paused.*run the import again`));

  await times(220, (n) => api.patch(live.path, live.token, { profile: { n } }));
  expect((await receiver.stateAt(api)).givenUp).toBeGreaterThan(0);
  receiver.answer = answer;
  await manageWebhooks(api, 'POST', `/${receiver.name}/resume`);
  await receiver.drained(api);
  expect(receiver.eventsOf(live)).toHaveLength(221);
});
