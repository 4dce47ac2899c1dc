import { type Key, type KeyAndTime, Repository } from './repository.js';

/** Short-lived values that all copies of the service agree on. */
export class NoncesRepository extends Repository {
  /** Gives the first value that was offered under the key. */
  readonly share = this.write<Key & { value: string; expires_at: number }, string>('share_nonce');
  readonly has = this.read<KeyAndTime, boolean>('has_nonce');
  readonly drop = this.write<Key>('drop_nonce');
}
