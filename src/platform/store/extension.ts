// What the status, the console, the doctor and the commands say of an extension.

import type { InstanceHealth } from './reports.js';

type Instance = Pick<InstanceHealth, 'name' | 'role' | 'version' | 'extension'>;

/** The names of the routers and storages that answer, by the version that they run. */
export function extensionVersionsOf(instances: Instance[]): Map<string, string[]> {
  const names = new Map<string, string[]>();
  for (const { name, role, version: tarantool, extension } of instances) {
    if (role === 'stateboard' || tarantool === undefined) continue;
    const version = extension?.version ?? 'none';
    names.set(version, [...(names.get(version) ?? []), name]);
  }
  return names;
}

/** Nothing while all have the same. */
export function describeExtensionVersions(instances: Instance[]): string | undefined {
  const versions = Array.from(
    extensionVersionsOf(instances),
    ([version, names]) => `${version} on ${names.join(', ')}`,
  );
  if (versions.length < 2) return undefined;
  return `The instances run different versions of the extension: ${versions.join('; ')}. Give all the same folder, and restart those that differ.`;
}

export function describeExtensionFailures(instances: Instance[]): string[] {
  return instances.flatMap(({ name, extension }) =>
    extension?.failure === undefined
      ? []
      : `${name} runs no procedure of the extension. ${extension.failure}. Mend that, and run "burrow migrate"; after a change of init.lua, restart it.`,
  );
}

export const adviceOnUndeclared = (space: string): string =>
  `Declare each under spaces in the extension's init.lua, as in ${space} = { owner = 'user' }, and restart the store. ` +
  `To leave one out, add no_backup = 'the reason'; one without buckets has owner = 'shard'.`;
