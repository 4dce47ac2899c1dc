import { invalidField } from '../common/problem.js';
import { countCodePoints, hasMoreCodePointsThan } from '../common/text.js';
import { Config } from '../config/config.js';
import { isGuessable } from './guessable.js';

const MAX_CODE_POINTS = 256;

/** The DTOs check this too, but class-validator does not count variation selectors. */
export function checkPasswordLength(password: string, field: string): void {
  if (hasMoreCodePointsThan(password, MAX_CODE_POINTS)) {
    throw invalidField(field, `must have at most ${MAX_CODE_POINTS} characters`, [
      'password_long',
      MAX_CODE_POINTS,
    ]);
  }
}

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
  if (config.get('passwordPolicy') !== 'nist') return;
  if (await isGuessable(password, [login, config.get('productName')])) {
    const reason = 'is too common or too easy to guess; several unrelated words make a good one';
    throw invalidField('password', reason, ['password_common']);
  }
}
