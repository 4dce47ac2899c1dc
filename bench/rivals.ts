import { execFileSync } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import pMap from 'p-map';
import { loginOf, PASSWORD, PROFILE } from './burrow.js';
import type { Contender } from './compare.js';
import { startServer } from './servers.js';
import { overHttp, type Request } from './wrk.js';

export const JVM_WARM_UP_SECONDS = 30;

export async function call(url: string, init: RequestInit): Promise<Response> {
  const response = await fetch(url, init);
  if (!response.ok) throw new Error(`${url} answered ${response.status} ${await response.text()}`);
  return response;
}

export function postJson(url: string, body: object, headers: Record<string, string> = {}): Promise<Response> {
  return call(url, {
    method: 'POST',
    headers: { 'content-type': 'application/json', ...headers },
    body: JSON.stringify(body),
  });
}

export async function forUsers(
  count: number,
  prepare: (number: number) => Promise<Request>,
): Promise<() => Request[]> {
  const requests = await pMap(Array(count).keys(), prepare, { concurrency: 8 });
  return () => requests;
}

/** A peer that runs already. The benchmark writes to it, so it must be on this machine. */
export function runningPeer(variable: string): string | undefined {
  const url = process.env[variable]?.replace(/\/$/, '');
  if (url === undefined) console.log(`\nLeft out, as ${variable} is not set.`);
  else if (!/^http:\/\/(127\.0\.0\.1|localhost):\d+$/.test(url))
    throw new Error(`${variable} must be like http://127.0.0.1:8080`);
  return url;
}

export async function betterAuth(users: number): Promise<Contender> {
  if (!existsSync('bench/peers/node_modules/better-auth'))
    execFileSync('npm', ['ci', '--no-audit', '--no-fund'], { cwd: 'bench/peers', stdio: 'inherit' });
  const { address: url } = await startServer(process.execPath, [
    resolve('bench/peers/better-auth-server.mjs'),
  ]);
  const requests = await forUsers(users, async (number) => {
    const user = { name: PROFILE.name, email: `${loginOf(number)}@example.com`, password: PASSWORD };
    const [cookie = ''] = (
      await postJson(`${url}/api/auth/sign-up/email`, user, { origin: url })
    ).headers.getSetCookie();
    return { path: '/api/auth/get-session', header: `Cookie: ${cookie.replace(/;.*/, '')}` };
  });
  return overHttp('Better Auth on SQLite', { url, requests, expected: PROFILE.name });
}

export async function spring(users: number): Promise<Contender[]> {
  const url = runningPeer('SPRING_URL');
  if (url === undefined) return [];
  const prefix = randomBytes(3).toString('hex');
  const requests = await forUsers(users, async (number) => {
    const login = `${prefix}-${loginOf(number)}`;
    await (await postJson(`${url}/register`, { login, password: PASSWORD })).text();
    return { path: `/${login}` };
  });
  return [
    {
      ...overHttp('Spring example, with no token', { url, requests, expected: prefix }),
      warmUpSeconds: JVM_WARM_UP_SECONDS,
    },
  ];
}
