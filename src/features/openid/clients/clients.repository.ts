import { Repository, type ByToken } from '../../../platform/store/repository.js';
import { falseIfOutdated, undefinedIfNotFound } from '../../../platform/store/store.js';
import type { AccessRecord, ClientRecord, NewAccess } from '../records.js';

export interface ClientList {
  clients: ClientRecord[];
  keys_version?: number;
}

export interface ClientToken {
  client: ClientRecord;
  access: AccessRecord;
}

/** All of these lie under `OPENID_KEY`. */
export class ClientsRepository extends Repository {
  readonly list = this.readAt<{ ids?: string[] }, ClientList>('get_clients');
  /** False if it is no longer at `former_version`. */
  readonly save = this.writeAt<{ client: ClientRecord; former_version?: number }, boolean>(
    'save_client',
    falseIfOutdated,
  );
  readonly delete = this.writeAt<{ id: string }, true | undefined>('delete_client', undefinedIfNotFound);
  readonly issueToken = this.writeAt<{ client_id: string; secret_hash: string; access: NewAccess }>(
    'issue_client_token',
  );
  readonly findToken = this.lookUpAt<ByToken, ClientToken>('get_client_token');
  readonly revokeToken = this.writeAt<{ token_hash: string }>('revoke_client_token');
}
