import { constants, type Stats } from 'node:fs';
import { type FileHandle, mkdir, open, stat } from 'node:fs/promises';
import { dirname } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { codeOf, messageOf } from '../common/failures.js';
import { rotateIfFull } from './rotation.js';
import type { Sink } from './sinks.js';

const FULL_PIPE_PAUSE_MS = 20;
const OTHER_WRITER_MS = 20;
const NEWLINE = Buffer.from('\n');

interface OpenFile {
  handle: FileHandle;
  stats: Stats;
  endsInsideLine: boolean;
}

/** Nothing, if the file may only be written. */
async function readEnd(path: string, length: number): Promise<{ size: number; end: Buffer } | undefined> {
  const reader = await open(path, 'r').catch(() => undefined);
  if (reader === undefined) return undefined;
  try {
    const { size } = await reader.stat();
    const { buffer, bytesRead } = await reader.read(
      Buffer.alloc(length),
      0,
      length,
      Math.max(0, size - length),
    );
    return { size, end: buffer.subarray(0, bytesRead) };
  } finally {
    await reader.close();
  }
}

/** As after a crash. A line that another process is just writing is whole a moment later. */
async function endsInsideLine(path: string): Promise<boolean> {
  const found = await readEnd(path, 1);
  if (!found?.size || found.end.equals(NEWLINE)) return false;
  await sleep(OTHER_WRITER_MS);
  return (await readEnd(path, 1))?.size === found.size;
}

/** Appends whole lines to a file that other processes may be writing and rotating too. */
export class FileSink implements Sink {
  private file: OpenFile | undefined;
  private onFailure: ((cause: Error) => void) | undefined;

  /** @param maxBytes Without it, this process does not rotate the file. */
  constructor(
    private readonly path: string,
    private readonly maxBytes?: number,
  ) {}

  reportingTo(onFailure: (cause: Error) => void): this {
    this.onFailure = onFailure;
    return this;
  }

  async open(): Promise<OpenFile> {
    if (this.file) return this.file;
    await mkdir(dirname(this.path), { recursive: true, mode: 0o700 });
    // Without O_NONBLOCK, a named pipe that nobody reads would hold a thread for ever.
    const flags = constants.O_WRONLY | constants.O_APPEND | constants.O_CREAT | constants.O_NONBLOCK;
    const handle = await open(this.path, flags, 0o600);
    const stats = await handle.stat();
    return (this.file = {
      handle,
      stats,
      endsInsideLine: stats.isFile() && (await endsInsideLine(this.path)),
    });
  }

  async write(lines: Buffer): Promise<number> {
    await this.rotate(lines.length);
    await this.followRename();
    const file = await this.open();
    if (file.stats.isFile()) return this.append(file, lines);
    try {
      return (await file.handle.write(lines)).bytesWritten;
    } catch (error) {
      if (codeOf(error) !== 'EAGAIN') throw error;
      return sleep(FULL_PIPE_PAUSE_MS, 0);
    }
  }

  async close(): Promise<void> {
    const { file } = this;
    this.file = undefined;
    await file?.handle.close();
  }

  /** A file that cannot be rotated is still written. */
  private async rotate(moreBytes: number): Promise<void> {
    if (this.maxBytes === undefined) return;
    await rotateIfFull(this.path, moreBytes, this.maxBytes).catch((cause: unknown) =>
      this.onFailure?.(new Error(`It cannot be rotated: ${messageOf(cause)}`)),
    );
  }

  private async followRename(): Promise<void> {
    if (!this.file?.stats.isFile()) return;
    const current = await stat(this.path).catch(() => undefined);
    if (current?.ino !== this.file.stats.ino) await this.close();
  }

  /** A full disk takes a part of a write. The torn line is taken back, and is written whole by a later call. */
  private async append(file: OpenFile, lines: Buffer): Promise<number> {
    if (file.endsInsideLine) await file.handle.write(NEWLINE);
    const { bytesWritten } = await file.handle.write(lines);
    const whole = lines.subarray(0, bytesWritten).lastIndexOf(NEWLINE) + 1;
    file.endsInsideLine =
      whole < bytesWritten && !(await this.takeBack(file, lines.subarray(whole, bytesWritten)));
    if (whole === 0) throw new Error(`The disk of ${this.path} is full`);
    return whole;
  }

  private async takeBack({ handle }: OpenFile, torn: Buffer): Promise<boolean> {
    const found = await readEnd(this.path, torn.length);
    if (!found?.end.equals(torn)) return false;
    return handle.truncate(found.size - torn.length).then(
      () => true,
      () => false,
    );
  }
}
