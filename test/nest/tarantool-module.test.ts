import { execFileSync } from 'node:child_process';
import { LOGIN, Tarantool } from '../support/tarantool.js';

// Jest cannot load Nest.
const PROGRAM = `
  import { Module } from '@nestjs/common';
  import { NestFactory } from '@nestjs/core';
  import { spaceToken, TarantoolModule } from './dist/nest/index.js';
  const imports = [TarantoolModule.forRoot(JSON.parse(process.argv[1])), TarantoolModule.forFeature(['notes'])];
  const app = await NestFactory.createApplicationContext(Reflect.decorate([Module({ imports })], class {}), { logger: ['error'] });
  await app.get(spaceToken('notes')).insert({ id: 'from Nest' });
  await app.close();`;

test('a space is injected, and the connection closes with the application', async () => {
  const server = await Tarantool.start();
  const client = await server.connect();
  await client.eval(
    `box.schema.space.create('notes', { format = { { 'id', 'string' } } }):create_index('primary')`,
  );
  const options = JSON.stringify({ nodes: [server.uri], ...LOGIN });
  execFileSync(process.execPath, ['--input-type=module', '-e', PROGRAM, options], { timeout: 30_000 });
  expect(await client.space('notes').select()).toEqual([{ id: 'from Nest' }]);
});
