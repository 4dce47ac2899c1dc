import { execFileSync } from 'node:child_process';
import { cpSync } from 'node:fs';
import { basename, join } from 'node:path';
import { tarantoolVersion } from '../../src/operations/launch/tarantool-process.js';
import { versionOf } from '../../src/tarantool/version.js';
import { removeFiles } from './disks.js';

export const TARANTOOL_VERSION = tarantoolVersion();

export const isAtLeast = (version: string) => versionOf(TARANTOOL_VERSION) >= versionOf(version);

function describeIf(holds: boolean, condition: string) {
  return (title: string, declare: () => void) => {
    if (!holds)
      process.stderr.write(`  Skipped on Tarantool ${TARANTOOL_VERSION}: ${title} (${condition})\n`);
    (holds ? describe : describe.skip)(title, declare);
  };
}

/** Each says by name what it skips on the Tarantool that is on the path. */
export const describeFrom = (version: string) => describeIf(isAtLeast(version), `from ${version}`);
export const describeBefore = (version: string) => describeIf(!isAtLeast(version), `before ${version}`);

export const NEWER_TARANTOOLS = (process.env.TEST_NEWER_TARANTOOLS?.split(':') ?? []).map((folder) => ({
  PATH: `${folder}:${process.env.PATH}`,
  series: /\d+\.\d+/.exec(execFileSync(join(folder, 'tarantool'), ['--version'], { encoding: 'utf8' }))![0],
}));

export const describeWithNewer = describeIf(NEWER_TARANTOOLS.length > 0, 'TEST_NEWER_TARANTOOLS is not set');
export const describeWithNewerForCluster = describeIf(
  NEWER_TARANTOOLS.some(({ series }) => series.startsWith('2.')),
  'TEST_NEWER_TARANTOOLS has no 2.x',
);

/** As docs/deployment.md#versions says. */
export function goBack(folder: string, series: string) {
  removeFiles(folder, basename(folder) === 'store' ? /\.(snap|xlog)$|^high-water$/ : /\.(snap|xlog)$/);
  cpSync(join(folder, `before-tarantool-${series}`), folder, { recursive: true });
}
