import { Injectable } from '@nestjs/common';
import { Claims } from '../../platform/claims/claims.repository.js';
import { emailClaimOf, isEmailAddress } from './email.js';
import { foldLogin, parseLogin, type Login } from './login.js';
import { UsersRepository } from './users.repository.js';

// A refusal should not wait out an outage for the sake of its line in the audit log.
const IMPATIENT = { timeoutMs: 500 };

/** What was typed. With both, it may be one user's address and another's login. */
export interface Names {
  login?: Login;
  email?: string;
}

/** For a form with one field, where what looks like an address may be one, or a login. */
export function parseLoginOrEmail(typed: string): Names {
  const login = parseLogin(typed);
  return { login, email: isEmailAddress(login.text) ? login.text : undefined };
}

export const textOf = ({ login, email }: Names): string => login?.text ?? email ?? '';

/** People type their password where the login belongs, so a name may be kept only if it is some user's. */
@Injectable()
export class KnownNames {
  constructor(
    private readonly users: UsersRepository,
    private readonly claims: Claims,
  ) {}

  /** The text as it was typed, or an empty one. It takes the same calls either way. */
  async filter(names: Names): Promise<string> {
    const { login, email } = names;
    const answers = await Promise.allSettled([
      login && this.users.locateLogin({ key: login.key }, IMPATIENT),
      email && this.claims.find(emailClaimOf(email), IMPATIENT),
    ]);
    const isKnown = answers.some((answer) => answer.status === 'fulfilled' && Boolean(answer.value));
    return isKnown ? textOf(names) : '';
  }

  /** For a text that may be no login at all. */
  async filterLogin(text: string | undefined): Promise<string> {
    return text === undefined ? '' : this.filter({ login: { text, key: foldLogin(text.trim()) } });
  }
}
