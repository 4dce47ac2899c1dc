import { findViolation } from '../support/random/linearizability.js';
import { userModel } from '../support/random/user-model.js';

const at = (began: number, ended: number, request: object, reply?: object) => ({
  began,
  ended,
  request,
  reply,
});
const shows = (version: number, value?: string) => ({
  status: 200,
  view: { born: 'a', version, ...(value && { value }) },
});
const [read, patch] = [{ kind: 'read' }, { kind: 'patch', value: 'x' }];
const start = [
  at(0, 1, { kind: 'register', born: 'a' }, { status: 200 }),
  at(2, 3, { kind: 'signIn', token: 't' }, { status: 200 }),
];

test.each([
  [
    'reads on either side of a write that is under way',
    [at(10, 20, patch, shows(2, 'x')), at(11, 12, read, shows(1)), at(13, 14, read, shows(2, 'x'))],
  ],
  ['an unknown write that happened', [at(10, 11, patch), at(12, 13, read, shows(2, 'x'))]],
  ['an unknown write that did not', [at(10, 11, patch), at(12, 13, read, shows(1))]],
])('the checker accepts %s', (_, history) => {
  expect(findViolation([...start, ...history], null, userModel)).toBeUndefined();
});

test.each([
  ['a lost write', [at(10, 11, patch, shows(2, 'x')), at(12, 13, read, shows(1))]],
  [
    'a write that is read and then undone',
    [at(10, 20, patch), at(11, 12, read, shows(2, 'x')), at(13, 14, read, shows(1))],
  ],
  [
    'an unknown write that lands after a read',
    [at(10, 11, patch), at(12, 13, read, shows(1)), at(14, 15, read, shows(2, 'x'))],
  ],
  [
    'a revoked token',
    [
      at(10, 11, { kind: 'signOut', token: 't' }, { status: 204 }),
      at(12, 13, { kind: 'checkToken', token: 't' }, { status: 200 }),
    ],
  ],
  [
    "a patch that answers with a later one's user",
    [at(11, 30, { kind: 'patch', value: 'y' }, shows(3, 'y')), at(10, 20, patch, shows(3, 'y'))],
  ],
  ['a version that stands for two states', [at(10, 11, read, shows(5)), at(12, 13, patch, shows(5, 'x'))]],
  [
    'a version that grows without a write',
    [at(10, 11, patch, shows(5, 'x')), at(12, 13, read, shows(9, 'x'))],
  ],
  ['an internal error', [at(10, 11, read, { status: 500 })]],
])('the checker finds %s', (_, history) => {
  expect(findViolation([...start, ...history], null, userModel)?.operation).toBe(history.at(-1));
});
