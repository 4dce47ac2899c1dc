import { UsageError } from '../errors.js';

export type Address = { host: string; port: number } | { path: string };

const DEFAULT_PORT = 3301;
const UNIX_SOCKET = /^(?:unix\/:|unix:)(.+)$|^(\.{0,2}\/.+)$/;
const HOST_AND_PORT = /^(?:\[([0-9a-f:.]+(?:%\w+)?)\]|([\w.-]+))(?::(\d{1,5}))?$/i;

/** Reads `host[:port]`, `[ipv6][:port]`, `unix/:path`, or a path that starts with `/` or `./`. */
export function parseAddress(text: string): Address {
  const socket = UNIX_SOCKET.exec(text);
  if (socket) return { path: socket[1] ?? text };

  const [, ipv6, name, digits] = HOST_AND_PORT.exec(text) ?? [];
  const host = ipv6 ?? name;
  const port = digits === undefined ? DEFAULT_PORT : Number(digits);
  // A bare number is a port to Tarantool and an IPv4 address to the resolver, so it is neither here.
  if (host === undefined || /^\d+$/.test(host) || port < 1 || port > 65535) {
    const shown = JSON.stringify(text.replace(/^.*@/s, '…@'));
    throw new UsageError(`${shown} is not an address: expected host:port, [ipv6]:port or unix/:path`);
  }
  return { host, port };
}

export function formatAddress(address: Address): string {
  if ('path' in address) return `unix/:${address.path}`;
  return `${address.host.includes(':') ? `[${address.host}]` : address.host}:${address.port}`;
}
