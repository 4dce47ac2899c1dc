import { once } from 'node:events';
import net from 'node:net';
import type { Duplex } from 'node:stream';
import tls from 'node:tls';
import type { Address } from './address.js';

/** Opens a byte stream to a node. The signal fires when the attempt is given up. */
export type Dialer = (address: Address, signal: AbortSignal) => Duplex | Promise<Duplex>;

async function whenOpen(socket: net.Socket, event: string, signal: AbortSignal): Promise<Duplex> {
  try {
    await once(socket, event, { signal });
  } catch (error) {
    socket.destroy();
    throw error;
  }
  return socket.setNoDelay();
}

export const dialSocket: Dialer = (address, signal) => whenOpen(net.connect(address), 'connect', signal);

export function tlsDialer(options: tls.ConnectionOptions): Dialer {
  return (address, signal) => {
    // Node sends no server name unless told to, and a proxy may route by it.
    const servername = 'host' in address && !net.isIP(address.host) ? address.host : undefined;
    return whenOpen(tls.connect({ servername, ...options, ...address }), 'secureConnect', signal);
  };
}
