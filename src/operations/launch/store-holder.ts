// The embedded store has one holder at a time, whose Tarantool writes its name into the lock file.

import { CommandError } from '../../platform/common/failures.js';
import { readIfPresent } from '../../platform/common/files.js';

export type HolderKind = 'service' | 'command';

export interface Holder {
  pid: string;
  kind: HolderKind;
}

export function ownHolderLine(kind: HolderKind): string {
  return kind === 'service' ? `${process.pid}\n` : `${process.pid} ${kind}\n`;
}

/** One that could not write its name, as on a full disk, counts as a command: those are waited for. */
export function readHolder(lockFile: string): Holder {
  const [pid, kind] = (readIfPresent(lockFile) ?? '').trim().split(' ');
  return pid ? { pid, kind: kind ? 'command' : 'service' } : { pid: 'unknown', kind: 'command' };
}

export class StoreInUse extends CommandError {
  constructor(
    dataDir: string,
    readonly holder: Holder,
  ) {
    super(
      `The data directory ${dataDir} is in use by another Burrow (process ${holder.pid}). ` +
        'Stop that one, or set BURROW_DATA_DIR to another directory.',
    );
  }
}
