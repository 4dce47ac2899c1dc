import { once } from 'node:events';
import net from 'node:net';
import { parseAddress } from '../../src/tarantool/index.js';
import { atEnd } from './scratch.js';

/** A TCP server on loopback, closed when the test file ends. */
export async function listenOnLoopback(onConnection: (socket: net.Socket) => void, port = 0) {
  const sockets = new Set<net.Socket>();
  const server = net.createServer((socket) => {
    sockets.add(socket.on('error', () => {}).on('close', () => sockets.delete(socket)));
    onConnection(socket);
  });
  await once(server.listen(port, '127.0.0.1'), 'listening');
  const close = () => {
    server.close();
    sockets.forEach((socket) => socket.destroy());
  };
  atEnd(close);
  const bound = (server.address() as net.AddressInfo).port;
  return { uri: `127.0.0.1:${bound}`, port: bound, sockets, close };
}

/** Stands between a client and a real server. `onReply` may withhold or change what the server sends. */
export async function startProxy(target: string) {
  const hooks = { onReply: (chunk: Buffer, client: net.Socket): unknown => client.write(chunk) };
  const listener = await listenOnLoopback((client) => {
    const server = net.connect(parseAddress(target));
    client.on('close', () => server.destroy()).pipe(server);
    server.on('data', (chunk: Buffer) => hooks.onReply(chunk, client));
    server.on('error', () => {}).on('close', () => client.end());
  });
  return Object.assign(hooks, listener);
}
