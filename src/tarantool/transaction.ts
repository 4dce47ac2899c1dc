import { checkedChoice, checkOptions } from './check-options.js';
import { ServerError } from './errors.js';
import type { Mode } from './mode.js';
import { asNotSent, type Step } from './net/channel.js';
import type { Dispatcher } from './net/dispatcher.js';
import { StreamChannel } from './net/stream-channel.js';
import { ErrorCode, Key, RequestType } from './protocol/constants.js';
import { frameOf } from './protocol/requests.js';
import { Budget } from './retry.js';
import { Stream } from './stream.js';

// In the order of their numbers in the protocol.
const ISOLATIONS = ['default', 'read-committed', 'read-confirmed', 'best-effort', 'linearizable'] as const;
const COMMIT_FRAME = frameOf(RequestType.commit, []);
const ROLLBACK_FRAME = frameOf(RequestType.rollback, []);
const ENDED = 'The transaction has ended';

export interface TransactionOptions {
  /** Until the commit is sent. Past it, the transaction is rolled back. There is no limit by default. */
  timeoutMs?: number;
  signal?: AbortSignal;
  /** A writable node is preferred by default. */
  mode?: Mode;
  isolation?: (typeof ISOLATIONS)[number];
}

/** It waits for no answer: a request that hangs would hold that up, and a lost connection rolls back by itself. */
function rollBack(channel: StreamChannel): void {
  channel.end(ENDED);
  channel.connection.post(channel.stamp(ROLLBACK_FRAME));
}

function begin(dispatcher: Dispatcher, step: Step, options: TransactionOptions): Promise<StreamChannel> {
  const { isolation = 'default', ...limits } = options;
  const frame = frameOf(RequestType.begin, [
    Key.isolation,
    ISOLATIONS.indexOf(checkedChoice('isolation', isolation, ISOLATIONS)),
  ]);
  return dispatcher.withSession({ operation: 'begin', writes: true }, limits, async (session) => {
    session.connection.require('transactions', 'A transaction');
    const channel = new StreamChannel(dispatcher, session.connection, step);
    channel.isTransaction = true;
    await session.send(channel.stamp(frame)).catch((error: unknown) => {
      rollBack(channel);
      asNotSent(error);
    });
    return channel;
  });
}

function explain(error: unknown): unknown {
  if (!(error instanceof ServerError && error.errorCode === ErrorCode.transactionYield)) return error;
  const advice = 'on memtx, a transaction of several requests needs box.cfg.memtx_use_mvcc_engine';
  return new ServerError(`${error.message}: ${advice}`, error.errorCode, error.serverStack);
}

/** Runs `work` once, on one connection. It is committed only if every request in it was answered. */
export async function runTransaction<Result>(
  dispatcher: Dispatcher,
  work: (transaction: Stream) => Result | Promise<Result>,
  options: TransactionOptions = {},
): Promise<Result> {
  checkOptions(options, ['timeoutMs', 'signal', 'mode', 'isolation']);
  const budget = new Budget(
    { ...dispatcher.options, requestTimeoutMs: Infinity },
    { operation: 'transaction' },
    options,
  );
  return dispatcher.asOneOperation(async (step) => {
    const channel = await step(() => begin(dispatcher, step, options));
    const { connection } = channel;
    const workToTheEnd = async (): Promise<Result> => {
      const result = await work(new Stream(channel, connection.name));
      await channel.settle();
      // The caller has caught that failure, but cannot know whether the commit would include the request.
      if (channel.unanswered) asNotSent(channel.unanswered);
      return result;
    };
    connection.holds++;
    try {
      const result = await budget.waitFor(workToTheEnd(), 'the transaction');
      channel.end(ENDED);
      await step(() =>
        dispatcher.withSessionOn(connection, { operation: 'commit' }, undefined, (session) =>
          session.send(channel.stamp(COMMIT_FRAME)),
        ),
      );
      return result;
    } catch (error) {
      rollBack(channel);
      throw explain(error);
    } finally {
      connection.holds--;
    }
  });
}
