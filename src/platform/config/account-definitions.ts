import { availableParallelism } from 'node:os';
import { domainToASCII } from 'node:url';
import leven from 'leven';
import { STAFF_ROLES } from '../common/staff-roles.js';
import type { Definitions } from './definition.js';
import * as parsers from './parsers.js';
import { SMTP_DEFINITIONS } from './smtp-definitions.js';
import * as urls from './url-parsers.js';

/** A page tells the two apart by the URL's scheme. */
const contact: parsers.Parser<string> = (text) => {
  const address = text.replace(/^mailto:/i, '');
  if (/^[^\s\p{Cc}<>@:/?]+@[^\s\p{Cc}<>@:/?]+$/u.test(address)) return address;
  try {
    return urls.pageUrl(text);
  } catch (cause) {
    throw new Error(
      'must be an address such as help@example.com, or a URL such as https://example.com/help',
      { cause },
    );
  }
};

const mailDomain: parsers.Parser<string> = (text) => {
  const domain = /[\s/\\:?#]/.test(text) ? '' : domainToASCII(text.replace(/^@/, ''));
  if (!/^[a-z\d-]+(\.[a-z\d-]+)+$/.test(domain))
    throw new Error('must be a list of whole domains with no *, such as example.com, separated by commas');
  return domain;
};

const roleName = parsers.matching(/^[\w.:-]{1,64}$/, 'a list of roles, separated by commas, or all');

const role: parsers.Parser<string> = (text) => {
  const meant = STAFF_ROLES.find((each) => leven(text.toLowerCase(), each) <= 2);
  if (meant !== undefined && meant !== text) throw new Error(`names the role ${text}. Is ${meant} meant?`);
  return roleName(text);
};

const hostName: parsers.Parser<string> = (text) => {
  const domain = /[\s/\\:?#@]/.test(text) ? '' : domainToASCII(text);
  if (!/^([a-z\d-]+\.)*[a-z][a-z\d-]*$/.test(domain))
    throw new Error('must be a domain, such as example.com');
  return domain;
};

const passkeyOrigin: parsers.Parser<string> = (text) =>
  /^android:apk-key-hash:[\w-]+$/.test(text) ? text : urls.origin(text);

export const ACCOUNT_DEFINITIONS = {
  registration: {
    parse: parsers.choice('open', 'closed'),
    default: 'open',
    help: 'closed: only admins, invitations and imports add users',
  },
  emailDomains: {
    parse: parsers.listOf(mailDomain),
    default: '',
    help: 'Domains whose addresses may register; by default any',
  },
  requireVerifiedEmail: {
    parse: parsers.boolean,
    default: 'false',
    help: 'Nobody signs in without a verified address',
  },

  profileSchema: { parse: parsers.anyText, help: 'A JSON Schema file that profiles must fit' },

  searchFields: {
    parse: parsers.listOf(
      parsers.matching(
        /^[^\s.]+(\.[^\s.]+)*$/,
        'a list of fields such as name or company.name, separated by commas',
      ),
    ),
    help: "The profile's fields that a search looks in; by default those for names",
  },
  eventRetention: {
    parse: parsers.duration('1s', '3650d'),
    default: '90d',
    help: 'How long history is kept',
  },
  secondFactorRoles: {
    parse: parsers.listOf(role),
    default: '',
    help: 'Roles that must have a second factor, or all',
  },
  emailSignIn: { parse: parsers.boolean, default: 'false', help: 'Let users sign in with a mailed code' },
  passkeyDomain: {
    parse: hostName,
    help: "The domain that passkeys are for; by default the public URL's host",
  },
  passkeyOrigins: {
    parse: parsers.listOf(passkeyOrigin),
    default: '',
    help: 'Where passkeys are used, beside the pages and the CORS origins',
  },

  sessionLifetime: { parse: parsers.duration('1s', '3650d'), default: '24h', help: 'How long a token works' },
  maxSessions: {
    parse: parsers.integer(1, 1000),
    default: '100',
    help: 'Sessions of one user; the oldest gives way',
  },
  passwordPolicy: {
    parse: parsers.choice('basic', 'nist'),
    default: 'basic',
    help: 'basic: 8 characters. nist: 15, and not a common password',
  },
  argon2MemoryKib: {
    parse: parsers.integer(1024, 1_048_576),
    default: '19456',
    help: 'Memory of one password hash',
  },
  argon2Passes: { parse: parsers.integer(1, 16), default: '2', help: 'Passes of one password hash' },
  argon2Lanes: { parse: parsers.integer(1, 16), default: '1', help: 'Lanes of one password hash' },
  hashConcurrency: {
    parse: parsers.integer(1, 1024),
    default: String(availableParallelism()),
    help: 'Passwords hashed at once',
  },
  hashQueue: {
    parse: parsers.integer(0, 100_000),
    default: '256',
    help: 'Passwords that may wait; more get 503',
  },

  guessLimit: {
    parse: parsers.orOff(parsers.integer(1, 1000)),
    default: '10',
    help: 'Wrong guesses at one login from one address, before it must wait',
  },
  addressGuessLimit: { parse: parsers.rate, default: '100/10m', help: 'Wrong guesses from one address' },
  loginGuessLimit: {
    parse: parsers.rate,
    default: '50/1h',
    help: 'Wrong guesses at one login from addresses that are new to it',
  },
  registrationLimit: { parse: parsers.rate, default: '2000/1h', help: 'Registrations from one address' },
  addressMailLimit: { parse: parsers.rate, default: '2000/1h', help: 'Mail that one address may cause' },
  recipientMailLimit: {
    parse: parsers.rate,
    default: '50/1h',
    help: 'Verification mail that one address may cause to one mailbox',
  },
  userMailLimit: { parse: parsers.rate, default: '10/1h', help: 'Mail of one kind for one user' },

  productName: {
    parse: parsers.matching(/^\P{Cc}{1,60}$/u, 'one line of at most 60 characters'),
    default: 'Burrow',
    help: 'The name that users see',
  },
  productLogo: { parse: parsers.anyText, help: 'An image file for the pages' },
  productColor: { parse: parsers.color, default: '#1f6f5c', help: 'The colour of buttons and links' },
  supportContact: { parse: contact, help: 'Whom the pages name for help: an address or a URL' },
  ui: { parse: parsers.boolean, default: 'true', help: 'Serve the pages and the console under /ui' },
  appUrl: { parse: urls.pageUrl, help: 'Where the pages lead when nothing else says where' },
  locales: { parse: parsers.directory, help: "Folder of catalogues that add to or replace Burrow's" },
  ...SMTP_DEFINITIONS,
  mailTemplates: { parse: parsers.directory, help: "Folder of templates that replace Burrow's" },
  verifyUrl: { parse: urls.pageUrl, help: 'Your own page for verification links' },
  resetUrl: { parse: urls.pageUrl, help: 'Your own page for password reset links' },
  revertUrl: { parse: urls.pageUrl, help: 'Your own page for the links that undo a change of address' },
  inviteLifetime: {
    parse: parsers.duration('1m', '30d'),
    default: '7d',
    help: 'How long an invitation works',
  },
  verifyLifetime: {
    parse: parsers.duration('1m', '30d'),
    default: '24h',
    help: 'How long a verification link works',
  },
  resetLifetime: { parse: parsers.duration('1m', '7d'), default: '1h', help: 'How long a reset link works' },

  accessTokenLifetime: {
    parse: parsers.duration('1s', '24h'),
    default: '1h',
    help: "How long an application's opaque access token and its ID token work",
  },
  jwtLifetime: {
    parse: parsers.duration('1s', '1h'),
    default: '5m',
    help: 'How long a JWT for an API works, which nothing can cut short',
  },
  refreshTokenLifetime: {
    parse: parsers.duration('1m', '3650d'),
    default: '30d',
    help: 'How long a refresh token works unused',
  },
  refreshGrace: {
    parse: parsers.duration('1s', '5m'),
    default: '10s',
    help: 'How long a refresh may be repeated',
  },
  waitingRequestLimit: {
    parse: parsers.rate,
    default: '300/10m',
    help: 'Device codes and very long OpenID requests from one address',
  },

  returnUrls: {
    parse: parsers.listOf(urls.returnUrl),
    default: '',
    help: 'Where a browser may be sent after signing in',
  },
  providerTimeout: {
    parse: parsers.duration('100ms', '1m'),
    default: '10s',
    help: 'Wait for a sign-in provider',
  },
} as const satisfies Definitions;
