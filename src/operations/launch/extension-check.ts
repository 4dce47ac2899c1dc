import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { CommandError } from '../../platform/common/failures.js';
import { packagePath } from '../../platform/common/package.js';
import { cleanEnvironment, explainSpawnFailure, noticeIn } from './tarantool-process.js';

const TIMEOUT_MS = 60_000;

export interface ExtensionReport {
  version: string;
  migrations: { name: string; repeat_failure?: string }[];
  /** `rows` are those that the migrations have written. */
  spaces: { name: string; owner: string; rows: number }[];
  procedures: { name: string; writes: boolean; access: string }[];
  undeclared: string[];
}

/** Loads and migrates it on a scratch store, and throws what would stop a real one. */
export function checkExtension(folder: string): ExtensionReport {
  const cwd = mkdtempSync(join(tmpdir(), 'burrow-'));
  const { status, signal, stdout, stderr, error } = spawnSync(
    'tarantool',
    [packagePath('cluster/check-extension.lua')],
    {
      cwd,
      env: cleanEnvironment({ BURROW_EXTENSION: folder }),
      encoding: 'utf8',
      timeout: TIMEOUT_MS,
      killSignal: 'SIGKILL',
    },
  );
  rmSync(cwd, { recursive: true });
  if (signal === 'SIGKILL')
    throw new CommandError(
      `A migration in ${folder} has not ended after ${TIMEOUT_MS / 1000} s on an empty store`,
    );
  if (error) throw explainSpawnFailure(error);
  const lastLineOf = (output: string): string => output.trimEnd().split('\n').at(-1) ?? '';
  if (status !== 0) throw new CommandError(noticeIn(lastLineOf(stderr)) ?? stderr.trim());
  return JSON.parse(lastLineOf(stdout)) as ExtensionReport;
}
