import { Repository } from '../../platform/store/repository.js';
import type { Doubts } from '../sessions/steps.js';

export interface ExtensionCall {
  name: string;
  json: string;
  now: number;
  idempotency_key?: string;
  /** Of a session that calls for itself. */
  token_hash?: string;
  doubts?: Doubts;
  /** The UUID of the user for whom an admin calls. */
  user?: string;
}

export interface ExtensionAnswer {
  result: unknown;
  writes: boolean;
}

export class ExtensionRepository extends Repository {
  /** It refuses a procedure that writes, with `is_write`. */
  readonly callReading = this.readAt<ExtensionCall, ExtensionAnswer>('burrow_read_extension');
  /** It takes either kind. */
  readonly callWriting = this.writeAt<ExtensionCall, ExtensionAnswer>('burrow_write_extension');
}
