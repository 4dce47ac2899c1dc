import type { Server } from 'node:http';
import type { Socket } from 'node:net';

/** Gives a way to close the connections on which no request is under way. */
export function watchConnections(server: Server): () => void {
  const sockets = new Set<Socket>();
  server.on('connection', (socket: Socket) =>
    sockets.add(socket.once('close', () => sockets.delete(socket))),
  );
  const closeIdle = (): void => {
    server.closeIdleConnections();
    // Node takes one that has sent nothing for busy. Browsers open those ahead of need.
    for (const socket of sockets) if (socket.bytesRead === 0) socket.destroy();
  };
  // After the sockets have been read, so that a request which has just arrived counts.
  return () => void setImmediate(closeIdle);
}
