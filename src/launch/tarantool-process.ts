import { codeOf, CommandError, messageOf } from '../common/failures.js';

const INHERITED_VARIABLES = ['PATH', 'HOME', 'LANG', 'TZ', 'TMPDIR', 'LUA_PATH', 'LUA_CPATH'];

/** Any `TARANTOOL_*` variable would override our settings, and the service's secrets are not the child's business. */
export function cleanEnvironment(variables: Record<string, string>): NodeJS.ProcessEnv {
  return {
    ...Object.fromEntries(INHERITED_VARIABLES.map((name) => [name, process.env[name]])),
    ...variables,
  };
}

export function explainSpawnFailure(cause: unknown): CommandError {
  const message =
    codeOf(cause) === 'ENOENT'
      ? 'Tarantool is not installed, or not on the PATH. On Debian: apt-get install tarantool. ' +
        'Elsewhere: https://www.tarantool.io/en/download/ (version 2.x).'
      : `Cannot start Tarantool: ${messageOf(cause)}`;
  return new CommandError(message, { cause });
}
