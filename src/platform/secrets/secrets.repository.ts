import { type Key, Repository } from '../store/repository.js';
import { askEveryShard, type SearchResult, searchShards } from '../store/search-shards.js';
import { falseIfOutdated } from '../store/store.js';
import type { SealedSecret } from './keyring.js';

/** Its bucket has the clients, their own tokens and the signing keys. */
export const OPENID_KEY = 'openid';

/** Both lists have the key that signs, the next one, and then the former ones. `secret` is the private list. */
export interface SigningKeysRecord extends SealedSecret {
  version: number;
  rotated_at: number;
  public_keys: { kid: string }[];
}

export interface TotpSecret {
  key: string;
  uuid: string;
  secret: string;
}

interface SecretCounts {
  keys: { key_id: string; count: number }[];
  buckets?: number;
}

export class SecretsRepository extends Repository {
  readonly getSigningKeys = this.lookUpAt<object, SigningKeysRecord>('get_signing_keys');
  readonly saveSigningKeys = this.writeAt<{ keys: SigningKeysRecord; former_version?: number }, boolean>(
    'save_signing_keys',
    falseIfOutdated,
  );
  readonly reseal = this.write<Key & { former_secret: string; sealed: SealedSecret }, boolean>(
    'reseal_secret',
  );
  private readonly countSecrets = this.onShards<object, SecretCounts>('count_secrets');
  private readonly listSecrets = this.onShards<{ key_id: string; limit: number }, SearchResult<TotpSecret>>(
    'list_secrets',
  );

  /** Each shard's counts, in each round. */
  countTotp(): Promise<SecretCounts[][]> {
    return askEveryShard(this.store, () => this.countSecrets({}));
  }

  listTotp(key_id: string, limit: number): Promise<TotpSecret[]> {
    return searchShards(this.store, () => this.listSecrets({ key_id, limit }));
  }
}
