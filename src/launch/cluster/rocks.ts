import { spawnSync } from 'node:child_process';
import { CommandError } from '../../common/failures.js';
import { packagePath } from '../../common/package.js';
import { cleanEnvironment, explainSpawnFailure } from '../tarantool-process.js';

const ROCKSPEC = 'burrow-scm-1.rockspec';
const NEEDED_MODULES = ['cartridge', 'vshard', 'migrator'];

/** The modules that Tarantool finds neither in cluster/.rocks nor on its default search path. */
export function missingRocks(modules = NEEDED_MODULES): string[] {
  const script = modules
    .map((name) => `if not package.search('${name}') then print('${name}') end`)
    .join(' ');
  const { stdout, error } = spawnSync('tarantool', ['-e', `${script} os.exit()`], {
    cwd: packagePath('cluster'),
    env: cleanEnvironment({}),
    encoding: 'utf8',
  });
  if (error) throw explainSpawnFailure(error);
  return stdout.split('\n').filter((line) => modules.includes(line));
}

/** Has the rocks client install what the rockspec declares, into `.rocks` beside it. */
export function installRocks(server: string | undefined, directory = packagePath('cluster')): void {
  const args = ['rocks', 'install', '--only-deps', ROCKSPEC, ...(server ? [`--only-server=${server}`] : [])];
  const { status, error, stdout, stderr } = spawnSync('tarantoolctl', args, {
    cwd: directory,
    encoding: 'utf8',
  });
  if (status === 0) return;
  const lastWords =
    error?.message ?? [...new Set(`${stdout}${stderr}`.trim().split('\n'))].slice(-6).join('\n');
  throw new CommandError(
    `The cluster needs the rocks cartridge and migrations, and installing them failed:\n\n${lastWords}\n\n` +
      'The rocks client must reach its server (BURROW_ROCKS_SERVER names a mirror), and needs build tools:\n' +
      '  apt-get install tarantool-dev build-essential cmake git unzip\n' +
      `To try by hand: cd ${directory} && tarantoolctl ${args.join(' ')}\n` +
      'The embedded store needs no rocks: "make run" or "burrow serve".',
  );
}
