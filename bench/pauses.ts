import { UsersRepository } from '../src/features/users/users.repository.js';
import type { Burrow } from './burrow.js';

/** The longest that one of a stream of reads has waited for the store meanwhile. */
export async function longestWaitDuring(burrow: Burrow, work: () => Promise<unknown>): Promise<number> {
  const [users, state] = [new UsersRepository(burrow.store), { isDone: false, longestMs: 0 }];
  const probe = async (): Promise<void> => {
    while (!state.isDone) {
      const startedAt = performance.now();
      await users.get({ key: 'nobody' });
      state.longestMs = Math.max(state.longestMs, performance.now() - startedAt);
    }
  };
  await Promise.all([probe(), work().finally(() => (state.isDone = true))]);
  return state.longestMs;
}
