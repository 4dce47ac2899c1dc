import { Injectable } from '@nestjs/common';
import { Store } from '../../platform/store/store.js';
import { mpcrc32 } from '../../tarantool/index.js';
import { emailClaimOf } from './email.js';
import { foldLogin, type Login } from './login.js';

// A refusal should not wait out an outage for the sake of its line in the audit log.
const PATIENCE_MS = 500;

/** What was typed. With both, it may be one user's address and another's login. */
export interface Names {
  login?: Login;
  email?: string;
}

export const textOf = ({ login, email }: Names): string => login?.text ?? email ?? '';

/** People type their password where the login belongs, so a name may be kept only if it is some user's. */
@Injectable()
export class KnownNames {
  constructor(private readonly store: Store) {}

  /** The text as it was typed, or an empty one. It takes the same calls either way. */
  async filter(names: Names): Promise<string> {
    const ask = (procedure: 'locate_login' | 'get_claim', key: string): Promise<unknown> =>
      this.store.read(procedure, mpcrc32(key), { key }, PATIENCE_MS);
    const answers = await Promise.allSettled([
      ...(names.login ? [ask('locate_login', names.login.key)] : []),
      ...(names.email ? [ask('get_claim', emailClaimOf(names.email))] : []),
    ]);
    return answers.some(({ status }) => status === 'fulfilled') ? textOf(names) : '';
  }

  /** For a text that may be no login at all. */
  async filterLogin(text: string | undefined): Promise<string> {
    return text === undefined ? '' : this.filter({ login: { text, key: foldLogin(text.trim()) } });
  }
}
