import { mkdirSync, readdirSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { codeOf } from './failures.js';

// The writer may be on another host or in another container, where its id means nothing here.
const DRAFT_IDLE_MS = 3_600_000;

export function makePrivateDirectory(path: string): void {
  mkdirSync(path, { recursive: true, mode: 0o700 });
}

export function readIfPresent(path: string): string | undefined {
  try {
    return readFileSync(path, 'utf8');
  } catch (error) {
    if (codeOf(error) === 'ENOENT') return undefined;
    throw error;
  }
}

/** A name beside `path`. What killed writers have left there may hold secrets, and is removed if that can be done. */
export function draftFor(path: string, ending: string): string {
  const folder = dirname(path);
  const start = `${basename(path)}.`;
  const isDraft = (name: string): boolean =>
    name.startsWith(start) && name.slice(start.length).replace(/^\d+/, '') === `.${ending}`;
  try {
    for (const name of readdirSync(folder).filter(isDraft)) {
      const draft = join(folder, name);
      if (Date.now() - statSync(draft).mtimeMs > DRAFT_IDLE_MS) rmSync(draft);
    }
  } catch {
    // The write itself tells what is wrong with the folder.
  }
  return `${path}.${process.pid}.${ending}`;
}

/** Writes beside `path`, for the owner alone, and returns that file's name. */
export function writeDraft(path: string, content: string): string {
  const draft = draftFor(path, 'tmp');
  makePrivateDirectory(dirname(path));
  writeFileSync(draft, content, { mode: 0o600, flush: true });
  return draft;
}

/** A crash leaves the old content or the new, never a part. */
export function writePrivateFile(path: string, content: string): void {
  renameSync(writeDraft(path, content), path);
}
