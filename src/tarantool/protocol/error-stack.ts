import type { ServerErrorFrame } from '../errors.js';

const STACK = 0;
const Field = { type: 0, file: 1, line: 2, message: 3, systemErrno: 4, errorCode: 5, fields: 6 } as const;

function fieldOf(map: unknown, key: number): unknown {
  return map instanceof Map ? map.get(key) : undefined;
}

/** Reads the protocol's description of an error, which servers send from 2.4.1 on. */
export function parseErrorStack(error: unknown): ServerErrorFrame[] {
  const stack = fieldOf(error, STACK);
  if (!Array.isArray(stack)) return [];
  return stack.map((frame) => ({
    type: String(fieldOf(frame, Field.type)),
    file: String(fieldOf(frame, Field.file)),
    line: Number(fieldOf(frame, Field.line)),
    message: String(fieldOf(frame, Field.message)),
    systemErrno: Number(fieldOf(frame, Field.systemErrno)),
    errorCode: Number(fieldOf(frame, Field.errorCode)),
    fields: (fieldOf(frame, Field.fields) ?? {}) as Record<string, unknown>,
  }));
}
