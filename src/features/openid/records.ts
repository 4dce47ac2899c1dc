// What the OpenID provider stores.

import type { UserRecord } from '../users/user-record.js';

export interface ClientRecord {
  id: string;
  version: number;
  name: string;
  /** A public client has none. */
  secret_hash?: string;
  redirect_uris: string[];
  /** Without them, `redirect_uris` serve. */
  post_logout_uris?: string[];
  grant_types: string[];
  scopes: string[];
  /** It had these before they were Burrow's, so they open nothing until an admin has set its scopes again. */
  unconfirmed_scopes?: string[];
  /** `*` stands for any. */
  apis: string[];
  /** It is also given an address that is not verified. */
  unverified_email?: boolean;
  required_role?: string;
  skip_consent: boolean;
  require_pkce: boolean;
  created_at: number;
  updated_at: number;
}

/** What an application asks for, or may have. */
export interface AccessScope {
  scopes: string[];
  apis: string[];
}

/** What a user allowed, and how they signed in. It is stored in a field named `terms`. */
export interface Authorization extends AccessScope {
  signed_in_at: number;
  /** The `sid` of its ID tokens. */
  session_id?: string;
  /** That the user has lost since. Giving one again does not bring these tokens back. */
  lost_roles?: string[];
  amr: string[];
  has_factor: boolean;
  /** Without offline access, the tokens end with this session. */
  session_hash?: string;
}

export interface CodeRecord {
  client_id: string;
  terms: Authorization;
  redirect_uri?: string;
  nonce?: string;
  code_challenge?: string;
}

export interface AccessRecord {
  issued_at: number;
  expires_at: number;
  scope: string;
  /** The audience of a JWT. */
  api?: string;
}

export interface FamilyRecord {
  user: UserRecord;
  client_id: string;
  terms: Authorization;
  expires_at: number;
  access?: AccessRecord;
  /** Of a refresh token. */
  is_spent?: boolean;
}

export interface DeviceRecord extends AccessScope {
  client_id: string;
  device_hash: string;
  expires_at: number;
  nonce?: string;
  polled_at?: number;
  /** Of the user who answered it. */
  user_key?: string;
  uuid?: string;
  verdict?: 'allowed' | 'denied';
  /** The approval has reached the user's bucket. */
  is_delivered?: boolean;
}

/** What a user has allowed an application. */
export interface GrantRecord extends AccessScope {
  client_id: string;
  /** At the last use. */
  client_name: string;
  created_at: number;
  used_at: number;
}

export type NewAccess = AccessRecord & { hash: string };
