import type { Dispatcher } from '../net/dispatcher.js';
import { Key, RequestType } from '../protocol/constants.js';
import { frameOf } from '../protocol/requests.js';
import type { RequestOptions } from '../retry.js';
import type { AnyRow } from '../space/space-api.js';
import { toWire } from '../values/encode.js';
import { type BatchResult, runBatch } from './batch.js';
import { bindingsOf, type SqlParameters } from './parameters.js';
import { resultOf, type SqlResult } from './sql-result.js';
import { Statement } from './statement.js';

export type BatchItem = string | readonly [text: string, parameters: SqlParameters];

export class Sql {
  constructor(private readonly dispatcher: Dispatcher) {}

  async execute<Row = AnyRow>(
    text: string,
    parameters: SqlParameters = [],
    options?: RequestOptions,
  ): Promise<SqlResult<Row>> {
    const frame = frameOf(RequestType.execute, [
      Key.sqlText,
      toWire(text, 'text'),
      Key.sqlBind,
      bindingsOf(parameters),
    ]);
    return resultOf(await this.dispatcher.withSession(options, (session) => session.send(frame)));
  }

  prepare<Row = AnyRow>(text: string, options?: RequestOptions): Promise<Statement<Row>> {
    return Statement.prepare(this.dispatcher, text, options);
  }

  /** Runs the statements in order, each in its own transaction and with its own time limit. */
  batch(statements: readonly BatchItem[], options?: RequestOptions): Promise<BatchResult<AnyRow>[]> {
    return runBatch(this.dispatcher, statements, (item) =>
      typeof item === 'string' ? this.execute(item, [], options) : this.execute(item[0], item[1], options),
    );
  }
}
