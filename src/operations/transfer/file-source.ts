import { type FileHandle, mkdtemp, open, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Readable } from 'node:stream';
import { createGunzip } from 'node:zlib';
import { codeOf, CommandError, messageOf } from '../../platform/common/failures.js';

const GZIP_MAGIC = 0x1f8b;
// As a plain file is read. Each chunk costs a turn on the thread pool.
const UNZIPPED_CHUNK_BYTES = 64 * 1024;

/** A file or a stream, unpacked if it is gzip. It can be read more than once, and stays the same even if its name is given to another file. */
export class FileSource {
  private constructor(
    private readonly file: FileHandle,
    /** None for standard input. */
    readonly path?: string,
  ) {}

  get name(): string {
    return this.path ?? 'The input';
  }

  static async open(path: string): Promise<FileSource> {
    if (path === '-') return new FileSource(await spool(process.stdin));
    const file = await open(path).catch((cause: unknown) => {
      throw new CommandError(codeOf(cause) === 'ENOENT' ? `${path} does not exist` : messageOf(cause), {
        cause,
      });
    });
    const stats = await file.stat();
    if (stats.isDirectory())
      throw new CommandError(`${path} is a directory; name its files, as with ${join(path, '*')}`);
    return new FileSource(stats.isFile() ? file : await spool(file.createReadStream()), path);
  }

  async *read(): AsyncGenerator<Buffer> {
    const { buffer: start } = await this.file.read(Buffer.alloc(2), 0, 2, 0);
    const stored = this.file.createReadStream({ start: 0, autoClose: false });
    if (start.readUInt16BE() !== GZIP_MAGIC) {
      // Destroying the stream would close the file, when a reader stops early.
      yield* stored.iterator({ destroyOnReturn: false }) as AsyncIterable<Buffer>;
      return;
    }

    const unzipped = createGunzip({ chunkSize: UNZIPPED_CHUNK_BYTES });
    stored.on('error', (error) => unzipped.destroy(error));
    try {
      yield* stored.pipe(unzipped) as AsyncIterable<Buffer>;
    } catch (cause) {
      throw new CommandError(`${this.name} is cut short or damaged: ${messageOf(cause)}`, { cause });
    }
  }

  /** The first bytes. */
  async start(): Promise<Buffer> {
    const first = await this.read().next();
    return first.done ? Buffer.alloc(0) : first.value;
  }

  close(): Promise<void> {
    return this.file.close();
  }
}

/** Copies a stream to a file that has no name, so that nothing is left behind however this process ends. */
async function spool(input: Readable): Promise<FileHandle> {
  const directory = await mkdtemp(join(tmpdir(), 'burrow-input-'));
  const file = await open(join(directory, 'input'), 'w+', 0o600);
  await rm(directory, { recursive: true });
  await writeFile(file, input);
  return file;
}
