import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readdirSync, readFileSync, readlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { outcomeOf } from '../support/burrow.js';
import { runCleanUps } from '../support/clean-ups.js';
import { slowTest } from '../support/faults.js';
import { atEnd, drawUntil, eventually, scratchDirectory } from '../support/scratch.js';
import { sharedPidIn } from '../support/shared-pid.cjs';

function confine(script: string, { minutes = 1, memoryMb = 500, TMPDIR = scratchDirectory() } = {}) {
  const bounds = [`--minutes=${minutes}`, `--memory-mb=${memoryMb}`, '--processes=20'];
  const child = spawn('node', ['scripts/confine.mjs', ...bounds, '--', 'sh', '-c', script], {
    env: { ...process.env, TMPDIR },
  });
  atEnd(() => child.kill('SIGKILL'));
  return child;
}

const runsAnywhere = (words: string) =>
  readdirSync('/proc').some((pid) => spawnSync('grep', ['-qa', words, `/proc/${pid}/cmdline`]).status === 0);

describe('a confined run', () => {
  slowTest('has namespaces of its own, gives its exit code, and leaves no process or file', async () => {
    const TMPDIR = scratchDirectory();
    const links = ['pid', 'net', 'mnt'].map((kind) => `/proc/self/ns/${kind}`);
    const script = `readlink ${links.join(' ')}; touch /run/probe $TMPDIR/probe; setsid sleep 91.1 & exit 7`;
    const { code, stdout } = await outcomeOf(confine(script, { TMPDIR }));
    expect([code, stdout.trim().split('\n').length]).toEqual([7, 3]);
    for (const link of links) expect(stdout).not.toContain(readlinkSync(link));
    expect([existsSync('/run/probe'), readdirSync(TMPDIR), runsAnywhere('91[.]1')]).toEqual([
      false,
      [],
      false,
    ]);
  });

  const HOLD = `node -e 'const held = Buffer.alloc(2e8, 1); setTimeout(() => held, 30000)'`;
  const FILL = 'mount -t tmpfs burrow-disk $TMPDIR; head -c 200M /dev/zero >$TMPDIR/file';
  slowTest.each([
    ['memory in an orphan', `(setsid ${HOLD} &)`, { memoryMb: 100 }, 'over 100 MB'],
    ['memory on a disk', FILL, { memoryMb: 100 }, 'over 100 MB'],
    ['time', 'true', { minutes: 0.01 }, 'over 0.01 minutes'],
    ['processes', 'for n in $(seq 30); do sleep 30 & done', {}, 'over 20 processes'],
  ])('is ended for too much: %s', async (_, script, bounds, reason) => {
    expect(await outcomeOf(confine(`${script}; sleep 30`, bounds))).toMatchObject({
      code: 1,
      stderr: expect.stringContaining(reason),
    });
  });

  slowTest.each(['SIGTERM', 'SIGKILL'] as const)('ends with its watcher, at %s', async (signal) => {
    const child = confine('setsid sleep 92.2 & echo begun; wait');
    await once(child.stdout, 'data');
    expect(runsAnywhere('92[.]2')).toBe(true);
    child.kill(signal);
    await eventually(() => expect(runsAnywhere('92[.]2')).toBe(false));
  });
});

test('every clean-up runs, though one fails, one hangs and one adds another', async () => {
  const ran: string[] = [];
  const cleanUps: (() => unknown)[] = [
    () => ran.push('first'),
    () => cleanUps.push(() => ran.push('added')),
    () => new Promise(() => {}),
    () => readFileSync(join(scratchDirectory(), 'missing')),
  ];
  await expect(runCleanUps(cleanUps, 50)).rejects.toThrow(/ENOENT.*hangs/s);
  expect(ran).toEqual(['added', 'first']);
});

test("a shared service's file names no process unless that runs in its folder", () => {
  const folder = scratchDirectory();
  const own = spawn('sleep', ['30'], { cwd: folder });
  atEnd(() => own.kill());
  const found = ['', '0', '-1', 'undefined', process.pid, own.pid].map((content) => {
    writeFileSync(join(folder, 'pid'), String(content));
    return sharedPidIn(folder);
  });
  expect(found).toEqual([...Array(5).fill(undefined), own.pid]);
});

test('a draw that can never fit gives up', () => {
  expect(() => drawUntil(Math.random, (drawn) => drawn > 1)).toThrow('Nothing that was drawn fits');
});
