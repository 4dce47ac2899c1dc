import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { SettingsError } from '../../../platform/common/failures.js';
import { packagePath } from '../../../platform/common/package.js';
import { cleanEnvironment } from '../tarantool-process.js';
import type { ClusterState } from './cluster-directory.js';
import type { Instance } from './topology.js';

const TRIAL_TIMEOUT_MS = 30_000;

type Options = Record<string, string | number>;

/** What the operator has chosen for an instance, in the settings and in instances.yml. */
export function optionsOf({ role, options }: Instance, { settings }: ClusterState): Options {
  return {
    wal_mode: settings.storeSync ? 'fsync' : 'write',
    ...(role === 'storage' && { memtx_memory: settings.storeMemory }),
    ...options,
  };
}

export function asVariables(options: Options): Record<string, string> {
  return Object.fromEntries(
    Object.entries(options).map(([option, value]) => [`TARANTOOL_${option.toUpperCase()}`, String(value)]),
  );
}

function findRefusal(options: Options): string | undefined {
  const cwd = mkdtempSync(join(tmpdir(), 'burrow-'));
  try {
    const { status, stderr } = spawnSync('tarantool', [packagePath('cluster/try-options.lua')], {
      cwd,
      env: cleanEnvironment(asVariables(options)),
      encoding: 'utf8',
      timeout: TRIAL_TIMEOUT_MS,
      killSignal: 'SIGKILL',
    });
    return status === 0 ? undefined : stderr.trim().split('\n').at(-1);
  } finally {
    rmSync(cwd, { recursive: true });
  }
}

/** Tries those that are new. An instance meets Tarantool's options only after it has joined, or when it next starts. */
export function requireWorkingOptions(state: ClusterState, before: ClusterState | undefined): void {
  const tried = new Set(before?.topology.instances.map((each) => JSON.stringify(optionsOf(each, before))));
  for (const instance of state.topology.instances) {
    const options = optionsOf(instance, state);
    if (tried.has(JSON.stringify(options))) continue;
    tried.add(JSON.stringify(options));
    const refusal = findRefusal(options);
    if (refusal !== undefined)
      throw new SettingsError(
        `Nothing is changed: Tarantool does not start with the options of ${instance.name}. ` +
          `Check instances.yml and BURROW_STORE_MEMORY.\n${refusal}`,
      );
  }
}
