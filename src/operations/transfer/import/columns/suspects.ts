// What a name or a value looks like, in a table of which nothing else is known.

import { tryParseHash } from '../../../../platform/passwords/hash-formats.js';
import { simplify } from '../../rows/names.js';

const PASSWORD_NAME =
  /(passw(or)?d|pwd|passphrase|passcode|passwort|^(user|enc|crypted|encrypted|hashed)?(pass|pw))(hash|digest|enc)?\d*$/;
const SECRET_NAME = new RegExp(
  '(hash|digest|salt|secrets?|credentials?|tokens?|(security|concurrency)stamp|securityanswer|sessionid|^pin|^t?otp|(otp|mfa|2fa|twofactor|authenticator)(seed|key|uri|url|code)s?|' +
    '(api|private|secret|access|activation|auth|session|reset|signing|encryption|recovery|totp|otp)keys?|' +
    '(recovery|backup|reset|verification|confirmation|activation|auth)codes?)\\d*$',
);
const SECRET_WORD = /^(password|passwd|secret|token)$/;
// With one of these, a name such as `password_changed_at` only tells about a secret.
const ABOUT_WORD =
  /^(at|on|date|time|changed|updated|expires|expiry|enabled|required|count|balance|has|is|id|type|last|set)$/;
const MARKED_SECRET = new RegExp(
  [
    String.raw`\$(2[abxy]\$\d\d|argon2(id|i|d)|[a-z]*scrypt|pbkdf2[\w-]*|apr1|wp)\$\S{16}`,
    String.raw`^(\$[156yPHS]\$|\{[\w@-]{3,30}\}|(pbkdf2|scrypt|argon2|bcrypt|sha\d|md5)[\w-]*[:$])\S{20,}$`,
    String.raw`^eyJ[\w-]{10,}\.[\w-]{10,}\.[\w-]{10,}$|PRIVATE KEY-----|otpauth://`,
    String.raw`^([sr]k_(live|test)_|gh[pousr]_|xox[abp]-|bu[a-z]_[\da-f]{8})[\w-]{20,}$|^AKIA[A-Z\d]{16}$`,
  ].join('|'),
);
const BARE_DIGEST = /^(?=.*[a-f])([\da-f]{32}|[\da-f]{40}|[\da-f]{64}|[\da-f]{128})$/i;
const NAME_OF_AN_ID = /(id|ref|sub|etag|checksum|commit|avatar|fingerprint|md5|sha\d*)$/;
// Of any system, supported or not: taken as a password, such a hash would let in whoever has the dump.
const LIKE_A_HASH = new RegExp(
  String.raw`^(b['"])?((\*|0x|\\x)?[\da-f]{32,}([:.$|]\S+)?$|\S{4,}[:.$|][\da-f]{32,}$|\$[\w-]+\$|\{[\w@-]+\}.{8}|` +
    String.raw`(pbkdf2|scrypt|argon2|bcrypt|sha\d|md5)[\w-]*[:$]|![\w$]{20}|[a-z\d+/]{22,}==?$|[a-z\d+/]{60,}$|` +
    String.raw`(\w+[:.$]){0,3}[a-z\d+/]{16,}=*[:.$][a-z\d+/]{22,}=*$)`,
  'i',
);
const BCRYPT_WITHOUT_PREFIX = /^[./A-Za-z\d]{21}[.Oeu][./A-Za-z\d]{31}$/;
const DES_CRYPT = /^[./A-Za-z\d]{12}[.26AEIMQUYcgkosw]$/;
const OF_WORDS = /^(\d*([A-Z]?[a-z]{3,}\d*)+|[a-z\d]+|[A-Z\d]+)$/;

const BAN_WORD =
  /^(ban|banned|blocked|locked|lockout|suspended|suspension|disabled|deactivated|deleted|frozen|revoked|terminated|approved|activated|expired|archived|spam|blacklist(ed)?|blocklist(ed)?|barred|allowed|denied)$/;
// Inside another value these mean something else, as in `address.block` or `subscription.expires_at`.
const BAN_WORD_OF_A_COLUMN =
  /^(block|lock|del|delete|disable|suspend|removed|trashed|closed|inactive|prohibit(ed)?|forbid(den)?|restricted|expires?|expiry|expiration)$/;
const VERIFIED_WORD = /^(verified|unverified|confirmed|unconfirmed|validated|verification|confirmation)$/;
const NEUTRAL_WORD =
  /^(is|was|has|not|non|account|user|login|signin|access|email|mail|e|flag|at|on|date|time|until|till|end|reason|by|status|enabled|expires|soft|permanently|perm|shadow)$/;

const RIGHT_WORD =
  /^((is|user|site|sys|super)?admin(istrator)?|superuser|staff|moderator|(user)?(role|group)s?|(permission|perm|privilege|entitlement|right|scope|grant|claim|acl|membership)s?|(authorit|capabilit)(y|ies)|plan|tier|premium|credits|quota)$/;
const BESIDE_A_RIGHT =
  /^(is|has|user|account|app|application|realm|client|org|site|sys|system|super|access|security|subscription|billing|assigned|custom|wp|member|ids?|names?|level|flag|list|type)$/;
const RIGHT_NAME = /^((user|account)type|access(level)?|memberof|superuser)$/;
const HASHING_NAME =
  /(salt|pepper|hasher|hashed|iterations|workfactor|costfactor)$|^(algo(rithm)?|rounds|factor|encrypted)$|(hash(ing)?|encrypt(ion)?|crypt|digest|passw(or)?d|pwd|kdf)(scheme|algo(rithm)?|alg|type|format|method|function|encoding|encoder|rounds|cost|factor)$/;
const NO_HASHING = /^(|0|f|false|no|none|null|\\N|plain(.?text)?|clear(.?text)?|\{\}|\[\])$/i;

const wordsOf = (name: string): string[] =>
  name
    .replace(/([a-z])([A-Z])/g, '$1 $2')
    .toLowerCase()
    .split(/[^a-z]+/)
    .filter(Boolean);

export const isPasswordName = (name: string): boolean =>
  PASSWORD_NAME.test(simplify(name).replace(/.*\./, ''));

export function isSecretName(name: string): boolean {
  const words = wordsOf(name);
  if (/^(has|is)$/.test(words[0] ?? '')) return false;
  if (isPasswordName(name) || SECRET_NAME.test(simplify(name).replace(/.*\./, ''))) return true;
  return words.some((word) => SECRET_WORD.test(word)) && !words.some((word) => ABOUT_WORD.test(word));
}

export function isSecretValue(name: string, text: string): boolean {
  if (text.length < 20) return false;
  if (BARE_DIGEST.test(text)) return !NAME_OF_AN_ID.test(simplify(name));
  return (
    MARKED_SECRET.test(text) ||
    (/^(A[A-Q]|[\da-f]{32}:)\S{60}/.test(text) && tryParseHash(text) !== undefined)
  );
}

export function looksLikeHash(password: string): boolean {
  const isUnmarked = DES_CRYPT.test(password) || BCRYPT_WITHOUT_PREFIX.test(password);
  return LIKE_A_HASH.test(password) || (isUnmarked && !OF_WORDS.test(password));
}

/** `newsletter_disabled` is about something else than the account. */
function isOnlyAbout(subjects: RegExp[], name: string): boolean {
  const isSubject = (word: string): boolean => subjects.some((subject) => subject.test(word));
  const words = wordsOf(name.replace(/.*\./, ''));
  return words.some(isSubject) && words.every((word) => isSubject(word) || NEUTRAL_WORD.test(word));
}

export const isBanName = (name: string): boolean => isOnlyAbout([BAN_WORD], name);
export const isBanColumn = (name: string): boolean =>
  isOnlyAbout(name.includes('.') ? [BAN_WORD] : [BAN_WORD, BAN_WORD_OF_A_COLUMN], name);
export const isVerifiedName = (name: string): boolean => isOnlyAbout([VERIFIED_WORD], name);

/** `blood_group` and `staff_no` are about something else. */
export function isRightName(path: string): boolean {
  const name = path.replace(/.*\./, '');
  const words = wordsOf(name);
  if (RIGHT_NAME.test(simplify(name)) || (words[0] === 'can' && words.length > 1)) return true;
  const isRight = (word: string): boolean => RIGHT_WORD.test(word);
  return words.some(isRight) && words.every((word) => isRight(word) || BESIDE_A_RIGHT.test(word));
}

export const tellsOfHashing = ({ name, text }: { name: string; text: string }): boolean =>
  HASHING_NAME.test(simplify(name).replace(/.*\./, '')) && !NO_HASHING.test(text.trim());

/** It does not say whether a salt went into it. */
export const isBareDigest = (hash = ''): boolean => /^[\da-f]{32}$/i.test(hash.trim());
