import { ProtocolError, ServerError } from '../errors.js';
import { decode, decodeSequence } from '../values/decode.js';
import { Key, ReplyStatus } from './constants.js';
import { parseErrorStack } from './error-stack.js';

export interface Reply {
  status: number;
  sync: number;
  schemaVersion: number;
  /** The values that a call returned, or the tuples that a request read or wrote. */
  data: unknown[];
  /** The whole body, when it holds more than `data`. */
  body: Map<unknown, unknown> | undefined;
}

const USUAL_HEADER_BYTES = 23;

export function parseReply(buffer: Buffer, start: number, end: number): Reply {
  return isUsualSuccess(buffer, start, end)
    ? {
        status: ReplyStatus.ok,
        sync: buffer.readUInt32BE(start + 13),
        schemaVersion: buffer.readUInt32BE(start + 19),
        data: asData(decode(buffer, start + USUAL_HEADER_BYTES + 2, end)),
        body: undefined,
      }
    : parseAnyReply(buffer.subarray(start, end));
}

/** Tarantool writes its header in a fixed layout, which is read here without building a map. */
function isUsualSuccess(buffer: Buffer, start: number, end: number): boolean {
  return (
    end - start > USUAL_HEADER_BYTES + 2 &&
    buffer.readInt32BE(start) === (0x8300ce00 | 0) && // three keys; the status, as a uint32
    buffer.readInt32BE(start + 4) === 0x00000001 && // which is 0; then the sync
    buffer.readInt32BE(start + 8) === (0xcf000000 | 0) && // as a uint64
    buffer[start + 12] === 0 && // that fits 32 bits
    buffer[start + 17] === Key.schemaVersion &&
    buffer[start + 18] === 0xce &&
    buffer[start + 23] === 0x81 && // a body of one key
    buffer[start + 24] === Key.data
  );
}

function parseAnyReply(frame: Buffer): Reply {
  const [header, content] = decodeSequence(frame);
  const fields = header instanceof Map ? (header as Map<unknown, unknown>) : undefined;
  const [status, sync] = [fields?.get(Key.type), fields?.get(Key.sync)];
  if (typeof status !== 'number' || typeof sync !== 'number') {
    throw new ProtocolError('a reply has no status or no request number', 'unknown');
  }
  const body = content instanceof Map ? (content as Map<unknown, unknown>) : undefined;
  const schemaVersion = Number(fields?.get(Key.schemaVersion) ?? 0);
  return { status, sync, schemaVersion, data: asData(body?.get(Key.data) ?? []), body };
}

function asData(value: unknown): unknown[] {
  if (!Array.isArray(value)) throw new ProtocolError("a reply's data is not an array", 'unknown');
  return value;
}

export function errorOfReply({ status, body }: Reply): ServerError {
  const message = body?.get(Key.errorMessage);
  return new ServerError(
    typeof message === 'string' ? message : `The server answered with status ${status}`,
    status & ~ReplyStatus.errorFlag,
    parseErrorStack(body?.get(Key.error)),
  );
}
