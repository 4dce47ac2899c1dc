import { join } from 'node:path';
import { parse } from 'yaml';
import { SettingsError } from '../../../platform/common/failures.js';
import { readSettingsText, readYamlMap } from '../../../platform/config/settings-file.js';

type Rule = [expectation: string, holds: (value: unknown) => boolean];

const SECONDS: Rule = ['a number of seconds', (value) => Number.isFinite(value) && Number(value) >= 0];
const SWITCH: Rule = ['true or false', (value) => typeof value === 'boolean'];
// Burrow sets the provider itself, but files of cartridge-cli name it.
const REPLACED: Rule = ['anything', () => true];

/** What Cartridge's `failover_set_params` takes. It would refuse anything else only after the instances have joined. */
const RULES = new Map<string, Rule>([
  ['mode', ['stateful: no other keeps every write', (value) => value === 'stateful']],
  ['failover_timeout', SECONDS],
  ['fencing_enabled', SWITCH],
  ['fencing_timeout', SECONDS],
  ['fencing_pause', ['a number of seconds above 0', (value) => Number.isFinite(value) && Number(value) > 0]],
  ['leader_autoreturn', SWITCH],
  ['autoreturn_delay', SECONDS],
  ['check_cookie_hash', SWITCH],
  ['state_provider', REPLACED],
  ['tarantool_params', REPLACED],
]);

export function readFailover(directory: string): Record<string, unknown> {
  const path = join(directory, 'failover.yml');
  const { mode } = readYamlMap(path);
  // Read again with types, since Cartridge wants numbers as numbers.
  const options = { ...(parse(readSettingsText(path)) as object), mode } as Record<string, unknown>;
  for (const [name, value] of Object.entries(options)) {
    const [expectation, holds] = RULES.get(name) ?? [];
    if (holds === undefined)
      throw new SettingsError(`${path} has no option ${name}. It takes ${[...RULES.keys()].join(', ')}.`);
    if (!holds(value)) throw new SettingsError(`${name} in ${path} must be ${String(expectation)}`);
  }
  if (options.fencing_enabled && !(Number(options.failover_timeout) > Number(options.fencing_timeout)))
    throw new SettingsError(`fencing_enabled in ${path} needs a fencing_timeout below its failover_timeout`);
  return options;
}
