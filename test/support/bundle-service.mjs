// The suites start some hundreds of services, and most of a start goes on finding and reading 1,600 modules.
// So they start the built code from a bundle. Commands, and the tests of the package and of faults, use it as it ships.

import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { buildSync } from 'esbuild';

const NATIVE = ['@node-rs/argon2', 'bcrypt', 'msgpackr-extract'];
const LOADED_ON_DEMAND = ['express', 'swagger-ui-express', 'nodemailer', 'openid-client', '@zxcvbn-ts/*'];
const NOT_INSTALLED = [
  '@nestjs/websockets*',
  '@nestjs/microservices*',
  '@nestjs/platform-express',
  '@fastify/static',
  '@fastify/view',
  '@fastify/multipart',
  'class-transformer*',
];

/** Returns the folder, which has `burrow.mjs` and `serve-with-clock.mjs`. */
export function bundleService() {
  const outdir = resolve(`node_modules/.cache/service-${process.pid}`);
  buildSync({
    entryPoints: { burrow: 'bin/burrow.cjs', 'serve-with-clock': 'test/support/serve-with-clock.mjs' },
    outdir,
    outExtension: { '.js': '.mjs' },
    bundle: true,
    format: 'esm',
    platform: 'node',
    external: [...NATIVE, ...LOADED_ON_DEMAND, ...NOT_INSTALLED],
    // The one module that finds the package's files by its own place.
    define: { 'import.meta.url': JSON.stringify(pathToFileURL('dist/common/package.js')) },
    banner: { js: "const require = (await import('node:module')).createRequire(import.meta.url);" },
    logLevel: 'error',
  });
  return outdir;
}
