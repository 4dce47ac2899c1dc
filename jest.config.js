export default {
  roots: ['test'],
  testMatch: ['**/*.test.ts'],
  transform: {
    '\\.(ts|m?js)$': [
      '@swc/jest',
      { jsc: { target: 'es2022', parser: { syntax: 'typescript' } }, module: { type: 'commonjs' } },
    ],
  },
  // These packages are ES modules, which jest cannot require.
  transformIgnorePatterns: [
    '^(?!.*(\\.ts$|/node_modules/(oauth2-mock-server|openid-client|oauth4webapi|jose|intl-messageformat|@formatjs|is-plain-obj|p-map)/))',
    '/express/',
  ],
  moduleNameMapper: { '^(\\.{1,2}/.*)\\.js$': '$1' },
  // Tarantool's .snap files would pass for jest's own, and for obsolete ones.
  modulePathIgnorePatterns: ['/test/fixtures/'],
  globalSetup: './test/support/global-setup.mjs',
  globalTeardown: './test/support/global-teardown.mjs',
  testSequencer: './test/support/sequencer.mjs',
  setupFiles: ['./test/support/seed.ts'],
  // The suites start real servers, which would starve each other on a small machine.
  maxWorkers: 1,
  testTimeout: 60_000,
};
