// The OpenID provider's part of the table in procedures.ts.

import type {
  AccessRecord,
  ClientRecord,
  CodeRecord,
  DeviceRecord,
  FamilyRecord,
  SigningKeysRecord,
} from './openid-records.js';
import type { Conditional, Expectation, Key, KeyAndTime, Read, Write } from './procedure-shapes.js';
import type { GrantRecord, UserRecord } from './records.js';

type NewAccess = AccessRecord & { hash: string };
type WaitingRequest = DeviceRecord | { query: string };

interface ByToken {
  token_hash: string;
  now: number;
}

interface ByFamily {
  family_id: string;
  now: number;
}

export interface OpenIdProcedures {
  get_clients: Read<{ ids?: string[] }, { clients: ClientRecord[]; keys_version?: number }>;
  save_client: Write<{ client: ClientRecord; former_version?: number }>;
  delete_client: Write<{ id: string }>;
  get_signing_keys: Read<object, SigningKeysRecord>;
  save_signing_keys: Write<{ keys: SigningKeysRecord; former_version?: number }>;
  issue_client_token: Write<{ client_id: string; secret_hash: string; access: NewAccess }>;
  get_client_token: Read<ByToken, { client: ClientRecord; access: AccessRecord }>;
  revoke_client_token: Write<{ token_hash: string }>;

  list_grants: Read<Key & { client_id?: string }, GrantRecord[]>;
  withdraw_grant: Write<Conditional & { client_id: string }>;
  issue_code: Write<
    Key &
      ByToken & {
        expect: Expectation & { token_hash: string };
        expires_at: number;
        code: CodeRecord;
        client_name: string;
        consents: boolean;
        is_for_device?: boolean;
      }
  >;
  get_code: Read<
    ByToken & { approver?: { key: string; uuid: string } },
    { user: UserRecord; code: CodeRecord }
  >;
  /** False if the code was spent. */
  redeem_code: Write<
    ByToken & {
      family_id: string;
      expires_at: number;
      access: NewAccess;
      refresh_hash?: string;
      confirm_by: number;
    },
    boolean
  >;
  confirm_redemption: Write<{ token_hash: string; family_id: string; grace_until?: number }>;
  get_family: Read<ByFamily & { access_hash?: string; refresh_hash?: string }, FamilyRecord>;
  /** The salt of the successor, or false if the token was spent. */
  refresh_family: Write<
    ByFamily & {
      refresh_hash: string;
      salt: string;
      successor_hash: string;
      access: NewAccess;
      expires_at: number;
    },
    string | false
  >;
  begin_grace: Write<{ family_id: string; refresh_hash: string; grace_until: number }>;
  revoke_family: Write<ByFamily & { access_hash?: string }>;

  add_waiting_request: Write<Key & { expires_at: number; details: WaitingRequest; network: string }>;
  get_waiting_request: Read<KeyAndTime, WaitingRequest>;
  change_waiting_request: Write<
    KeyAndTime & { once?: Partial<DeviceRecord>; anew?: Partial<DeviceRecord> },
    DeviceRecord
  >;
}
