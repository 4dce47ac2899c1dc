import { createWriteStream, rmSync, statSync } from 'node:fs';
import { type FileHandle, mkdtemp, open, rename, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { createGunzip, createGzip } from 'node:zlib';
import { codeOf, CommandError, messageOf } from '../common/failures.js';

const GZIP_MAGIC = 0x1f8b;

/** Writes to standard output for `-`, and through gzip for a name that ends in `.gz`. A file appears only when whole. */
export async function writeBackupFile(path: string, text: AsyncIterable<string>): Promise<void> {
  if (path === '-') return pipeline(text, process.stdout);
  const existing = statSync(path, { throwIfNoEntry: false });
  if (existing?.isDirectory()) throw new CommandError(`${path} is a directory`);
  // A pipe or a device must be written to, not replaced.
  const draft = existing && !existing.isFile() ? path : `${path}.${process.pid}.partial`;
  const file = createWriteStream(draft, { mode: 0o600, flush: draft !== path });
  try {
    await (path.endsWith('.gz') ? pipeline(text, createGzip(), file) : pipeline(text, file));
    if (draft !== path) await rename(draft, path);
  } catch (cause) {
    if (draft !== path) rmSync(draft, { force: true });
    if (!(cause instanceof Error && 'syscall' in cause)) throw cause;
    throw new CommandError(`Cannot write ${path}: ${cause.message.replace(/, \w+ '.*/s, '')}`, { cause });
  }
}

/** A backup that can be read more than once, and stays the same even if its name is given to another file. */
export class BackupSource {
  private constructor(
    private readonly file: FileHandle,
    readonly name: string,
  ) {}

  static async open(path: string): Promise<BackupSource> {
    if (path === '-') return new BackupSource(await spool(process.stdin), 'The input');
    const file = await open(path).catch((cause: unknown) => {
      throw new CommandError(codeOf(cause) === 'ENOENT' ? `${path} does not exist` : messageOf(cause), {
        cause,
      });
    });
    const stats = await file.stat();
    if (stats.isDirectory()) throw new CommandError(`${path} is a directory`);
    return new BackupSource(stats.isFile() ? file : await spool(file.createReadStream()), path);
  }

  async *read(): AsyncGenerator<Buffer> {
    const { buffer: start } = await this.file.read(Buffer.alloc(2), 0, 2, 0);
    const stored = this.file.createReadStream({ start: 0, autoClose: false });
    if (start.readUInt16BE() !== GZIP_MAGIC) {
      yield* stored as AsyncIterable<Buffer>;
      return;
    }

    const unzipped = createGunzip();
    stored.on('error', (error) => unzipped.destroy(error));
    try {
      yield* stored.pipe(unzipped) as AsyncIterable<Buffer>;
    } catch (cause) {
      throw new CommandError(`${this.name} is cut short or damaged: ${messageOf(cause)}`, { cause });
    }
  }

  close(): Promise<void> {
    return this.file.close();
  }
}

/** Copies a stream to a file that has no name, so that nothing is left behind however this process ends. */
async function spool(input: Readable): Promise<FileHandle> {
  const directory = await mkdtemp(join(tmpdir(), 'burrow-restore-'));
  const file = await open(join(directory, 'backup'), 'w+', 0o600);
  await rm(directory, { recursive: true });
  await writeFile(file, input);
  return file;
}
