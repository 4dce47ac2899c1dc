import { expectProblem } from '../../support/api.js';
import { storeLoginOf } from '../../support/backends.js';
import { BEHIND_PROXY, CHEAP_HASHES, type Service, startService } from '../../support/burrow.js';
import { copyOf } from '../../support/factors.js';
import { Mailbox } from '../../support/mailbox.js';
import { newPerson, Providers } from '../../support/providers.js';
import { startProxy } from '../../support/proxy.js';
import { Stage } from '../../support/ways-in/account.js';

let stage: Stage;
let api: Service;
let proxy: Awaited<ReturnType<typeof startProxy>>;
beforeAll(async () => {
  const [mailbox, providers] = await Promise.all([new Mailbox().open(), new Providers().start()]);
  const settings = { BURROW_EMAIL_SIGN_IN: 'true', BURROW_WAITING_REQUEST_LIMIT: '2/1h' };
  const direct = await startService({
    ...CHEAP_HASHES,
    ...BEHIND_PROXY,
    ...mailbox.settings,
    ...providers.settings,
    ...settings,
  });
  proxy = await startProxy(storeLoginOf(direct).nodes[0]);
  api = await startService({
    ...copyOf(direct),
    BURROW_TARANTOOL_NODES: proxy.uri,
    BURROW_TARANTOOL_TIMEOUT: '1s',
  });
  stage = new Stage(api, mailbox, providers);
});

test.each<[string, () => Promise<object>, number]>([
  ['/v1/oauth/exchange', () => stage.prove(newPerson()), 400],
  [
    '/v1/login/email/confirm',
    async () => stage.mailedCodeFor((await stage.mailbox.verifiedUser(api)).email),
    403,
  ],
])('a code that got a 503 at %s can be sent again, once', async (path, makeBody, statusWhenSpent) => {
  const [body, { onRequest }] = [await makeBody(), proxy];
  proxy.onRequest = (chunk, server) => chunk.includes('create_session') || server.write(chunk);
  expect((await api.post(path, body)).status).toBe(503);
  proxy.onRequest = onRequest;
  expect([(await api.post(path, body)).status, (await api.post(path, body)).status]).toEqual([
    200,
    statusWhenSpent,
  ]);
});

test('callbacks that no provider has sent are limited, as each is stored', async () => {
  stage.providers.fault = 'declines';
  for (let count = 0; count < 2; count++)
    expectProblem(await stage.providers.callback(api, 'vk'), 403, 'access_denied');
  expectProblem(await stage.providers.callback(api, 'vk'), 429, 'throttled');
});
