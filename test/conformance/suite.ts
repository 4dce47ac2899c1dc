// Starts the OpenID Foundation's suite and its database, and drives it through its HTTP API.

import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, openSync, readFileSync, writeFileSync } from 'node:fs';
import { request } from 'node:http';
import { createServer } from 'node:https';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { atEnd, eventually, scratchDirectory } from '../support/scratch.js';

export const REPORTS = 'conformance-reports';
export const SUITE_URL = 'https://localhost:8443';
const SUITE_PORT = 8081;
const DATABASE_PORT = 27017;
const START_MS = 300_000;
const MODULE_MS = 180_000;

export interface Plan {
  id: string;
  modules: { testModule: string; variant: object }[];
}

/** The suite takes any certificate. */
export async function startTlsProxy(url: string, targetPort: number) {
  const directory = scratchDirectory();
  const args = 'req -x509 -newkey rsa:2048 -nodes -subj /CN=localhost -keyout key -out cert';
  execFileSync('openssl', args.split(' '), { cwd: directory, stdio: 'ignore' });
  const [key, cert] = ['key', 'cert'].map((name) => readFileSync(join(directory, name)));
  const { port } = new URL(url);
  const server = createServer({ key, cert }, (incoming, outgoing) => {
    const headers = { ...incoming.headers, 'x-forwarded-proto': 'https', 'x-forwarded-port': port };
    const target = { host: '127.0.0.1', port: targetPort, agent: false };
    const forwarded = request({ ...target, method: incoming.method, path: incoming.url, headers });
    forwarded.on('response', (reply) => reply.pipe(outgoing.writeHead(reply.statusCode!, reply.headers)));
    forwarded.on('error', () => outgoing.destroy());
    incoming.pipe(forwarded);
  });
  await once(server.listen(Number(port), '127.0.0.1'), 'listening');
  atEnd(() => server.close().closeAllConnections());
}

/** Rejects when the program ends, which it should not. */
function run(program: string, args: string[]): Promise<never> {
  const logFile = join(REPORTS, `${program}.log`);
  const log = openSync(logFile, 'w');
  const child = spawn(program, args, { stdio: ['ignore', log, log] });
  atEnd(() => child.kill('SIGKILL'));
  return once(child, 'exit').then(() => Promise.reject(new Error(`${program} has ended; see ${logFile}`)));
}

async function call(method: string, path: string, json?: object): Promise<any> {
  const response = await fetch(`http://127.0.0.1:${SUITE_PORT}/api/${path}`, {
    method,
    headers: { 'x-forwarded-proto': 'https', 'content-type': 'application/json' },
    body: json && JSON.stringify(json),
  });
  if (!response.ok) throw new Error(`${method} ${path}: ${response.status} ${await response.text()}`);
  return response.json();
}

/** @param anyIssuer The suite does not start without the metadata of the providers of its own sign-in, which is off. */
export async function startSuite(jar: string, anyIssuer: string) {
  mkdirSync(REPORTS, { recursive: true });
  await startTlsProxy(SUITE_URL, SUITE_PORT);
  const database = run('mongod', [
    ...['--dbpath', scratchDirectory(), '--wiredTigerCacheSizeGB', '0.25'],
    ...['--bind_ip', '127.0.0.1', '--port', String(DATABASE_PORT), '--nounixsocket'],
  ]);
  const settings = {
    'server.address': '127.0.0.1',
    'server.port': SUITE_PORT,
    'spring.data.mongodb.uri': `mongodb://127.0.0.1:${DATABASE_PORT}/suite`,
    'openid.mongodb.targetFeatureCompatibilityVersion': '',
    'fintechlabs.base_url': SUITE_URL,
    'fintechlabs.devmode': true,
    'oidc.google.iss': anyIssuer,
    'oidc.gitlab.iss': anyIssuer,
    'oidc.admin.issuer': anyIssuer,
  };
  const flags = Object.entries(settings).map(([name, value]) => `--${name}=${value}`);
  const suite = run('java', ['-Xmx1g', '-XX:TieredStopAtLevel=1', '-jar', jar, ...flags]);
  await Promise.race([database, suite, eventually(() => call('GET', 'currentuser'), START_MS)]);
}

export function createPlan(name: string, variant: object | undefined, configuration: object): Promise<Plan> {
  const query = new URLSearchParams({ planName: name, ...(variant && { variant: JSON.stringify(variant) }) });
  return call('POST', `plan?${query}`, configuration);
}

/** Keeps the module's whole log among the reports. */
export async function runModule(plan: Plan, { testModule, variant }: Plan['modules'][number]) {
  const query = new URLSearchParams({ test: testModule, plan: plan.id, variant: JSON.stringify(variant) });
  const { id } = await call('POST', `runner?${query}`);
  const deadline = Date.now() + MODULE_MS;
  let info;
  do {
    await sleep(300);
    info = await call('GET', `info/${id}`);
  } while (!['FINISHED', 'INTERRUPTED'].includes(info.status) && Date.now() < deadline);
  const log: { src: string; result?: string }[] = await call('GET', `log/${id}`);
  writeFileSync(join(REPORTS, `${testModule}.json`), JSON.stringify(log, null, 2));
  const sourcesOf = (kind: string) => [
    ...new Set(log.filter(({ result }) => result === kind).map(({ src }) => src)),
  ];
  return {
    status: info.status,
    result: info.result,
    warnings: sourcesOf('WARNING'),
    failures: sourcesOf('FAILURE'),
  };
}
