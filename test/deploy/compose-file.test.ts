import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { parse } from 'yaml';
import { SETTING_NAMES, variableOf } from '../../src/platform/config/settings.js';

const services: [string, any][] = Object.entries(
  parse(readFileSync('docker-compose.yml', 'utf8'), { merge: true }).services,
);

const { burrow, backup } = Object.fromEntries(services);

test("only the service's port and Prometheus's are published, and on loopback by default", () => {
  const published = services.flatMap(([name, { ports = [] }]) => ports.map((port: string) => [name, port]));
  expect(published).toEqual([
    ['burrow', expect.stringMatching(/^\$\{BURROW_HOST:-127\.0\.0\.1\}:/)],
    ['prometheus', expect.stringMatching(/^127\.0\.0\.1:/)],
  ]);
});

test.each(services.filter(([, { build }]) => build))('%s has no default secret', (_, { environment }) => {
  const secrets = Object.keys(environment).filter((variable) => /PASSWORD|COOKIE|TOKEN|KEY/.test(variable));
  expect(secrets).not.toEqual([]);
  for (const variable of secrets.filter((each) => environment[each] !== ''))
    // Without its password, there is no back end.
    expect(environment[variable]).toMatch(variable.includes('EXTENSION') ? /:-\}$/ : /^\$\{\w+:\?/);
});

test("the service and the backups get every setting, in .env or in the shell, but for the cluster's own secrets", () => {
  const fromTheShell = 'deploy/compose/from-the-shell.env';
  for (const service of [burrow, backup])
    expect(service).toMatchObject({
      env_file: [{ path: '.env' }, fromTheShell],
      environment: { BURROW_CLUSTER_COOKIE: '', BURROW_STATEBOARD_PASSWORD: '' },
    });
  expect(readFileSync(fromTheShell, 'utf8').match(/^\w+$/gm)).toEqual(SETTING_NAMES.map(variableOf).sort());
});

test('the container tests refuse to run without DOCKER_HOST', () => {
  const result = spawnSync(process.execPath, ['test/deploy/run-containers.mjs'], {
    env: {},
    encoding: 'utf8',
  });
  expect(result).toMatchObject({ status: 2, stderr: expect.stringContaining('Set DOCKER_HOST') });
});
