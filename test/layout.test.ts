import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { spawnSync } from 'node:child_process';

const filesIn = (folder: string, ending: string) =>
  (readdirSync(folder, { recursive: true }) as string[])
    .filter((name) => name.endsWith(ending))
    .map((name) => join(folder, name));

test('no import in the source leads back to its own file, not even one of a type', () => {
  const cleared = new Set<string>();
  const visit = (file: string, trail: string[]) => {
    if (cleared.has(file)) return;
    expect(trail).not.toContain(file);
    for (const [, target] of readFileSync(file, 'utf8').matchAll(/(?:from |import\()'(\..*?)\.js'/g))
      visit(join(dirname(file), `${target}.ts`), [...trail, file]);
    cleared.add(file);
  };
  for (const file of filesIn('src', '.ts')) visit(file, []);
});

test("the tests' folders mirror the source's", () => {
  const acrossTheSource = /^test\/(compatibility|deploy|faults)$/;
  const folders = new Set(filesIn('test', '.test.ts').map(dirname));
  expect(
    [...folders].filter(
      (folder) => !acrossTheSource.test(folder) && !existsSync(folder.replace('test', 'src')),
    ),
  ).toEqual([]);
});

test('ESLint refuses an import that goes up, sideways or into the connector, a folder with no place, and a way round the repositories', () => {
  const cases = [
    ['features/users/a.js', "import '../../platform/store/store.js'", undefined],
    [
      'features/users/a.js',
      "import '../sessions/door.js'",
      'features/users/ may not depend on features/sessions/.',
    ],
    [
      'features/mail/a.js',
      "import('../../features/sessions/door.js')",
      'features/mail/ may not depend on features/sessions/.',
    ],
    ['features/users/a.js', "import './pages/a.js'", 'features/users/ may not depend on features/*/pages/.'],
    [
      'features/users/pages/a.js',
      "export * from '../../../server/service.js'",
      'features/*/pages/ may not depend on server/.',
    ],
    ['features/users/a.js', "store.writeBucket('create_user')", 'Declare the procedure in a repository.'],
    ['cli/a.js', "import { mpcrc32 } from '../tarantool/index.js'", 'Only a repository finds a bucket.'],
    ['features/users/a.js', 'class A extends Repository {}', 'A repository lies in a *.repository.ts.'],
    ['features/users/a.repository.js', 'class A extends Repository {}', undefined],
    ['cli/a.js', "import '../tarantool/client.js'", 'Use the connector through its public API.'],
    ['features/new/a.js', '', 'Give this folder a place in LAYERS.'],
  ];
  const script = `
    import { ESLint } from 'eslint';
    const eslint = new ESLint({ ruleFilter: ({ ruleId }) => /^(burrow|no-restricted)/.test(ruleId) });
    for (const [path, code] of ${JSON.stringify(cases)})
      console.log((await eslint.lintText(code, { filePath: 'src/' + path }))[0].messages[0]?.message);`;
  const { stdout } = spawnSync(process.execPath, ['--input-type=module', '-e', script], { encoding: 'utf8' });
  expect(stdout.trim().split('\n')).toEqual(
    cases.map(([, , message]) => expect.stringContaining(String(message))),
  );
});
