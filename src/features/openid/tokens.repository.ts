import { type ByToken, type Key, type KeyAndTime, Repository } from '../../platform/store/repository.js';
import { undefinedIfNotFound } from '../../platform/store/store.js';
import { explainRefusal } from '../users/refusals.js';
import type { Conditional, Expectation, UserRecord } from '../users/user-record.js';
import type { CodeRecord, DeviceRecord, FamilyRecord, GrantRecord, NewAccess } from './records.js';

export type WaitingRequest = DeviceRecord | { query: string };

export interface DeviceChange {
  once?: Partial<DeviceRecord>;
  anew?: Partial<DeviceRecord>;
}

interface ByFamily {
  family_id: string;
  now: number;
}

interface NewCode extends Key, ByToken {
  expect: Expectation & { token_hash: string };
  expires_at: number;
  code: CodeRecord;
  client_name: string;
  consents: boolean;
  is_for_device?: boolean;
}

export interface Redemption {
  token_hash: string;
  family_id: string;
  expires_at: number;
  access: NewAccess;
  refresh_hash?: string;
}

interface Refresh extends ByFamily {
  refresh_hash: string;
  salt: string;
  successor_hash: string;
  access: NewAccess;
  expires_at: number;
}

/** Users' grants, the codes and tokens that come of them, and the requests that wait for a user. */
export class TokensRepository extends Repository {
  readonly timeoutMs = this.store.timeoutMs;

  readonly listGrants = this.read<Key & { client_id?: string }, GrantRecord[]>('list_grants');
  readonly withdrawGrant = this.write<Conditional & { client_id: string }>('withdraw_grant', explainRefusal);

  readonly issueCode = this.write<NewCode>('issue_code');
  readonly findCode = this.lookUpAt<
    ByToken & { approver?: { key: string; uuid: string } },
    { user: UserRecord; code: CodeRecord }
  >('get_code');
  /** False if the code was spent. */
  readonly redeemCode = this.writeAt<Redemption & { now: number; confirm_by: number }, boolean>(
    'redeem_code',
  );
  readonly confirmRedemption = this.writeAt<{ token_hash: string; family_id: string; grace_until?: number }>(
    'confirm_redemption',
  );

  readonly findFamily = this.lookUpAt<
    ByFamily & { access_hash?: string; refresh_hash?: string },
    FamilyRecord
  >('get_family');
  /** Gives the salt of the successor, or false if the token was spent. */
  readonly refreshFamily = this.writeAt<Refresh, string | false>('refresh_family');
  readonly beginGrace = this.writeAt<{ family_id: string; refresh_hash: string; grace_until: number }>(
    'begin_grace',
  );
  readonly revokeFamily = this.writeAt<ByFamily & { access_hash?: string }>('revoke_family');

  readonly addWaiting = this.write<Key & { expires_at: number; details: WaitingRequest; network: string }>(
    'add_waiting_request',
  );
  readonly findWaiting = this.lookUp<KeyAndTime, WaitingRequest>('get_waiting_request');
  readonly changeDevice = this.write<KeyAndTime & DeviceChange, DeviceRecord | undefined>(
    'change_waiting_request',
    undefinedIfNotFound,
  );
}
