import { once } from 'node:events';
import net from 'node:net';
import type { Duplex } from 'node:stream';
import type { Address } from './address.js';

/** Opens a byte stream to a node. The signal fires when the attempt is given up. */
export type Dialer = (address: Address, signal: AbortSignal) => Duplex | Promise<Duplex>;

export const dialSocket: Dialer = async (address, signal) => {
  const socket = net.connect({ ...address, noDelay: true });
  try {
    await once(socket, 'connect', { signal });
  } catch (error) {
    socket.destroy();
    throw error;
  }
  return socket;
};
