import { describeDuration } from '../../platform/common/clock.js';
import { invalidField, Problem } from '../../platform/common/problem.js';
import { Refusal } from '../../platform/store/store.js';
import {
  accountDisabled,
  deadChallenge,
  emailTaken,
  invalidToken,
  loginTaken,
  noSuchUser,
  staffOnly,
  wrongCurrentPassword,
} from './problems.js';

const PROBLEMS: Record<string, (message: string, waitMs: number) => Problem> = {
  login_taken: loginTaken,
  email_taken: emailTaken,
  too_many_logins: (message) => invalidField('login', message, ['login_changes']),
  not_found: noSuchUser,
  session_ended: invalidToken,
  password_changed: wrongCurrentPassword,
  revision_mismatch: () =>
    new Problem('precondition_failed', 'The user does not match If-Match; read it again'),
  profile_too_large: (message) => invalidField('profile', message, ['profile_large']),
  metadata_too_large: (message) => invalidField('metadata', message),
  has_role: () =>
    new Problem(
      'forbidden',
      'Without a token, a member of staff cannot be deleted, nor their password, address or login changed',
    ),
  staff_only: staffOnly,
  not_mailable: () =>
    new Problem(
      'not_mailable',
      'A reset goes only to a verified address, or to that of a user with a password, no role and no authenticator app',
    ),
  email_changed: () =>
    new Problem('overloaded', 'The address was changed at the same moment, and nothing was done'),
  not_invitable: () =>
    new Problem('not_invitable', 'Only a user with an address and no password can be invited'),
  password_needed: () =>
    new Problem(
      'reauthentication_required',
      'While a change of address can be undone, a deletion needs currentPassword',
      { errors: [{ field: 'currentPassword', reason: 'is required', rule: ['password_for_deletion'] }] },
    ),
  deletion_waits: (_, waitMs) =>
    new Problem(
      'deletion_waits',
      `A change of address can be undone for another ${describeDuration(waitMs)}, and the account has no password from before it; delete it then, or ask an operator`,
      { retryAfterSeconds: Math.ceil(waitMs / 1000) },
    ),
  account_disabled: accountDisabled,
  nothing_to_verify: () => new Problem('nothing_to_verify', 'The account has no unverified address'),
  already_linked: () =>
    new Problem('already_linked', 'Another account at this provider is linked; unlink it first'),
  not_linked: () => new Problem('not_found', 'No account at this provider is linked'),
  last_way_in: () =>
    new Problem(
      'last_way_in',
      'This is the only way to sign in; set a password, add a passkey or link a provider first',
    ),
  last_factor: () =>
    new Problem('last_factor', 'The account must have a second factor; set up another first'),
  not_enrolling: () =>
    new Problem(
      'not_enrolling',
      'No enrolment is under way in this session; begin with POST /v1/factors/totp',
    ),
  no_totp: () => new Problem('not_found', 'The account has no authenticator app'),
  no_factor: () => new Problem('not_found', 'The user has no factor with this id'),
  no_browser: () => new Problem('not_found', 'You trust no browser with this id'),
  no_passkey: () => new Problem('not_found', 'You have no passkey with this id'),
  no_password: () => new Problem('not_found', 'The account has no password'),
  no_challenge: deadChallenge,
  challenge_spent: (message) =>
    invalidField('response', `is not valid: ${message.toLowerCase()}`, ['passkey_refused']),
  passkey_exists: () => new Problem('passkey_exists', 'The account has this passkey already'),
  no_grant: () => new Problem('not_found', 'You have allowed no application with this id'),
  too_many_clients: (message) => new Problem('too_many_clients', message),
  too_many_passkeys: (message) => new Problem('too_many_passkeys', message),
};

/** For `.catch`: words a procedure's refusal about a user for the caller. */
export function explainRefusal(error: unknown): never {
  throw (error instanceof Refusal && PROBLEMS[error.code]?.(error.message, error.waitMs)) || (error as Error);
}
