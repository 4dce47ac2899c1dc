/** A failure of a command that its message explains in full, so no stack is shown. */
export class CommandError extends Error {
  readonly exitCode: number = 1;
}

/** Wrong usage or settings. */
export class SettingsError extends CommandError {
  override readonly exitCode = 2;
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** The messages of an error and its causes, with the `error` of an OAuth reply. Other fields may hold secrets. */
export function describeCauses(error: unknown): string {
  if (!(error instanceof Error)) return String(error);
  const own =
    'error' in error && typeof error.error === 'string' ? `${error.message} (${error.error})` : error.message;
  if (error.cause instanceof Response) return `${own}: ${error.cause.url} answered ${error.cause.status}`;
  return error.cause instanceof Error ? `${own}: ${describeCauses(error.cause)}` : own;
}

/** The `code` of a system error, such as `ENOENT`. */
export function codeOf(error: unknown): unknown {
  return (error as NodeJS.ErrnoException | undefined)?.code;
}

export function isDiskFull(error: unknown): boolean {
  return ['ENOSPC', 'EDQUOT'].includes(String(codeOf(error)));
}
