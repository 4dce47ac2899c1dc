// Usage: main.ts [--check] [--spec FILE]. With --check it writes nothing, and fails if a file would change.

import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { format, resolveConfig } from 'prettier';
import { generate } from './generate.js';

const DIRECTORY = 'src/api/generated';

async function main(): Promise<void> {
  const { values: options } = parseArgs({
    options: { check: { type: 'boolean' }, spec: { type: 'string', default: 'openapi.yaml' } },
  });
  const style = { ...(await resolveConfig(join(DIRECTORY, 'any.ts'))), parser: 'typescript' };
  const wanted = await generate(readFileSync(options.spec, 'utf8'));
  const present = readdirSync(DIRECTORY);

  const drifted: string[] = [];
  for (const name of new Set([...wanted.keys(), ...present])) {
    const path = join(DIRECTORY, name);
    const source = wanted.get(name);
    const code = source === undefined ? undefined : await format(source, style);
    if (present.includes(name) && readFileSync(path, 'utf8') === code) continue;
    if (options.check) drifted.push(path);
    else if (code === undefined) rmSync(path);
    else writeFileSync(path, code);
  }
  if (drifted.length > 0)
    throw new Error(`Out of step with ${options.spec}; run make generate: ${drifted.join(', ')}`);
}

main().catch((error: unknown) => {
  console.error(error instanceof Error ? error.message : error);
  process.exitCode = 1;
});
