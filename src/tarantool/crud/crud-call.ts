import { TarantoolError } from '../errors.js';
import type { Dispatcher } from '../net/dispatcher.js';
import { callFrame } from '../protocol/requests.js';
import type { RequestOptions } from '../retry.js';

// crud reports a failed call to a storage only in words.
const NO_ANSWER = /time ?out|timed out|connection|peer closed|broken pipe|socket/i;

/** An error that the crud rock returned. */
export class CrudError extends TarantoolError {
  readonly code = 'crud_error';

  /** @param className crud's own name for it, such as `InsertError`. */
  constructor(
    message: string,
    readonly className: string | undefined,
  ) {
    super(message, NO_ANSWER.test(message) ? 'unknown' : 'refused');
  }
}

/** Calls `crud.<name>`, and raises what it returns as an error. */
export function callCrud<Result>(
  dispatcher: Dispatcher,
  name: string,
  args: unknown[],
  options: RequestOptions | undefined,
): Promise<Result> {
  return dispatcher.withSession(options, async (session) => {
    const { data } = await session.send(callFrame(`crud.${name}`, args));
    const [result, failure] = data as [Result, (string | { err?: string; class_name?: string } | null)?];
    if (!failure) return result;
    if (typeof failure === 'string') throw new CrudError(failure, undefined);
    throw new CrudError(failure.err ?? JSON.stringify(failure), failure.class_name);
  });
}
