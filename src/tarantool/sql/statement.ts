import { ServerError, UsageError } from '../errors.js';
import type { Connection } from '../net/connection.js';
import type { Dispatcher, Session } from '../net/dispatcher.js';
import { ErrorCode, Key, RequestType } from '../protocol/constants.js';
import { frameOf } from '../protocol/requests.js';
import type { RequestOptions } from '../retry.js';
import type { AnyRow } from '../space/space-api.js';
import { toWire } from '../values/encode.js';
import { type BatchResult, runBatch } from './batch.js';
import { bindingsOf, checkParameters, type SqlParameters } from './parameters.js';
import { columnsOf, resultOf, type SqlColumn, type SqlResult } from './sql-result.js';

const MAX_PREPARATIONS = 10;

/** The server refuses these before it runs anything: after DDL, and when the statement was freed. */
function needsPreparing(error: unknown): boolean {
  if (!(error instanceof ServerError)) return false;
  const hasExpired =
    error.errorCode === ErrorCode.sqlExecute && error.message.endsWith('statement has expired');
  return hasExpired || error.errorCode === ErrorCode.noSuchStatement;
}

/** Before 2.10.4, running a prepared write again can hang or crash the server if it generates keys. */
function canRerunWrites({ serverVersion }: Connection): boolean {
  return serverVersion.localeCompare('2.10.4', 'en', { numeric: true }) >= 0;
}

/** A prepared statement. It prepares itself on each connection that it meets, and again after DDL. */
export class Statement<Row = AnyRow> {
  /** As of the last preparation. */
  columns: SqlColumn[] = [];
  /** Each is `?` or a name with its sign. */
  parameters: string[] = [];

  private readonly ids = new Map<Connection, number>();
  private isClosed = false;

  private constructor(
    private readonly dispatcher: Dispatcher,
    readonly text: string,
  ) {}

  static async prepare<Row>(
    dispatcher: Dispatcher,
    text: string,
    options?: RequestOptions,
  ): Promise<Statement<Row>> {
    const statement = new Statement<Row>(dispatcher, text);
    await dispatcher.withSession(options, (session) => statement.prepareOn(session));
    return statement;
  }

  execute(parameters: SqlParameters = [], options?: RequestOptions): Promise<SqlResult<Row>> {
    return this.dispatcher.withSession(options, async (session) => {
      if (this.isClosed) throw new UsageError('The statement is closed');
      const bindings = bindingsOf(parameters);
      checkParameters(this.parameters, parameters);
      for (let preparations = 1; ; preparations++) {
        const id = this.ids.get(session.connection) ?? (await this.prepareOn(session));
        const isQuery = this.columns.length > 0;
        const target =
          isQuery || canRerunWrites(session.connection) ? [Key.statementId, id] : [Key.sqlText, this.text];
        try {
          return resultOf(
            await session.send(frameOf(RequestType.execute, [...target, Key.sqlBind, bindings])),
          );
        } catch (error) {
          if (!needsPreparing(error) || preparations === MAX_PREPARATIONS) throw error;
          this.ids.delete(session.connection);
        }
      }
    });
  }

  /** Runs it once for each set of parameters, in order. The time limit is for each run. */
  batch(parameterSets: readonly SqlParameters[], options?: RequestOptions): Promise<BatchResult<Row>[]> {
    return runBatch(this.dispatcher, parameterSets, (parameters) => this.execute(parameters, options));
  }

  /** Frees it on the servers. A connection that ends frees its statements by itself. */
  async close(): Promise<void> {
    this.isClosed = true;
    const freeing = Array.from(this.ids, ([connection, id]) =>
      this.dispatcher.sendOn(connection, frameOf(RequestType.prepare, [Key.statementId, id])),
    );
    this.ids.clear();
    await Promise.allSettled(freeing);
  }

  private async prepareOn(session: Session): Promise<number> {
    const reply = await session.sendPreliminary(
      frameOf(RequestType.prepare, [Key.sqlText, toWire(this.text, 'text')]),
    );
    const id = reply.body?.get(Key.statementId) as number;
    for (const connection of this.ids.keys()) if (!connection.isOpen) this.ids.delete(connection);
    this.ids.set(session.connection, id);
    this.columns = columnsOf(reply, Key.metadata);
    this.parameters = columnsOf(reply, Key.bindMetadata).map(({ name }) => name);
    return id;
  }
}
