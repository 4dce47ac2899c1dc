import { join } from 'node:path';
import { type Environment, runBurrow } from './burrow.js';
import { scratchDirectory } from './scratch.js';

export const newStore = (more: Environment = {}) => ({ BURROW_DATA_DIR: scratchDirectory(), ...more });

export async function backUp(environment: Environment) {
  const file = join(scratchDirectory(), 'backup');
  expect((await runBurrow(['backup', file], environment)).code).toBe(0);
  return file;
}

export async function restoreInto(environment: Environment, ...args: string[]) {
  const outcome = await runBurrow(['restore', ...args], environment);
  expect(outcome).toMatchObject({ code: 0 });
  return outcome.stderr;
}
