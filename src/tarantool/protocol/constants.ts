export const RequestType = {
  select: 0x01,
  insert: 0x02,
  replace: 0x03,
  update: 0x04,
  delete: 0x05,
  auth: 0x07,
  eval: 0x08,
  upsert: 0x09,
  call: 0x0a,
  execute: 0x0b,
  prepare: 0x0d,
  ping: 0x40,
} as const;

export const Key = {
  type: 0x00,
  sync: 0x01,
  schemaVersion: 0x05,
  spaceId: 0x10,
  indexId: 0x11,
  limit: 0x12,
  offset: 0x13,
  iterator: 0x14,
  indexBase: 0x15,
  key: 0x20,
  tuple: 0x21,
  functionName: 0x22,
  userName: 0x23,
  expression: 0x27,
  operations: 0x28,
  data: 0x30,
  errorMessage: 0x31,
  metadata: 0x32,
  bindMetadata: 0x33,
  sqlText: 0x40,
  sqlBind: 0x41,
  sqlInfo: 0x42,
  statementId: 0x43,
  error: 0x52,
} as const;

export const ReplyStatus = {
  ok: 0,
  push: 0x80,
  errorFlag: 0x8000,
} as const;

/** The numbers of `box.error` that callers most often tell apart. */
export const ErrorCode = {
  memoryIssue: 2,
  duplicateKey: 3,
  readOnly: 7,
  luaError: 32,
  noSuchProcedure: 33,
  noSuchSpace: 36,
  accessDenied: 42,
  noSuchUser: 45,
  wrongCredentials: 47,
  wrongSchemaVersion: 109,
  loading: 116,
  sqlExecute: 159,
  noSuchStatement: 211,
} as const;
