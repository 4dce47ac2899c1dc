import { invalidField } from '../../platform/common/problem.js';
import { hasMoreCodePointsThan } from '../../platform/common/text.js';
import type { UserRecord } from './user-record.js';

const MAX_CODE_POINTS = 254;
const ROUTE_NAMES = [
  'register',
  'login',
  'docs',
  'metrics',
  'health',
  'openapi.yaml',
  'favicon.ico',
  'v1',
  'ui',
];
const PLAIN_ASCII = /^[!-~]+$/;
// U+2800 is the blank Braille cell.
const INVISIBLE = /[\p{Cc}\p{Cf}\p{Zl}\p{Zp}\p{Default_Ignorable_Code_Point}\u2800]/u;
// After a pictograph, this selector shows: it picks the emoji form.
const EMOJI_SELECTOR = /(?<=\p{Extended_Pictographic})\uFE0F/gu;

export interface Login {
  /** As typed, less the white space around it. */
  text: string;
  /** What two spellings of one login have in common. The store knows users by it. */
  key: string;
}

/** The first control or invisible character, as `U+XXXX`. */
export function findInvisible(text: string): string | undefined {
  const codePoint = INVISIBLE.exec(text.replace(EMOJI_SELECTOR, ''))?.[0].codePointAt(0);
  return codePoint === undefined ? undefined : `U+${codePoint.toString(16).toUpperCase().padStart(4, '0')}`;
}

export function foldLogin(text: string): string {
  return text.normalize('NFKC').toLowerCase();
}

/** The key of the login that the user has now. */
export function loginKeyOf({ key, login_key }: Pick<UserRecord, 'key' | 'login_key'>): string {
  return login_key ?? key;
}

export function parseLogin(typed: string): Login {
  const text = typed.trim();
  if (hasMoreCodePointsThan(text, MAX_CODE_POINTS)) {
    throw invalidField('login', `must have at most ${MAX_CODE_POINTS} characters`, [
      'login_long',
      MAX_CODE_POINTS,
    ]);
  }
  if (PLAIN_ASCII.test(text)) return { text, key: text.toLowerCase() };

  if (text === '') throw invalidField('login', 'must not be empty', ['login_empty']);
  if (!text.isWellFormed()) throw invalidField('login', 'must not contain an unpaired surrogate');
  const invisible = findInvisible(text);
  if (invisible)
    throw invalidField('login', `must not contain control or invisible characters, and has ${invisible}`, [
      'login_invisible',
    ]);
  return { text, key: foldLogin(text) };
}

/** Also refuses the logins that `/{login}` could not reach. */
export function parseNewLogin(typed: string): Login {
  const login = parseLogin(typed);
  if (login.key.includes('/')) throw invalidField('login', 'must not contain "/"', ['login_slash']);
  if (login.key === '.' || login.key === '..')
    throw invalidField('login', 'must not be "." or ".."', ['login_reserved']);
  if (ROUTE_NAMES.includes(login.key))
    throw invalidField('login', `is reserved: "${login.key}" names a route`, ['login_reserved']);
  return login;
}
