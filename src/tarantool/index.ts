export { Client, type ClientEvents, connect } from './client.js';
export { CrudError } from './crud/crud-call.js';
export type { Condition, CrudOptions, CrudSpace, FindOptions } from './crud/crud-space.js';
export {
  AbortedError,
  AuthenticationError,
  ClosedError,
  ConnectionError,
  EncodeError,
  type FailureCode,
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
export type { Dialer } from './net/dial.js';
export type { DiscoveryOptions } from './net/discovery.js';
export type { ConnectOptions } from './options.js';
export { ErrorCode } from './protocol/constants.js';
export type { RequestOptions, RetryPolicy } from './retry.js';
export { bucketId, bucketOfHash, type KeyPart, mpcrc32, type ShardingKey, strcrc32 } from './sharding.js';
export type {
  AnyRow,
  IndexOptions,
  Input,
  IteratorType,
  Key,
  SelectOptions,
  SpaceApi,
  UpdateOperation,
} from './space/space-api.js';
export type { Space } from './space/space.js';
export type { BatchResult } from './sql/batch.js';
export type { SqlParameters } from './sql/parameters.js';
export type { SqlColumn, SqlResult } from './sql/sql-result.js';
export type { BatchItem, Sql } from './sql/sql.js';
export type { Statement } from './sql/statement.js';
export { Datetime } from './values/datetime.js';
export { Decimal } from './values/decimal.js';
export { Double } from './values/encoded.js';
export { Interval } from './values/interval.js';
export { Uuid } from './values/uuid.js';
