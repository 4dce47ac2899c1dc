import type { IncomingHttpHeaders } from 'node:http';
import { BlockList, isIP, isIPv4 } from 'node:net';
import { FormPost } from './form-post.js';
import { invalidField } from './problem.js';
import ipaddr from 'ipaddr.js';

const MAX_USER_AGENT_LENGTH = 256;
// Some balancers add the client's port.
const WITH_PORT = /^(?:([\d.]+):\d+|\[([^\]]+)\](?::\d+)?)$/;

/** Where a request comes from. */
export interface Origin {
  address: string | undefined;
  /** What limits count as one client: an IPv4 address, or the /64 of an IPv6 one. */
  network: string;
  userAgent: string | undefined;
  /** `Accept-Language`, as it came. */
  languages: string | undefined;
  /** The JSON API, or the pages. */
  module: 'api' | 'ui';
  requestId?: string;
  /** While a page acts on one. */
  form?: FormPost;
}

const bareAddress = (reported: string): string => reported.replace(WITH_PORT, '$1$2').replace(/%.*/, '');
const familyOf = (address: string): 'ipv4' | 'ipv6' => (isIP(address) === 6 ? 'ipv6' : 'ipv4');

/** Tells whether a hop of `X-Forwarded-For` lies in one of the ranges. */
export function trustIn(ranges: string[]): (reported: string | undefined) => boolean {
  const trusted = new BlockList();
  for (const [address = '', bits] of ranges.map((range) => range.split('/'))) {
    if (bits === undefined) trusted.addAddress(address, familyOf(address));
    else trusted.addSubnet(address, Number(bits), familyOf(address));
  }
  return (reported = '') => {
    const address = bareAddress(reported);
    return trusted.check(address, familyOf(address));
  };
}

function placeOf(reported: string): [address: string | undefined, network: string] {
  // The usual case, and in its normal form already.
  if (isIPv4(reported)) return [reported, reported];
  const text = bareAddress(reported);
  if (!isIP(text) || !ipaddr.isValid(text)) return [undefined, 'unknown'];
  const ip = ipaddr.process(text);
  if (!(ip instanceof ipaddr.IPv6)) return [ip.toString(), ip.toString()];
  return [ip.toString(), `${new ipaddr.IPv6([...ip.parts.slice(0, 4), 0, 0, 0, 0]).toString()}/64`];
}

export function networkOf(address: string | undefined): string {
  return placeOf(address ?? '')[1];
}

/** An address, or a network as `networkOf` writes it. */
export function parseNetwork(typed: string): string {
  const [address, network] = placeOf(typed.trim().replace(/(?<=:.*)\/64$/, ''));
  if (address === undefined) throw invalidField('address', 'must be an IP address, such as 203.0.113.7');
  return network;
}

/** For a write that must not use up its page's form. */
export const withoutForm = <Source extends { form?: FormPost }>(source: Source): Source => ({
  ...source,
  form: undefined,
});

export function describeOrigin(
  reported: string | undefined,
  { 'user-agent': userAgent, 'accept-language': languages }: IncomingHttpHeaders,
  module: Origin['module'],
  requestId?: string,
): Origin {
  const [address, network] = placeOf(reported ?? '');
  const agent = userAgent?.slice(0, MAX_USER_AGENT_LENGTH);
  return { address, network, userAgent: agent, languages, module, requestId };
}
