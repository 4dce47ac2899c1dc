import { Problem } from '../../platform/common/problem.js';

export const noSuchUser = (): Problem => new Problem('not_found', 'No user has this login');

export const wrongCredentials = (): Problem =>
  new Problem('invalid_credentials', 'The login or the password is wrong');

export const wrongCurrentPassword = (): Problem =>
  new Problem('invalid_credentials', 'currentPassword is wrong', {
    errors: [{ field: 'currentPassword', reason: 'is wrong', rule: ['password_wrong'] }],
  });

export const invalidToken = (): Problem =>
  new Problem('unauthenticated', 'The token is unknown, expired or revoked');

export const loginTaken = (): Problem =>
  new Problem('login_taken', 'This login is taken', {
    errors: [{ field: 'login', reason: 'is taken', rule: ['login_taken'] }],
  });

export const emailTaken = (): Problem =>
  new Problem('email_taken', 'Another account has verified this address');

export const staffOnly = (): Problem =>
  new Problem(
    'forbidden',
    'Only an admin may change a member of staff, or give a role that starts with burrow:',
  );

export const accountDisabled = (): Problem => new Problem('account_disabled', 'The account is disabled');

export const deadChallenge = (): Problem =>
  new Problem('invalid_token', 'The challenge is unknown, expired or answered; sign in again', {
    errors: [{ field: 'challenge', reason: 'is unknown, expired or answered', rule: ['challenge_dead'] }],
  });

export const wrongCode = (): Problem =>
  new Problem('invalid_credentials', 'The code is wrong, or was used already', {
    errors: [{ field: 'code', reason: 'is wrong, or was used already', rule: ['code_wrong'] }],
  });
