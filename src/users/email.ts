import { isEmail } from 'class-validator';
import { invalidField } from '../common/problem.js';
import { findInvisible } from './login.js';

// A quoted local part may hold anything, line breaks included, and no real mailbox needs one.
const UNSAFE = /[\s"]/;

export function parseEmail(typed: string): string {
  const email = typed.trim();
  if (UNSAFE.test(email) || findInvisible(email) || !isEmail(email)) {
    throw invalidField(
      'email',
      'must be an e-mail address of at most 254 characters, such as name@example.com',
    );
  }
  return email;
}
