import { createHmac, hash } from 'node:crypto';
import { decodeBase64, type Format, type ParsedHash } from './format.js';

const MAX_COST = 14;
const MAX_PASSWORD_BYTES = 72;
const BODY = String.raw`\$2[aby]\$(0[4-9]|[1-3]\d)\$([./A-Za-z\d]{53})$`;
// PHP's own trim.
const PHP_SPACE = /^[ \t\n\r\0\v]+|[ \t\n\r\0\v]+$/g;

function bcryptHash(cost: string, rest: string, prepare = (typed: string) => typed, pepper = ''): ParsedHash {
  return {
    excess: Number(cost) > MAX_COST && `has the cost ${cost}; the limit is ${MAX_COST}`,
    async matches(typed) {
      const whole = Buffer.concat([Buffer.from(prepare(typed)), decodeBase64(pepper)]);
      // bcrypt never saw the rest. Up to that length, the three variants agree.
      return (await import('bcrypt')).compare(whole.subarray(0, MAX_PASSWORD_BYTES), `$2b$${cost}$${rest}`);
    },
  };
}

/** The form in which a bcrypt hash of the password and then a pepper is stored. */
export function withPepper(bcrypt: string, pepper: string): string {
  return `$peppered$${Buffer.from(pepper).subarray(0, MAX_PASSWORD_BYTES).toString('base64')}${bcrypt}`;
}

export const BCRYPT: Format[] = [
  {
    name: 'bcrypt',
    start: /^(\{bcrypt\}|(bcrypt\$)?\$2[a-z]?\$)/i,
    pattern: new RegExp(String.raw`^(?:\{(?:bcrypt|BCRYPT)\}|bcrypt\$)?${BODY}`),
    parse: (cost, rest) => bcryptHash(cost, rest),
  },
  {
    name: "Django's bcrypt",
    start: /^bcrypt_sha256\$/,
    pattern: new RegExp(`^bcrypt_sha256[$]${BODY}`),
    parse: (cost, rest) => bcryptHash(cost, rest, (typed) => hash('sha256', typed)),
  },
  {
    name: "WordPress's bcrypt",
    start: /^\$wp\$/,
    pattern: new RegExp(String.raw`^\$wp${BODY}`),
    parse: (cost, rest) =>
      bcryptHash(cost, rest, (typed) =>
        createHmac('sha384', 'wp-sha384').update(typed.replace(PHP_SPACE, '')).digest('base64'),
      ),
  },
  {
    name: 'peppered bcrypt',
    start: /^\$peppered\$/,
    pattern: new RegExp(String.raw`^\$peppered\$([A-Za-z\d+/]{2,96}=*)${BODY}`),
    parse(pepper, cost, rest) {
      decodeBase64(pepper);
      return bcryptHash(cost, rest, undefined, pepper);
    },
  },
];
