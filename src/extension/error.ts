import { Problem } from '../platform/common/problem.js';
import { Refusal } from '../platform/store/store.js';

const OWN_CODE = 'extension:';
const STATUS_BY_CODE: NodeJS.Dict<number> = { bad_cursor: 400, no_such_user: 404 };

/** A refusal or an outage, with the status that an HTTP reply should have. */
export class ExtensionError extends Error {
  override readonly name = 'ExtensionError';

  constructor(
    readonly code: string,
    readonly statusCode: number,
    message: string,
    cause?: unknown,
  ) {
    super(message, { cause });
  }
}

export const isNoSuchUser = (error: unknown): boolean =>
  error instanceof ExtensionError && error.statusCode === 404;

/** A mistake in the code stays a plain error, whose words no reply should show. */
export function explain(error: unknown): never {
  if (error instanceof Problem)
    throw new ExtensionError(error.code, error.status, error.message, error.cause);
  if (!(error instanceof Refusal)) throw error;
  if (error.code === 'extension_broken')
    throw new ExtensionError('unavailable', 503, 'The extension is out of order', error);
  if (error.code.startsWith(OWN_CODE)) {
    const code = error.code.slice(OWN_CODE.length);
    throw new ExtensionError(code, code === 'duplicate_key' ? 409 : 422, error.message);
  }
  const status = STATUS_BY_CODE[error.code];
  throw status === undefined ? error : new ExtensionError(error.code, status, error.message);
}
