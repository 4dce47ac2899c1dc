import { invalidField } from '../common/problem.js';
import { countCodePoints } from '../common/text.js';
import { Config } from '../config/config.js';
import { isGuessable } from './guessable.js';
import { checkPasswordLength } from './password-rules.js';

const MIN_LENGTHS = { basic: 8, nist: 15 };

export function minPasswordLength(config: Config): number {
  return MIN_LENGTHS[config.get('passwordPolicy')];
}

/** For a password that is being set. One that is already set works whatever the policy. */
export async function checkNewPassword(password: string, login: string, config: Config): Promise<void> {
  checkPasswordLength(password, 'password');
  const minLength = minPasswordLength(config);
  if (countCodePoints(password.normalize('NFC')) < minLength)
    throw invalidField('password', `must have at least ${minLength} characters`, [
      'password_short',
      minLength,
    ]);
  if (
    config.get('passwordPolicy') === 'nist' &&
    (await isGuessable(password, [login, config.get('productName')]))
  ) {
    throw invalidField(
      'password',
      'is too common or too easy to guess; several unrelated words make a good one',
      ['password_common'],
    );
  }
}
