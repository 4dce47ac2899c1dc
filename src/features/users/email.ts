import { domainToASCII } from 'node:url';
import { isEmail } from 'class-validator';
import { claimKeyOf } from '../../platform/claims/claims.repository.js';
import { invalidField } from '../../platform/common/problem.js';
import { findInvisible } from './login.js';

// A quoted local part may hold anything, line breaks included, and no real mailbox needs one.
const UNSAFE = /[\s"]/;
// Most addresses. The library takes them all, and far more time.
const PLAINEST = /^[\w+-]+(\.[\w+-]+)*@([a-z\d]+(-+[a-z\d]+)*\.)+[a-z]{2,}$/i;
const MAX_LOCAL_LENGTH = 64;

export function isEmailAddress(text: string): boolean {
  if (text.length <= MAX_LOCAL_LENGTH && PLAINEST.test(text)) return true;
  return text.isWellFormed() && !UNSAFE.test(text) && !findInvisible(text) && isEmail(text);
}

/** What two spellings of one address have in common. */
export function foldEmail(email: string): string {
  const folded = email.normalize('NFC').toLowerCase();
  if (folded.length <= MAX_LOCAL_LENGTH && PLAINEST.test(folded) && !folded.includes('xn--')) return folded;
  return folded.replace(/(?<=@)[^@]*$/, (domain) => domainToASCII(domain) || domain);
}

export function emailClaimOf(email: string): string {
  return claimKeyOf('email', foldEmail(email));
}

export function parseEmail(typed: string): string {
  const email = typed.trim();
  if (!isEmailAddress(email)) {
    throw invalidField(
      'email',
      'must be an e-mail address of at most 254 characters, such as name@example.com',
      ['email_invalid'],
    );
  }
  return email;
}
