// What a process and its descendants take of the machine, by Linux's /proc.

import { readdirSync, readFileSync, statfsSync } from 'node:fs';

/** A process or a mount may go while it is looked at. */
function unlessGone(look, otherwise) {
  try {
    return look();
  } catch {
    return otherwise;
  }
}

function processes() {
  return readdirSync('/proc')
    .filter((name) => /^\d+$/.test(name))
    .map((pid) => {
      const status = unlessGone(() => readFileSync(`/proc/${pid}/status`, 'utf8'), '');
      const field = (name) => Number(new RegExp(`^${name}:\\s*(\\d+)`, 'm').exec(status)?.[1] ?? 0);
      return { pid: Number(pid), parent: field('PPid'), bytes: (field('RssAnon') + field('VmSwap')) * 1024 };
    });
}

function disksOf(pid) {
  const mounts = unlessGone(() => readFileSync(`/proc/${pid}/mounts`, 'utf8'), '');
  return [...mounts.matchAll(/^burrow-disk (\S+)/gm)].map(([, folder]) => folder);
}

/** The disks that the tests mount are memory too. */
function bytesOnDisks(pid) {
  const measured = new Map(
    disksOf(pid).map((folder) => [folder, unlessGone(() => statfsSync(`/proc/${pid}/root${folder}`))]),
  );
  // For one that was unmounted meanwhile, the figures are those of the machine's own disk.
  return disksOf(pid)
    .map((folder) => measured.get(folder))
    .reduce((sum, disk) => sum + (disk ? (disk.blocks - disk.bfree) * disk.bsize : 0), 0);
}

export function usageOf(root) {
  const all = processes();
  const family = all.filter(({ pid }) => pid === root);
  for (const { pid } of family) family.push(...all.filter(({ parent }) => parent === pid));
  return {
    processes: family.length,
    bytes: family.reduce((sum, { bytes }) => sum + bytes, bytesOnDisks(root)),
  };
}
