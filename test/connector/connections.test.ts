import { once } from 'node:events';
import { type Client, connect } from '../../src/tarantool/index.js';
import { startProxy } from '../support/proxy.js';
import { eventually, times } from '../support/scratch.js';
import { connectForTest, LOGIN, Tarantool } from '../support/tarantool.js';

let server: Tarantool;
let client: Client;
beforeAll(async () => {
  server = await Tarantool.start();
  client = await server.connect();
});

test('call and eval give all that was returned', async () => {
  expect(await client.call('echo', ['a', [1], { b: null }])).toEqual(['a', [1], { b: null }]);
  expect(await client.eval('local a, b = ... return a + b, box.session.user()', [1, 2])).toEqual([3, 'app']);
  expect(await client.call('echo')).toEqual([]);
});

test.each([{ password: 'wrong' }, { username: 'nobody' }])('%j is refused', async (login) => {
  await expect(connect({ nodes: [server.uri], ...LOGIN, ...login })).rejects.toMatchObject({
    code: 'authentication_failed',
  });
});

test('requests are pipelined, and each gets its own reply', async () => {
  const order: string[] = [];
  await Promise.all([
    client
      .eval(`while not rawget(_G, 'go') do require('fiber').sleep(0.01) end return 'first'`)
      .then(([name]) => order.push(name as string)),
    client.eval(`rawset(_G, 'go', true) return 'second'`).then(([name]) => order.push(name as string)),
  ]);
  expect(order).toEqual(['second', 'first']);
});

test('far more requests than the server reads ahead all get through', async () => {
  const payload = 'x'.repeat(500);
  const replies = await times(50_000, (index) =>
    client.call('echo', [index, payload], { timeoutMs: 50_000 }),
  );
  expect(replies.every(([index, text], position) => index === position && text === payload)).toBe(true);
});

test('a request that times out has an unknown outcome, and its late reply harms no other', async () => {
  await expect(client.call('echo_after', [0.2, 'late'], { timeoutMs: 20 })).rejects.toMatchObject({
    code: 'timed_out',
    outcome: 'unknown',
  });
  expect(await client.call('echo_after', [0.3, 'mine'])).toEqual(['mine']);
});

test('a server that dies fails the requests in flight, and is reconnected when it returns', async () => {
  const mortal = await Tarantool.start();
  const own = await mortal.connect();
  const inFlight = own.call('echo_after', [60]).catch((error) => error);
  await own.ping();
  await mortal.kill();
  expect(await inFlight).toMatchObject({ code: 'connection_failed', outcome: 'unknown' });
  await expect(own.ping({ timeoutMs: 50 })).rejects.toMatchObject({ code: 'timed_out', outcome: 'not_sent' });

  const waiting = own.call('echo', ['again']);
  await mortal.restart();
  expect(await waiting).toEqual(['again']);
});

test('the client reconnects when a proxy closes every connection cleanly', async () => {
  const proxy = await startProxy(server.uri);
  const own = await connectForTest({ nodes: [proxy.uri] });
  for (let round = 0; round < 3; round++) {
    proxy.sockets.forEach((socket) => socket.end());
    await once(own, 'disconnect');
    expect(await own.call('echo', [round])).toEqual([round]);
  }
});

test('requests go round the healthy nodes, and avoid a frozen one until it wakes', async () => {
  const other = await Tarantool.start();
  const own = await connectForTest({ nodes: [server.uri, other.uri], silenceTimeoutMs: 400 });
  const answering = async () => (await times(4, async () => (await own.call('whoami'))[0])).sort();
  const both = [server.uri, server.uri, other.uri, other.uri].sort();
  await eventually(async () => expect(await answering()).toEqual(both));

  other.process.kill('SIGSTOP');
  expect(await once(own, 'disconnect')).toMatchObject([
    other.uri,
    { message: expect.stringContaining('silent') },
  ]);
  expect(await answering()).toEqual(Array(4).fill(server.uri));
  other.process.kill('SIGCONT');
  await eventually(async () => expect(await answering()).toEqual(both));
});

test('close lets the requests under way end, and refuses new ones', async () => {
  const own = await server.connect();
  const underWay = own.call('echo_after', [0.1, 'done']);
  const closed = own.close();
  await expect(own.ping()).rejects.toMatchObject({ code: 'client_closed', outcome: 'not_sent' });
  expect(await underWay).toEqual(['done']);
  await closed;
  expect(own.isConnected).toBe(false);
});
