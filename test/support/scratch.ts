import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { runCleanUps } from './clean-ups.js';

const CLEAN_UP_MS = 45_000;
const ALL_CLEAN_UPS_MS = 600_000;

const root = mkdtempSync(join(tmpdir(), 'burrow-test-'));
const cleanups: (() => unknown)[] = [() => rmSync(root, { recursive: true, force: true, maxRetries: 3 })];

afterAll(() => runCleanUps(cleanups, CLEAN_UP_MS), ALL_CLEAN_UPS_MS);

/** Runs when the test file ends, whether or not its tests passed. */
export function atEnd(cleanup: () => unknown) {
  cleanups.push(cleanup);
}

export function scratchDirectory() {
  return mkdtempSync(join(root, 'd'));
}

export function readFixture(name: string): any[] {
  return readFileSync(`test/fixtures/${name}`, 'utf8')
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
}

/** Repeats the assertions until they hold. */
export async function eventually<T>(check: () => T | Promise<T>, timeoutMs = 20_000): Promise<T> {
  const deadline = Date.now() + timeoutMs;
  for (;;) {
    try {
      return await check();
    } catch (error) {
      if (Date.now() > deadline) throw error;
      await sleep(50);
    }
  }
}

export function times<T>(count: number, make: (index: number) => T | Promise<T>): Promise<T[]> {
  return Promise.all(Array.from({ length: count }, (_, index) => make(index)));
}

/** Draws until one fits. It gives up, since no timeout can end a loop that never yields. */
export function drawUntil<T>(draw: () => T, fits: (drawn: T) => boolean): T {
  for (let tries = 0; tries < 100_000; tries++) {
    const drawn = draw();
    if (fits(drawn)) return drawn;
  }
  throw new Error(`Nothing that was drawn fits ${fits}`);
}

/** To one process. The ids below 2 stand for whole groups, or for init. */
export function signalProcess(pid: number | null | undefined, signal: NodeJS.Signals) {
  if (!pid || pid < 2) throw new Error(`${pid} is no process to send ${signal} to`);
  process.kill(pid, signal);
}

/** False for a zombie too. */
export function isRunning(pid: number) {
  try {
    return !/\) Z /.test(readFileSync(`/proc/${pid}/stat`, 'utf8'));
  } catch {
    return false;
  }
}

export function fileWith(content: string | Buffer, name = 'file') {
  const path = join(scratchDirectory(), name);
  writeFileSync(path, content);
  return path;
}
