import { execFileSync, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { appendFileSync, mkdirSync, readdirSync, readFileSync, rmSync, statfsSync } from 'node:fs';
import { join } from 'node:path';
import type { Cluster } from './cluster.js';
import { requireConfinement } from './confinement.js';
import { atEnd } from './scratch.js';

const SIZE = '1g';

/** Gives the folder a disk of its own, which can be filled. Only for tests that have their own mounts. */
export function mountDisk(folder: string, size = SIZE) {
  requireConfinement();
  mkdirSync(folder, { recursive: true });
  execFileSync('mount', ['-t', 'tmpfs', '-o', `size=${size},mode=700`, 'burrow-disk', folder]);
  atEnd(() => spawnSync('umount', ['-l', folder]));
}

/** The cluster goes down before its disks do: they hold the files by which `down` finds the instances. */
export function mountDisks(cluster: Cluster, names: string[]) {
  for (const name of names) mountDisk(cluster.folderOf({ name }));
  atEnd(() => cluster.run('down'));
}

const resize = (folder: string, size: string | number) =>
  spawnSync('mount', ['-o', `remount,size=${size}`, folder]).status === 0;

/** Shrinks the disk to what is on it, until the returned function is called. */
export function fillDisk(folder: string) {
  requireConfinement();
  // That fails if the files have grown in the meantime.
  for (let sparePages = 0; ; sparePages++) {
    const { blocks, bfree, bsize } = statfsSync(folder);
    if (resize(folder, (Math.max(blocks - bfree, 1) + sparePages) * bsize)) return () => resize(folder, SIZE);
    if (sparePages > 100) throw new Error(`${folder} cannot be resized`);
  }
}

export function removeFiles(folder: string, pattern = /./) {
  for (const name of readdirSync(folder).filter((each) => pattern.test(each)))
    rmSync(join(folder, name), { recursive: true });
}

const filesIn = (folder: string, ending: string) =>
  readdirSync(folder)
    .filter((name) => name.endsWith(ending))
    .sort()
    .map((name) => join(folder, name));

export const newestFile = (folder: string, ending: '.snap' | '.xlog') => filesIn(folder, ending).at(-1)!;

/** As a power cut does, after the log has grown and before the write has reached the disk. */
export function leaveZerosInLog(folder: string) {
  for (const log of filesIn(folder, '.xlog').slice(-1)) appendFileSync(log, Buffer.alloc(5000));
}

/** Stops the one thread that writes Tarantool's log, or that reads it for the replica, as a disk that hangs does. */
export async function hangDisk(pid: number, job: 'wal' | 'relay' = 'wal') {
  requireConfinement();
  const hasJob = (thread: string) => readFileSync(`/proc/${pid}/task/${thread}/comm`, 'utf8').startsWith(job);
  const thread = readdirSync(`/proc/${pid}/task`).find(hasJob);
  if (thread === undefined) throw new Error(`Process ${pid} has no ${job} thread`);
  const script = `local ffi = require('ffi')
    ffi.cdef('long ptrace(int request, int thread, void *address, void *data);')
    local SEIZE, INTERRUPT = 0x4206, 0x4207
    print(tonumber(ffi.C.ptrace(SEIZE, ${thread}, nil, nil) + ffi.C.ptrace(INTERRUPT, ${thread}, nil, nil)))
    io.stdout:flush()
    io.read()`;
  const holder = spawn('tarantool', ['-e', script]);
  atEnd(() => holder.kill('SIGKILL'));
  expect(String(await once(holder.stdout, 'data'))).toBe('0\n');
  return () => holder.kill('SIGKILL');
}
