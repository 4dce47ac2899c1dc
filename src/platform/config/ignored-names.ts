import leven from 'leven';
import { SettingsError } from '../common/failures.js';
import { type SettingName, variableOf } from './settings.js';

const MAX_TYPOS = 2;
// Without any of these, people get in whom the operator meant to keep out.
const GUARDS: SettingName[] = [
  'registration',
  'emailDomains',
  'requireVerifiedEmail',
  'secondFactorRoles',
  'profileSchema',
  'passwordPolicy',
  'sessionLifetime',
];

export function simplify(key: string): string {
  return key.toLowerCase().replace(/^burrow[_.-]|[_.-]/g, '');
}

const sorted = (text: string): string => text.split('').sort().join('');

/** A few typos, or the same words in another order. */
function isNearMiss(typed: string, meant: string): boolean {
  const [one, other] = [simplify(typed), simplify(meant)];
  return leven(one, other) <= MAX_TYPOS || sorted(one) === sorted(other);
}

/**
 * The warning for a name that is passed over. Throws if that would leave a guard open.
 * @param complaint Completes a sentence that starts with the name.
 */
export function warningOfIgnored(key: string, complaint: string): string {
  const guard = GUARDS.map(variableOf).find((each) => isNearMiss(key, each));
  if (guard !== undefined) throw new SettingsError(`${key} ${complaint}. Is ${guard} meant?`);
  return `${key} ${complaint}, and is ignored`;
}
