import { UsageError } from './errors.js';
import { DEFAULT_LIMITS } from './options.js';

const FORM = /^tarantool(s?):\/\/(?:([^:@/]*)(?::(.*))?@)?([^@/?#]+)\/?(?:\?([^#]*))?$/s;

export interface UrlOptions {
  nodes: string[];
  username?: string;
  password?: string;
  tls?: boolean;
}

/** Reads `tarantool://user:password@host:port,host:port?option=number`. No message quotes it: it holds a password. */
export function parseUrl(url: string): UrlOptions {
  const [, secure, username, password, hosts, query] = FORM.exec(url) ?? [];
  if (hosts === undefined)
    throw new UsageError('The URL must have the form tarantool://user:password@host:port');
  const limits = Array.from(new URLSearchParams(query), ([name, value]) => [name, Number(value)] as const);
  const stranger = limits.find(([name]) => !(name in DEFAULT_LIMITS));
  if (stranger)
    throw new UsageError(
      `A URL's query takes only limits such as requestTimeoutMs, not ${stranger[0]}; for TLS, use tarantools://`,
    );
  try {
    return {
      ...Object.fromEntries(limits),
      nodes: hosts.split(',').map(decodeURIComponent),
      username: username ? decodeURIComponent(username) : undefined,
      password: password && decodeURIComponent(password),
      tls: secure === 's',
    };
  } catch {
    throw new UsageError('The URL has a broken % escape; write a % in a password as %25');
  }
}
