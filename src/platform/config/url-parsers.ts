import { isLoopback } from '../common/loopback.js';
import type { Parser } from './parsers.js';

function parseWebUrl(text: string, expectation: string, isRight: (url: URL) => boolean): URL {
  const url = /^https?:\/\/[^\s*]+$/i.test(text) ? URL.parse(text) : null;
  if (url === null || url.username !== '' || url.password !== '' || !isRight(url))
    throw new Error(`must be ${expectation}`);
  return url;
}

const isBare = (url: URL): boolean => url.search === '' && url.hash === '';

export const pageUrl: Parser<string> = (text) =>
  parseWebUrl(text, 'a URL such as https://example.com/page', () => true).href;

/** With no slash at its end. */
export const baseUrl: Parser<string> = (text) => {
  const url = parseWebUrl(text, 'a URL with no query, such as https://id.example.com', isBare);
  return url.origin + url.pathname.replace(/\/+$/, '');
};

// What a browser would run or read itself, and schemes that are no application's.
const NOT_OF_AN_APP = /^(https?|javascript|vbscript|data|blob|file|filesystem|about|view-source|ftp|wss?):$/;

/** Such as `myapp://done` or `com.example.app:/done`. */
function parseAppUrl(text: string): URL | undefined {
  const url = /^[^\s*:]+:\/[^\s*@]*$/.test(text) ? URL.parse(text) : null;
  return url !== null && !NOT_OF_AN_APP.test(url.protocol) && isBare(url) ? url : undefined;
}

export const returnUrl: Parser<string> = (text) =>
  (
    parseAppUrl(text) ??
    parseWebUrl(text, 'a list of URLs with no query or *, such as https://app.example.com/', isBare)
  ).href;

export const origin: Parser<string> = (text) => {
  const app = parseAppUrl(text);
  if (app?.host && app.pathname.length <= 1) return `${app.protocol}//${app.host}`;
  return parseWebUrl(
    text,
    'a list of origins with no path or *, such as https://app.example.com',
    (url) => isBare(url) && url.pathname === '/',
  ).origin;
};

/** Secrets go to it, so plain HTTP is only for this machine. */
export const providerUrl: Parser<string> = (text) => {
  const isProtected = ({ protocol, hostname }: URL): boolean => protocol === 'https:' || isLoopback(hostname);
  parseWebUrl(text, 'an https URL, or an http one on loopback', (url) => isBare(url) && isProtected(url));
  return text;
};
