import { spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { scratchDirectory } from '../support/scratch.js';

function checkWith(original: string, replacement: string) {
  const spec = readFileSync('openapi.yaml', 'utf8');
  expect(spec).toContain(original);
  const path = join(scratchDirectory(), 'openapi.yaml');
  writeFileSync(path, spec.replace(original, replacement));
  // The optimising compiler costs so short a run more than it saves.
  const generator = ['--no-opt', '--min-semi-space-size=16', '--import', 'tsx', 'tools/generate-api/main.ts'];
  return spawnSync(process.execPath, [...generator, '--check', '--spec', path], { encoding: 'utf8' });
}

test("the check passes when only a reply's words change", () => {
  expect(checkWith('description: The sessions that', 'description: Those that')).toMatchObject({
    status: 0,
    stderr: '',
  });
});

test.each([
  ['drift', 'minLength: 8', 'minLength: 9', /Out of step.*requests\.ts/],
  ['drift of the client', 'summary: Sign in', 'summary: Log in', /Out of step.*operations\.ts/],
  ['a route with no access rule', '      x-access: owner\n', '', /GET \/\{login\}: needs an access rule/],
  [
    'an operation with no permission',
    '      x-permission: users.unlock\n',
    '',
    /unlock: x-permission belongs on/,
  ],
  [
    'a permission that nobody declared',
    'x-permission: users.unlock',
    'x-permission: users.unluck',
    /no permission users.unluck/,
  ],
  ['an admin route open to users', 'x-access: admin', 'x-access: session', /must have x-access: admin/],
  ['a keyword that it cannot enforce', 'minLength: 8', 'pattern: a', /Registration.password.*"pattern"/],
])('the check fails on %s', (_, original, replacement, message) => {
  expect(checkWith(original, replacement)).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(message),
  });
});

test("no anchor in the description has the name of another, which Python's YAML parser refuses", () => {
  const anchors = readFileSync('openapi.yaml', 'utf8').match(/(?<=: )&\w+/g)!;
  expect(anchors).toEqual([...new Set(anchors)]);
});
