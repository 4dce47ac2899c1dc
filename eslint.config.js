import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import typescript from 'typescript-eslint';
import { layersRule } from './tools/lint/layers.js';

// The folders of src/, highest first. A folder imports only from the lines below its own.
const LAYERS = [
  ['cli', 'nest'],
  ['operations/doctor', 'extension'],
  ['server', 'operations/transfer', 'operations/load'],
  ['features/*/pages'],
  ['ui', 'server/workers', 'server/tracing'],
  ['server/http', 'operations/launch'],
  ['features/admin'],
  ['features/social', 'features/openid', 'features/webhooks', 'features/extension', 'features/history'],
  ['features/recovery', 'features/passwordless'],
  ['features/factors'],
  ['features/sessions', 'features/mail'],
  ['features/users'],
  ['api'],
  ['platform/claims', 'platform/secrets'],
  ['platform/limits', 'platform/tasks'],
  ['platform/store', 'platform/passwords', 'platform/audit', 'platform/languages'],
  ['platform/config', 'platform/events'],
  ['platform/common'],
  ['tarantool', 'client'],
];

const STORE_CALLS = ['readBucket', 'readBuckets', 'writeBucket', 'callShards', 'callRouter'];

export default defineConfig(
  { ignores: ['dist', 'data', 'cluster'] },
  { languageOptions: { globals: globals.node } },
  { files: ['templates/ui/*.js'], languageOptions: { globals: globals.browser } },
  js.configs.recommended,
  {
    files: ['{src,tools,bench}/**/*.ts'],
    extends: [typescript.configs.strictTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/restrict-template-expressions': ['error', { allowNumber: true }],
      // Nest declares its option types as classes.
      '@typescript-eslint/no-unsafe-class-instance-assignment': 'off',
      '@typescript-eslint/no-extraneous-class': ['error', { allowWithDecorator: true }],
      '@typescript-eslint/no-confusing-void-expression': ['error', { ignoreArrowShorthand: true }],
    },
  },
  {
    files: ['{test,examples}/**/*.ts'],
    extends: [typescript.configs.recommended],
    rules: { '@typescript-eslint/no-explicit-any': 'off' },
  },
  {
    files: ['src/**/*.{ts,js}'],
    plugins: { burrow: { rules: { layers: layersRule } } },
    rules: { 'burrow/layers': ['error', LAYERS] },
  },
  {
    files: ['src/tarantool/**'],
    rules: {
      'no-restricted-imports': [
        'error',
        { patterns: [{ regex: '^@nestjs/', message: 'The connector is free of Nest.' }] },
      ],
    },
  },
  {
    files: ['src/**/*.{ts,js}'],
    ignores: ['src/{tarantool,nest,extension}/**', 'src/platform/store/{repository,store,batches}.ts'],
    rules: {
      'no-restricted-properties': [
        'error',
        ...STORE_CALLS.map((property) => ({ property, message: 'Declare the procedure in a repository.' })),
      ],
      'no-restricted-imports': [
        'error',
        {
          patterns: [
            {
              regex: 'tarantool/index',
              importNamePattern: 'mpcrc32|[bB]ucket',
              message: 'Only a repository finds a bucket.',
            },
          ],
        },
      ],
    },
  },
  {
    files: ['src/**/*.{ts,js}'],
    ignores: ['src/**/*.repository.*'],
    rules: {
      'no-restricted-syntax': [
        'error',
        {
          selector: "ClassDeclaration[superClass.name='Repository']",
          message: 'A repository lies in a *.repository.ts.',
        },
      ],
    },
  },
  {
    files: ['{src,tools,bench,test}/**'],
    ignores: ['src/*/generated/**'],
    rules: { 'max-lines': ['error', 300] },
  },
);
