export { Client, connect } from './client.js';
export {
  AbortedError,
  AuthenticationError,
  ClosedError,
  ConnectionError,
  EncodeError,
  type Outcome,
  ProtocolError,
  QueueFullError,
  ServerError,
  type ServerErrorFrame,
  TarantoolError,
  TimeoutError,
  UsageError,
} from './errors.js';
export { type Address, formatAddress, parseAddress } from './net/address.js';
export type { ConnectOptions, RequestOptions } from './options.js';
export { ErrorCode } from './protocol/constants.js';
export { bucketOfHash, type KeyPart, mpcrc32, type ShardingKey } from './sharding.js';
