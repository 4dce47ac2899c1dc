// A backup reads users over some time. So a login, an address or an identity that passed from one to another meanwhile
// is in it twice, and the later line has it right.

import { FingerprintMap } from '../import/fingerprint-map.js';
import { LOGIN_HOLDING, PROVIDER_HOLDING } from '../rows/row.js';
import type { DumpedUser, RestoredUser } from '../transfer.repository.js';
import { withoutAccess } from './access.js';

/** The first login, and the claim to each later one, to the address and to each identity. */
const namesOf = ({ key, holdings = [] }: DumpedUser): string[] => [
  key,
  ...holdings.map(({ claim }) => claim),
];

/** Every login that the user has had, folded. */
export function loginsOf({ key, holdings = [] }: DumpedUser): string[] {
  return [key, ...holdings.filter(({ name }) => name.startsWith(LOGIN_HOLDING)).map(({ claim }) => claim)];
}

export class NameHolders {
  private readonly seen = new FingerprintMap();
  /** Only for the few names that are on several lines. */
  private readonly lastLines = new Map<string, number>();

  /** @param line From 1. */
  note(user: DumpedUser, line: number): void {
    for (const name of namesOf(user))
      if (this.seen.note(name, line) !== undefined) this.lastLines.set(name, line);
  }

  /** The names that a later line has too. */
  lostBy(user: DumpedUser, line: number): string[] {
    return namesOf(user).filter((name) => (this.lastLines.get(name) ?? line) > line);
  }
}

export function withoutNames(user: RestoredUser, lost: string[]): RestoredUser {
  const holdings = user.holdings?.filter(({ claim }) => !lost.includes(claim));
  const key = lost.includes(user.key) ? `deleted-${user.uuid}` : user.key;
  const login = lost.includes(user.login_key ?? user.key) && { login: key, login_key: null };
  const email_verified = holdings?.some(({ name }) => name === 'email') ?? false;
  return { ...user, key, holdings, email_verified, ...login, is_altered: true };
}

/** A user keeps each login for life, so one who lost any was deleted. */
export function wasDeleted(user: DumpedUser, lost: string[]): boolean {
  return loginsOf(user).some((login) => lost.includes(login));
}

/** The data stays for the operator to judge, with no way in and no mail. */
export function asDeleted(user: RestoredUser): RestoredUser {
  const rows = { tasks: undefined, counters: undefined, notices: undefined };
  return {
    ...withoutAccess(user, Date.now()).user,
    ...rows,
    disabled: true,
    disabled_until: null,
    disabled_by_expiry: null,
  };
}

export function describeLosses({ holdings = [] }: DumpedUser, lost: string[]): string {
  const words = lost.map((claim) => {
    const { name = LOGIN_HOLDING } = holdings.find((holding) => holding.claim === claim) ?? {};
    if (name.startsWith(LOGIN_HOLDING)) return `the login ${JSON.stringify(claim)}`;
    return name.startsWith(PROVIDER_HOLDING)
      ? `the account at ${name.slice(PROVIDER_HOLDING.length)}`
      : 'the verified address';
  });
  return new Intl.ListFormat('en').format(words);
}
