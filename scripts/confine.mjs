// Usage: node scripts/confine.mjs --minutes=N --memory-mb=N [--processes=N] -- COMMAND...
// Runs a command with a network, mounts and process ids of its own, and ends all of it when it passes a bound.

import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync, statfsSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { usageOf } from './usage.mjs';

const MB = 2 ** 20;
const MIN_FREE_DISK_MB = 500;
const POLL_MS = 250;

// The shell stays as process 1: it reaps orphans, and the kernel kills whatever is left when it ends.
const INSIDE = `set -e
  ip link set lo up
  mount -t tmpfs -o size=16m burrow-confined /run
  echo '127.0.0.1 localhost' >/run/hosts
  mount --bind /run/hosts /etc/hosts
  "$@"
  exit`;

const { values, positionals: command } = parseArgs({
  options: {
    minutes: { type: 'string' },
    'memory-mb': { type: 'string' },
    processes: { type: 'string', default: '300' },
  },
  allowPositionals: true,
});
const [minutes, memoryMb, maxProcesses] = [values.minutes, values['memory-mb'], values.processes].map(Number);
if (!(minutes > 0 && memoryMb > 0 && maxProcesses > 0 && command.length > 0)) {
  console.error('Usage: confine.mjs --minutes=N --memory-mb=N [--processes=N] -- COMMAND...');
  process.exit(2);
}

const scratch = mkdtempSync(join(tmpdir(), 'burrow-'));
const child = spawn(
  'setpriv',
  [
    // It ends with this process, and is the kernel's first choice when the machine runs out of memory.
    ...['--pdeathsig=KILL', 'choom', '-n', '1000', '--'],
    ...['unshare', '--net', '--mount', '--pid', '--mount-proc', '--kill-child'],
    ...(process.getuid() === 0 ? [] : ['--map-root-user']),
    ...['sh', '-c', INSIDE, 'sh', ...command],
  ],
  { stdio: 'inherit', env: { ...process.env, PATH: `${process.env.PATH}:/usr/sbin:/sbin`, TMPDIR: scratch } },
);

let peakMb = 0;
let reason;

function end(why) {
  reason ??= why;
  child.kill('SIGKILL');
}

function checkBounds() {
  const { processes, bytes } = usageOf(child.pid);
  const { bavail, bsize } = statfsSync(scratch);
  peakMb = Math.max(peakMb, Math.round(bytes / MB));
  if (peakMb > memoryMb) end(`it used over ${memoryMb} MB of memory`);
  if (processes > maxProcesses) end(`it had over ${maxProcesses} processes`);
  if (bavail * bsize < MIN_FREE_DISK_MB * MB) end(`${tmpdir()} has under ${MIN_FREE_DISK_MB} MB free`);
  if (process.uptime() > minutes * 60) end(`it took over ${minutes} minutes`);
}

for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => end(`of ${signal}`));
const watch = setInterval(checkBounds, POLL_MS);
try {
  const [code] = await once(child, 'exit');
  process.exitCode = code ?? 1;
} finally {
  clearInterval(watch);
  rmSync(scratch, { recursive: true, force: true, maxRetries: 10 });
}
if (reason) console.error(`The run was ended because ${reason}.`);
console.error(`It took ${Math.round(process.uptime())} s, and at most ${peakMb} MB of memory.`);
