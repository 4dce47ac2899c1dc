import { UsageError } from '../errors.js';
import { encodeBody, toWire } from '../values/encode.js';
import { Key, RequestType } from './constants.js';
import type { OutgoingFrame } from './frame-writer.js';
import { scramble } from './greeting.js';

/** @param fields Keys of the protocol, each followed by its value as `toWire` returns it. */
export function frameOf(type: number, fields: unknown[], schemaVersion = 0): OutgoingFrame {
  return { type, body: encodeBody(fields), schemaVersion };
}

export const PING_FRAME = frameOf(RequestType.ping, []);

export function authFrame(username: string, password: string, salt: Buffer): OutgoingFrame {
  return frameOf(RequestType.auth, [
    Key.userName,
    username,
    Key.tuple,
    ['chap-sha1', scramble(password, salt)],
  ]);
}

function argumentsOf(args: readonly unknown[]): unknown {
  if (!Array.isArray(args)) throw new UsageError('The arguments must be an array');
  return toWire(args, 'arguments');
}

export function callFrame(name: string, args: readonly unknown[]): OutgoingFrame {
  return frameOf(RequestType.call, [Key.functionName, name, Key.tuple, argumentsOf(args)]);
}

export function evalFrame(source: string, args: readonly unknown[]): OutgoingFrame {
  return frameOf(RequestType.eval, [Key.expression, source, Key.tuple, argumentsOf(args)]);
}
