// Rotation takes no lock. Each old file gets a name that no other has, so two processes that rotate at once lose nothing.

import { randomBytes } from 'node:crypto';
import { lstat, readdir, rename, rm } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { codeOf } from '../common/failures.js';

const PARTS = 10;
const OLD_ENDING = /^\.\d{8}T\d{9}Z-[0-9a-f]{6}$/;

/** Another process may have rotated or deleted it. */
function unlessGone(error: unknown): undefined {
  if (codeOf(error) !== 'ENOENT') throw error;
  return undefined;
}

async function deleteOldest(path: string, roomBytes: number): Promise<void> {
  const folder = dirname(path);
  const own = basename(path);
  const names = (await readdir(folder)).filter(
    (name) => name.startsWith(own) && OLD_ENDING.test(name.slice(own.length)),
  );
  let total = 0;
  for (const name of names.sort().reverse()) {
    total += (await lstat(join(folder, name)).catch(unlessGone))?.size ?? 0;
    if (total > roomBytes) await rm(join(folder, name), { force: true });
  }
}

/** Makes room for `moreBytes`, so that the file and its old parts stay within `maxBytes`. A link or a device is left alone. */
export async function rotateIfFull(path: string, moreBytes: number, maxBytes: number): Promise<void> {
  const partBytes = maxBytes / PARTS;
  const found = await lstat(path).catch(unlessGone);
  if (!found?.isFile() || found.size === 0 || found.size + moreBytes <= partBytes) return;
  const time = new Date().toISOString().replace(/[-:.]/g, '');
  // A file from before the bound would go at once, with the newest events in it.
  const keep = found.size > maxBytes - partBytes ? '.kept' : '';
  await rename(path, `${path}.${time}-${randomBytes(3).toString('hex')}${keep}`).catch(unlessGone);
  await deleteOldest(path, maxBytes - partBytes);
}
