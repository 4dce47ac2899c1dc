import { spawnSync } from 'node:child_process';
import { codeOf, CommandError, messageOf } from '../../platform/common/failures.js';

const INHERITED_VARIABLES = ['PATH', 'HOME', 'LANG', 'TZ', 'TMPDIR', 'LUA_PATH', 'LUA_CPATH'];

/** Any `TARANTOOL_*` variable would override our settings, and the service's secrets are not the child's business. */
export function cleanEnvironment(variables: NodeJS.Dict<string>): NodeJS.ProcessEnv {
  return {
    ...Object.fromEntries(INHERITED_VARIABLES.map((name) => [name, process.env[name]])),
    ...variables,
  };
}

export function notInstalled(): CommandError {
  return new CommandError(
    'Tarantool is not installed, or not on the PATH. On Debian: apt-get install tarantool. ' +
      'Elsewhere: https://www.tarantool.io/en/download/ (2.6 or later; a cluster needs 2.x).',
  );
}

export function explainSpawnFailure(cause: unknown): CommandError {
  if (codeOf(cause) === 'ENOENT') return notInstalled();
  return new CommandError(`Cannot start Tarantool: ${messageOf(cause)}`, { cause });
}

/** Of the one on the path, such as "2.11.9". */
export function tarantoolVersion(): string {
  const { stdout, error } = spawnSync('tarantool', ['--version'], {
    env: cleanEnvironment({}),
    encoding: 'utf8',
  });
  if (error) throw explainSpawnFailure(error);
  return /\d+\.\d+\.\d+/.exec(stdout)?.[0] ?? 'of an unknown version';
}

/** Why the Tarantool on the path cannot run a cluster, if it cannot. */
export function obstacleToCartridge(): string | undefined {
  const version = tarantoolVersion();
  return parseInt(version) >= 3
    ? `Cartridge needs Tarantool 2.x, and the one on the PATH is ${version}`
    : undefined;
}

/** Whether Tarantool's last words say that it cannot read its snapshot or its logs. */
export function tellsOfDamage(output: string): boolean {
  return /Xlog(Gap)?Error|has no EOF marker|\.xlog file|invalid magic|checksum mismatch|is used twice/.test(
    output,
  );
}

/** What a line of Tarantool's output has for the operator, if it is one of Burrow's own. */
export function noticeIn(line: string): string | undefined {
  return /^burrow: (.*)/.exec(line)?.[1];
}
