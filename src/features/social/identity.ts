import { claimKeyOf } from '../../platform/claims/claims.repository.js';
import { isEmailAddress } from '../users/email.js';
import type { ProvenPerson } from './providers/provider.js';
import type { Identity } from './social.repository.js';

const MAX_NAME_CODE_POINTS = 200;

/** An address that Burrow would not take from a user counts as none. */
export function identityOf(provider: string, person: ProvenPerson): Identity {
  const name = person.name
    ?.toWellFormed()
    .replace(/\p{Cc}+/gu, ' ')
    .trim();
  const email = person.email?.trim();
  return {
    provider,
    claim: claimKeyOf('identity', person.issuer, person.subject),
    name: name ? Array.from(name).slice(0, MAX_NAME_CODE_POINTS).join('') : undefined,
    email: email !== undefined && isEmailAddress(email) ? email : undefined,
    email_verified: person.isEmailVerified,
  };
}

/** By what a user knows this account among their others. */
export function labelOf({ email, name }: Identity): string | undefined {
  return email ?? name;
}
