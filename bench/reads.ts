import { execFile } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { promisify } from 'node:util';
import { compare } from './compare.js';
import { startServer } from './servers.js';

const USERS = 500;
const CONNECTIONS = 64;
const SECONDS = 5;
const URL_PATTERN = /http:\/\/[\d.]+:\d+/;

async function post(url: string, body: object): Promise<Record<string, string>> {
  const headers = { 'content-type': 'application/json' };
  const response = await fetch(url, { method: 'POST', headers, body: JSON.stringify(body) });
  if (!response.ok) throw new Error(`${url} answered ${await response.text()}`);
  return (await response.json()) as Record<string, string>;
}

/** Returns a line "PATH TOKEN" for each new user. */
async function signUpUsers(url: string): Promise<string[]> {
  const lines: string[] = [];
  let next = 0;
  const signUp = async (): Promise<void> => {
    while (next < USERS) {
      const credentials = { login: `user-${next++}`, password: 'correct horse battery' };
      const profile = { name: 'Ada Lovelace', locale: 'en-GB', newsletter: true };
      await post(`${url}/register`, { ...credentials, email: `${credentials.login}@example.com`, profile });
      lines.push(`/${credentials.login} ${String((await post(`${url}/login`, credentials)).authToken)}`);
    }
  };
  await Promise.all(Array.from({ length: 8 }, signUp));
  return lines;
}

async function runWrk(url: string, requestsFile: string, seconds: number): Promise<number> {
  const args = [
    '-t1',
    `-c${CONNECTIONS}`,
    `-d${seconds}`,
    '-s',
    resolve('bench/reads.lua'),
    url,
    '--',
    requestsFile,
  ];
  const { stdout } = await promisify(execFile)('wrk', args);
  if (/Non-2xx|Socket errors/.test(stdout)) throw new Error(`Some requests failed:\n${stdout}`);
  return Number(/Requests\/sec:\s*([\d.]+)/.exec(stdout)?.[1]);
}

export async function benchmarkReads(): Promise<void> {
  const directory = mkdtempSync(join(tmpdir(), 'burrow-bench-'));
  const constant = await startServer(process.execPath, [resolve('bench/constant-server.mjs')], URL_PATTERN);
  const burrow = await startServer(
    process.execPath,
    [resolve('bin/burrow.cjs'), 'serve', '--port=0'],
    URL_PATTERN,
  );
  try {
    const requestsFile = join(directory, 'requests');
    writeFileSync(requestsFile, (await signUpUsers(burrow.address)).join('\n'));
    await compare(
      `Reads over ${CONNECTIONS} connections, ${USERS} users`,
      [
        {
          name: 'node:http, constant reply',
          measure: (seconds) => runWrk(constant.address, requestsFile, seconds),
        },
        {
          name: 'Burrow, token-checked read, embedded',
          measure: (seconds) => runWrk(burrow.address, requestsFile, seconds),
        },
      ],
      SECONDS,
    );
  } finally {
    await Promise.all([constant.stop(), burrow.stop()]);
    rmSync(directory, { recursive: true });
  }
}
