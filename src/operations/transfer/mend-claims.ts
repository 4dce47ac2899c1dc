// A user's changed logins, verified address and identities are claimed in other buckets, which may be lost while theirs is not.

import pMap from 'p-map';
import { SocialRepository } from '../../features/social/social.repository.js';
import { UsersRepository } from '../../features/users/users.repository.js';
import { Claims } from '../../platform/claims/claims.repository.js';
import { Refusal, type Store } from '../../platform/store/store.js';
import { LOGIN_HOLDING, PROVIDER_HOLDING } from './rows/row.js';
import type { DumpedUser, Holding } from './transfer.repository.js';
import { walkUsers } from './walk-users.js';

const USERS_AT_ONCE = 200;

/** What the user is left with, in words. Nothing for a former login, which leads nowhere. */
async function giveUp(store: Store, user: DumpedUser, { name, claim }: Holding): Promise<string | undefined> {
  const { key, uuid, login, email } = user;
  const byOperator = { key, expect: { uuid }, is_by_operator: true };
  const change = { ...byOperator, now: Date.now() };
  if (name.startsWith(PROVIDER_HOLDING)) {
    const provider = name.slice(PROVIDER_HOLDING.length);
    await new SocialRepository(store).unlink({ ...byOperator, provider, configured: {} });
    return `${JSON.stringify(login)} is unlinked from ${provider}, as another user has that account`;
  }
  if (!name.startsWith(LOGIN_HOLDING)) {
    const expect = { uuid, email: email ?? undefined };
    await new UsersRepository(store).update({ ...change, expect, email_verified: false });
    return `The address of ${JSON.stringify(login)} is no longer verified, as another user has it`;
  }
  if (claim !== user.login_key) return undefined;
  await new UsersRepository(store).update({ ...change, login: { text: key, key } });
  return `${JSON.stringify(login)} is ${JSON.stringify(key)} again, as another user has that login`;
}

/** Whoever has taken a claim since it was lost keeps it. Gives the number of claims that were put back. */
export async function mendClaims(store: Store, report: (line: string) => void): Promise<number> {
  const claims = new Claims(store);
  let reinstated = 0;
  const mend = async (user: DumpedUser): Promise<void> => {
    for (const holding of user.holdings ?? []) {
      const outcome = await claims.reinstate(holding.claim, { user_key: user.key, stamp: holding.stamp });
      if (outcome === 'reinstated') reinstated++;
      if (outcome !== 'taken') continue;
      const loss = await giveUp(store, user, holding).catch((error: unknown) => {
        // The user has changed it meanwhile.
        if (error instanceof Refusal) return undefined;
        throw error;
      });
      if (loss) report(loss);
    }
  };
  for await (const users of walkUsers(store, () => undefined))
    await pMap(users, mend, { concurrency: USERS_AT_ONCE });
  return reinstated;
}
