import { execFileSync } from 'node:child_process';
import { cpSync, existsSync, symlinkSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { scratchDirectory } from './scratch.js';

const BUNDLER = 'tools/bundle/main.js';

export const binOf = (root: string) => join(root, 'bin/burrow.cjs');

/** An installation of its own, to which a migration can be added. */
export function copyOfBurrow() {
  const root = scratchDirectory();
  for (const name of ['bin', 'dist', 'cluster', 'package.json'])
    cpSync(name, join(root, name), { recursive: true });
  symlinkSync(resolve('node_modules'), join(root, 'node_modules'));
  return root;
}

/** An earlier Burrow, built from the repository's history. */
export function installRelease(commit: string) {
  const root = scratchDirectory();
  execFileSync('sh', ['-c', 'git archive "$0" | tar -x -C "$1"', commit, root]);
  symlinkSync(resolve('node_modules'), join(root, 'node_modules'));
  execFileSync('node_modules/.bin/tsc', ['-p', 'tsconfig.build.json', '--noCheck'], { cwd: root });
  if (existsSync(join(root, BUNDLER))) execFileSync(process.execPath, [BUNDLER], { cwd: root });
  return root;
}
