import { setTimeout as sleep } from 'node:timers/promises';
import { FloodLimiter } from '../../../src/platform/audit/flood-limiter.js';

const actor = (kind: any, name: string, address?: string) => ({ kind, name, address, module: 'api' });

test.each<[string, any, (n: number) => any, any]>([
  [
    'a network',
    'access_denied',
    (n) => actor('anonymous', '', `2001:db8::${n % 1000}`),
    actor('anonymous', '', '10.0.0.1'),
  ],
  ['a user', 'profile_change', () => actor('user', 'kim'), actor('user', 'lee')],
])("%s's flood is thinned and counted, and another's events are not", async (_, type, flooder, other) => {
  const floods = new FloodLimiter();
  const leftOut = Array.from({ length: 12_000 }, (_, n) => floods.admit(type, flooder(n)));
  expect(leftOut.slice(0, 10_000)).toEqual(Array(10_000).fill(0));
  expect(floods.admit(type, other)).toBe(0);
  await sleep(400);
  leftOut.push(floods.admit(type, flooder(0)));
  const told = leftOut.reduce((sum: number, count) => sum + (count ?? 0), 0);
  expect([told, told > 1000]).toEqual([leftOut.filter((count) => count === undefined).length, true]);
});

test("an admin's events are all written", () => {
  const floods = new FloodLimiter();
  expect(
    new Set(Array.from({ length: 12_000 }, () => floods.admit('user_drop', actor('admin', 'admin')))),
  ).toEqual(new Set([0]));
});
