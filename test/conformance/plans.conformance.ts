// Run by `make test-conformance`, and never by `make test`.

import { existsSync } from 'node:fs';
import { adminOf } from '../support/admin.js';
import { Application } from '../support/application.js';
import { CHEAP_HASHES, startService } from '../support/burrow.js';
import { requireConfinement } from '../support/confinement.js';
import { times } from '../support/scratch.js';
import { ALIAS, configurationOf, EXCEPTIONS, PLANS, PROFILE } from './configuration.js';
import { createPlan, runModule, startSuite, startTlsProxy, SUITE_URL } from './suite.js';

const ISSUER = 'https://localhost:9443';
const TIMEOUT_MS = 20 * 60_000;

// The suite's defaults name hosts on the internet.
requireConfinement();

let configuration: object;

beforeAll(async () => {
  const jar = process.env.SUITE_JAR ?? '';
  if (!existsSync(jar))
    throw new Error(`SUITE_JAR must name the suite's fapi-test-suite.jar, unlike "${jar}"`);
  const api = await startService({ ...CHEAP_HASHES, BURROW_PUBLIC_URL: ISSUER });
  await startTlsProxy(ISSUER, Number(new URL(api.url).port));
  const { login } = await api.newUser({ email: 'ann@example.com', profile: PROFILE });
  await adminOf(api).edit(login, { emailVerified: true });
  const redirectUris = [`${SUITE_URL}/test/a/${ALIAS}/callback`];
  const clients = await times(2, () => Application.add(api, { redirectUris }));
  configuration = configurationOf(ISSUER, login, clients);
  await startSuite(jar, (await startService()).url);
}, TIMEOUT_MS);

test.each(PLANS)(
  '$name',
  async ({ name, variant }) => {
    const plan = await createPlan(name, variant, configuration);
    expect(plan.modules).not.toEqual([]);
    const outcomes: Record<string, object> = {};
    const expected: Record<string, object> = {};
    for (const module of plan.modules) {
      const { testModule } = module;
      const outcome = await runModule(plan, module);
      process.stderr.write(`${outcome.result}\t${testModule}\n`);
      outcomes[testModule] = outcome;
      const clean = { status: 'FINISHED', result: 'PASSED', warnings: [], failures: [] };
      expected[testModule] = { ...clean, ...EXCEPTIONS[testModule] };
    }
    expect(outcomes).toEqual(expected);
  },
  TIMEOUT_MS,
);
