import { messageOf, ProtocolError, ServerError } from '../errors.js';
import { decode, decodeFirst } from '../values/decode.js';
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
  /** Why the body could not be read. The frames after it still can. */
  flaw: string | undefined;
}

const USUAL_HEADER_BYTES = 23;
const NO_DATA: unknown[] = [];

/** Throws if the header cannot be read, since then nobody knows whose reply it is. */
export function parseReply(buffer: Buffer, start: number, end: number): Reply {
  const isUsual = isUsualSuccess(buffer, start, end);
  const { status, sync, schemaVersion, bodyStart } = isUsual
    ? {
        status: ReplyStatus.ok,
        sync: buffer.readUInt32BE(start + 13),
        schemaVersion: buffer.readUInt32BE(start + 19),
        bodyStart: start + USUAL_HEADER_BYTES,
      }
    : parseAnyHeader(buffer, start, end);
  const reply: Reply = { status, sync, schemaVersion, data: NO_DATA, body: undefined, flaw: undefined };
  try {
    const content = isUsual ? undefined : bodyStart < end && decode(buffer, bodyStart, end);
    reply.body = content instanceof Map ? content : undefined;
    const data = isUsual ? decode(buffer, bodyStart + 2, end) : (reply.body?.get(Key.data) ?? []);
    if (Array.isArray(data)) reply.data = data;
    else reply.flaw = 'its data is not an array';
  } catch (error) {
    reply.flaw = messageOf(error);
  }
  return reply;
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

function parseAnyHeader(
  buffer: Buffer,
  start: number,
  end: number,
): Pick<Reply, 'status' | 'sync' | 'schemaVersion'> & { bodyStart: number } {
  const { value, length } = decodeFirst(buffer.subarray(start, end));
  const fields = value instanceof Map ? (value as Map<unknown, unknown>) : undefined;
  const [status, sync] = [fields?.get(Key.type), fields?.get(Key.sync)];
  if (typeof status !== 'number' || typeof sync !== 'number') {
    throw new ProtocolError('a reply has no status or no request number', 'unknown');
  }
  return {
    status,
    sync,
    schemaVersion: Number(fields?.get(Key.schemaVersion) ?? 0),
    bodyStart: start + length,
  };
}

export function errorOfReply({ status, body }: Reply): ServerError {
  const message = body?.get(Key.errorMessage);
  return new ServerError(
    typeof message === 'string' || Buffer.isBuffer(message)
      ? message.toString()
      : `The server answered with status ${status}`,
    status & ~ReplyStatus.errorFlag,
    parseErrorStack(body?.get(Key.error)),
  );
}
