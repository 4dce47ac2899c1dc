import { ProtocolError } from '../errors.js';

/** Bytes of the length prefix, by its MessagePack marker. */
function prefixSize(marker: number): number {
  if (marker === 0xce) return 5;
  if (marker < 0x80) return 1;
  if (marker >= 0xcc && marker <= 0xcf) return 1 + 2 ** (marker - 0xcc);
  throw new ProtocolError(
    `a frame starts with byte 0x${marker.toString(16)}, not with its length`,
    'unknown',
  );
}

function readLength(buffer: Buffer, offset: number, size: number): number {
  if (size === 5) return buffer.readUInt32BE(offset + 1);
  if (size === 1) return buffer.readUInt8(offset);
  return size === 9 ? Number(buffer.readBigUInt64BE(offset + 1)) : buffer.readUIntBE(offset + 1, size - 1);
}

/** Cuts a byte stream into frames. Chunks are joined only once they hold a whole frame. */
export class FrameReader {
  private held: Buffer[] = [];
  private heldBytes = 0;
  private neededBytes = 0;

  constructor(
    private readonly maxFrameBytes: number,
    private readonly onFrame: (buffer: Buffer, start: number, end: number) => void,
  ) {}

  push(chunk: Buffer): void {
    let buffer = chunk;
    if (this.heldBytes > 0) {
      this.held.push(chunk);
      this.heldBytes += chunk.length;
      if (this.heldBytes < this.neededBytes) return;
      buffer = Buffer.concat(this.held, this.heldBytes);
      this.held = [];
      this.heldBytes = 0;
    }

    let offset = 0;
    while (offset < buffer.length) {
      const prefix = prefixSize(buffer.readUInt8(offset));
      let end = offset + prefix;
      if (end <= buffer.length) end += this.checked(readLength(buffer, offset, prefix));
      if (end > buffer.length) {
        this.held.push(buffer.subarray(offset));
        this.heldBytes = buffer.length - offset;
        this.neededBytes = end - offset;
        return;
      }
      this.onFrame(buffer, offset + prefix, end);
      offset = end;
    }
  }

  private checked(length: number): number {
    if (length > this.maxFrameBytes) {
      throw new ProtocolError(
        `a frame of ${length} bytes exceeds maxReplyBytes (${this.maxFrameBytes})`,
        'unknown',
      );
    }
    return length;
  }
}
