// Generated from openapi.yaml by `make generate`. Do not edit.

import type { JsonObject, MergePatch } from '../json.js';

export type ProblemCode =
  | 'invalid_request'
  | 'login_taken'
  | 'invalid_token'
  | 'invalid_state'
  | 'unauthenticated'
  | 'forbidden'
  | 'invalid_credentials'
  | 'reauthentication_required'
  | 'account_disabled'
  | 'access_denied'
  | 'registration_closed'
  | 'email_not_verified'
  | 'second_factor_required'
  | 'enrolment_required'
  | 'not_found'
  | 'method_not_allowed'
  | 'request_timeout'
  | 'email_taken'
  | 'nothing_to_verify'
  | 'identity_taken'
  | 'already_linked'
  | 'last_way_in'
  | 'not_invitable'
  | 'not_mailable'
  | 'deletion_waits'
  | 'last_factor'
  | 'not_enrolling'
  | 'passkey_exists'
  | 'too_many_passkeys'
  | 'passkeys_unavailable'
  | 'too_many_clients'
  | 'public_client'
  | 'webhook_in_use'
  | 'precondition_failed'
  | 'body_too_large'
  | 'unsupported_media_type'
  | 'refused'
  | 'idempotency_key_reused'
  | 'throttled'
  | 'headers_too_large'
  | 'internal_error'
  | 'provider_failed'
  | 'unavailable'
  | 'overloaded'
  | 'store_full'
  | 'outcome_unknown'
  | 'secret_key_needed';

export interface Registration<Profile = JsonObject> {
  /**
   * 1 to 254 characters after trimming, in any script. Logins that match after NFKC and lower-casing are
   * the same. It cannot hold control or invisible characters or `/`, nor be `.`, `..` or a route's name.
   */
  login: string;
  password: string;
  email?: string | null;
  /** Any JSON object of up to 16 KiB and 16 levels. */
  profile?: Profile;
}

/** With `login` or with `email`. */
export interface Credentials {
  login?: string;
  /** A verified address. */
  email?: string;
  password: string;
  /** From a sign-in with `trustBrowser`. While it is trusted, no second factor is asked. */
  browserToken?: string;
}

export interface PasswordChange {
  password: string;
  /**
   * Needed to change the password, the e-mail address, the login or the providers, or to delete the account,
   * when the sign-in is over 15 minutes old. It counts as a guess.
   */
  currentPassword?: string | null;
}

export interface UserPatch<Profile = JsonObject> {
  profile?: MergePatch<Profile> | null;
  email?: string | null;
  login?: string;
  /**
   * Needed to change the password, the e-mail address, the login or the providers, or to delete the account,
   * when the sign-in is over 15 minutes old. It counts as a guess.
   */
  currentPassword?: string | null;
}

export interface NewUser<Profile = JsonObject> {
  login: string;
  password?: string;
  /** In any format that the import takes. */
  passwordHash?: string;
  email?: string | null;
  emailVerified?: boolean;
  profile?: Profile;
  /** Up to 50 names, each of 1 to 64 of the ASCII letters, digits and signs `_.:-`. */
  roles?: string[];
  /** Under the limits of a profile. */
  metadata?: object;
  /** Mails a link that sets a password and verifies the address. */
  invite?: boolean;
  /** Of mail, until the user has used another. */
  language?: string | null;
  disabled?: boolean;
  /** A time from which the account is disabled. */
  expiresAt?: string | null;
}

export interface UserEdit<Profile = JsonObject> {
  login?: string;
  email?: string | null;
  emailVerified?: boolean;
  profile?: MergePatch<Profile> | null;
  roles?: string[] | null;
  metadata?: object | null;
  /** A time from which the account is disabled. */
  expiresAt?: string | null;
  /** Must be the user's. Then only what differs is changed. */
  uuid?: string;
  /** Must be as it is. */
  disabled?: boolean;
  /** Must be as it is. */
  language?: string | null;
}

/** Any object, which the procedure gets as `args`. */
export type ProcedureArguments = object;

export interface ProcedureResult {
  /** Any JSON. */
  result: unknown;
}

export interface NewClient {
  /** Users see it. */
  name: string;
  /** Matched exactly, but for the port of a public client's loopback address. */
  redirectUris?: string[] | null;
  /** Where a sign-out may lead. By default, the redirect URIs. */
  postLogoutRedirectUris?: string[] | null;
  /**
   * Of `authorization_code`, `refresh_token`, `client_credentials` and
   * `urn:ietf:params:oauth:grant-type:device_code`. By default, the first two.
   */
  grantTypes?: string[];
  /** It has no secret. This cannot be changed. */
  public?: boolean;
  /** What it may ask for. By default `openid`, `profile`, `email`, `roles` and `offline_access`. */
  scopes?: string[];
  /** What it may name as `resource`, or `*` for any. By default, none. */
  apis?: string[] | null;
  /** Its claim `email` also has an address that is not verified. By default it does not. */
  unverifiedEmail?: boolean;
  /** Only users who have it may sign in. */
  requiredRole?: string | null;
  /** Users are not asked. For your own applications. */
  skipConsent?: boolean;
  /** Always true for a public client. */
  requirePkce?: boolean;
}

export interface ClientPatch {
  /** Users see it. */
  name?: string;
  /** Matched exactly, but for the port of a public client's loopback address. */
  redirectUris?: string[] | null;
  /** Where a sign-out may lead. By default, the redirect URIs. */
  postLogoutRedirectUris?: string[] | null;
  /**
   * Of `authorization_code`, `refresh_token`, `client_credentials` and
   * `urn:ietf:params:oauth:grant-type:device_code`. By default, the first two.
   */
  grantTypes?: string[];
  /** It has no secret. This cannot be changed. */
  public?: boolean;
  /** What it may ask for. By default `openid`, `profile`, `email`, `roles` and `offline_access`. */
  scopes?: string[];
  /** What it may name as `resource`, or `*` for any. By default, none. */
  apis?: string[] | null;
  /** Its claim `email` also has an address that is not verified. By default it does not. */
  unverifiedEmail?: boolean;
  /** Only users who have it may sign in. */
  requiredRole?: string | null;
  /** Users are not asked. For your own applications. */
  skipConsent?: boolean;
  /** Always true for a public client. */
  requirePkce?: boolean;
  /** Must be as it is. */
  clientSecret?: string;
}

/** One of the two. */
export interface Lookup {
  logins?: string[];
  uuids?: string[];
}

export interface Deletion {
  /**
   * Needed to change the password, the e-mail address, the login or the providers, or to delete the account,
   * when the sign-in is over 15 minutes old. It counts as a guess.
   */
  currentPassword?: string | null;
}

export interface EmailVerification {
  /** The `token` of the link in the mail. */
  token: string;
}

/** One of the two. */
export interface ResetRequest {
  login?: string | null;
  email?: string | null;
}

export interface PasswordReset {
  /** The `token` of the link in the mail. */
  token: string;
  password: string;
}

export interface CodeExchange {
  /** From the return URL. It works once, within two minutes. */
  code: string;
  codeVerifier: string;
  /** From a sign-in with `trustBrowser`. While it is trusted, no second factor is asked. */
  browserToken?: string;
}

export interface IdentityProof {
  /** From the return URL. It works once, within two minutes. */
  code: string;
  codeVerifier: string;
  /**
   * Needed to change the password, the e-mail address, the login or the providers, or to delete the account,
   * when the sign-in is over 15 minutes old. It counts as a guess.
   */
  currentPassword?: string | null;
}

export interface FactorAnswer {
  challenge: string;
  /** Spaces in it do not matter. */
  code: string;
  /** Ask for a `browserToken`. */
  trustBrowser?: boolean;
}

export interface TotpConfirmation {
  /** Spaces in it do not matter. */
  code: string;
}

/** What `PublicKeyCredential.toJSON()` gives, and a name. */
export interface NewPasskey {
  id: string;
  rawId?: string;
  type?: string;
  authenticatorAttachment?: string | null;
  clientExtensionResults?: object | null;
  response: object;
  /** One line of at most 64 characters. */
  name?: string;
}

/** What `PublicKeyCredential.toJSON()` gives. */
export interface PasskeyAssertion {
  id: string;
  rawId?: string;
  type?: string;
  authenticatorAttachment?: string | null;
  clientExtensionResults?: object | null;
  response: object;
  /** From a sign-in with `trustBrowser`. While it is trusted, no second factor is asked. */
  browserToken?: string;
}

export interface PasskeyPatch {
  /** One line of at most 64 characters. */
  name: string;
}

export interface CodeRequest {
  email: string;
}

export interface MailedCodeAnswer {
  challenge: string;
  /** Spaces in it do not matter. */
  code: string;
  /** From a sign-in with `trustBrowser`. While it is trusted, no second factor is asked. */
  browserToken?: string;
}

export interface RegisteredUser {
  login: string;
  uuid: string;
}

export interface IssuedToken {
  /** Shown only here. The store keeps its hash. */
  authToken: string;
  uuid: string;
  expiresAt: string;
  /** After `trustBrowser`. Send it with later sign-ins, for 30 days. */
  browserToken?: string;
  /** The token can do nothing but set up a second factor. */
  mustEnrol?: boolean;
}

export interface User<Profile = JsonObject> {
  uuid: string;
  /** As it was typed. */
  login: string;
  email: string | null;
  emailVerified: boolean;
  profile: Profile;
  roles: string[];
  metadata: JsonObject;
  createdAt: string;
  updatedAt: string;
}

export interface Session {
  id: string;
  /** Whether this request came with its token. */
  current: boolean;
  createdAt: string;
  expiresAt: string;
  /** The IP address that signed in. */
  address: string | null;
  userAgent: string | null;
  /**
   * How it was proven: `password`, `provider`, `passkey` or `email`, and then any of `totp`, `recovery_code` and
   * `trusted_browser`. Empty for a session from version 0.1.0.
   */
  methods: string[];
}

export interface CurrentSession<Profile = JsonObject> {
  user: User<Profile>;
  session: Session;
}

export interface SessionList {
  items: Session[];
}

export interface Provider {
  /** As it stands in paths. */
  name: string;
  /** For a button. */
  label: string;
}

export interface ProviderList {
  items: Provider[];
}

export interface Identity {
  provider: string;
  /** The address or the name that the provider gave. */
  label: string | null;
  createdAt: string;
}

export interface IdentityList {
  items: Identity[];
  hasPassword: boolean;
}

export interface ListedUser<Profile = JsonObject> {
  uuid: string;
  login: string;
  email: string | null;
  emailVerified: boolean;
  profile: Profile;
  roles: string[];
  metadata: JsonObject;
  createdAt: string;
  updatedAt: string;
  disabled: boolean;
  disabledReason: string | null;
  disabledUntil: string | null;
  expiresAt: string | null;
  /** Null if it is unknown. */
  lastSignInAt: string | null;
}

export interface WebhookUser<Profile = JsonObject> {
  uuid: string;
  login: string;
  email: string | null;
  emailVerified: boolean;
  profile: Profile;
  roles: string[];
  metadata: JsonObject;
  createdAt: string;
  updatedAt: string;
  disabled: boolean;
}

export interface UserPage<Profile = JsonObject> {
  items: ListedUser<Profile>[];
  /** Null on the last page. */
  nextCursor: string | null;
  /** Absent on the first page. */
  previousCursor?: string;
  /** With `total=true`, how many match on all pages. */
  total?: number;
  /** Present if users may be missing, as a shard is down or they are still being indexed. */
  incomplete?: boolean;
  /** Present while users are being indexed for `q`. */
  indexing?: boolean;
  /** Present if any did not answer. */
  missingShards?: string[];
}

export interface Blocker {
  code:
    | 'disabled'
    | 'expired'
    | 'locked_out'
    | 'address_throttled'
    | 'invited'
    | 'no_way_in'
    | 'email_not_verified'
    | 'factor_missing'
    | 'mail_bounced';
  /** When it ends by itself. */
  until?: string;
  /** The IP address or network that it holds for. */
  address?: string;
}

export interface Mail {
  /** The name of its template. */
  kind: string;
  to: string;
  /** `sent` is accepted by the mail server, and `saved` is written to a file, as there is no server. */
  state: 'queued' | 'failing' | 'sent' | 'saved' | 'refused' | 'outdated';
  time: string;
  /** Why it failed. */
  cause: string | null;
}

export interface Event {
  id: string;
  time: string;
  /** As in the audit log. */
  type: string;
  actor: EventActor;
  user: EventUser | null;
  organization: string | null;
  address: string | null;
  requestId: string | null;
  /** For a change, `changes` lists each `field` with its `old` and `new` value. */
  details: JsonObject;
}

export interface EventActor {
  kind: 'user' | 'anonymous' | 'staff' | 'client' | 'admin_token' | 'command' | 'service';
  /** What `actor` takes. */
  id: string | null;
  name: string | null;
}

export interface EventUser {
  uuid: string;
  /** The one that they have now. Null once they are deleted. */
  login: string | null;
}

export interface EventPage {
  items: Event[];
  /** Null on the last page. */
  nextCursor: string | null;
  /** Present if a shard is down. */
  incomplete?: boolean;
  /** Present if any did not answer. */
  missingShards?: string[];
}

export interface Ban {
  /** Only staff see it. */
  reason?: string | null;
  /** A time to come, at which the user is enabled again. */
  until?: string | null;
}

export interface Unlocking {
  /** An IP address or a network, as a blocker names it. */
  address: string;
}

export interface ProviderAccount {
  /** The user's id at the provider. */
  subject: string;
}

export interface UserDetails<Profile = JsonObject> {
  uuid: string;
  login: string;
  email: string | null;
  emailVerified: boolean;
  profile: Profile;
  roles: string[];
  metadata: JsonObject;
  createdAt: string;
  updatedAt: string;
  disabled: boolean;
  disabledReason: string | null;
  disabledUntil: string | null;
  expiresAt: string | null;
  /** Null if it is unknown. */
  lastSignInAt: string | null;
  /** Whatever would stop a sign-in now. */
  blockers: Blocker[];
  /** What has become of the latest mail, the newest first. */
  mail: Mail[];
  /** Only in the user's own download. */
  history?: Event[];
  /** Folded. Nobody else can take them. */
  formerLogins: string[];
  /** The one that the user last used. */
  language: string | null;
  hasPassword: boolean;
  identities: Identity[];
  factors: Factors;
  grants: Grant[];
  sessions: Session[];
  /** Where the user has lately signed in from. Guesses from elsewhere do not slow these. */
  knownAddresses: string[];
  /** Those that still count, from all addresses. */
  wrongGuesses: number;
  /** When the longest wait of any one address ends. */
  throttledUntil: string | null;
  /** The user's rows in the extension's spaces, as a list for each space. Absent if there are none. */
  extension?: JsonObject;
}

export interface Factors {
  totp: Totp | null;
  passkeys: Passkey[];
  trustedBrowsers: TrustedBrowser[];
}

export interface Totp {
  createdAt: string;
  recoveryCodesLeft: number;
  /** Since the last right one. */
  wrongCodes: number;
  /** No code is taken before then. */
  throttledUntil: string | null;
}

export interface TrustedBrowser {
  id: string;
  createdAt: string;
  expiresAt: string;
  address: string | null;
  userAgent: string | null;
}

export interface TotpEnrolment {
  /** In base32. */
  secret: string;
  /** An `otpauth://` URI, to show as a QR code. */
  uri: string;
}

export interface RecoveryCodes {
  /** Shown only here. Each works once. */
  recoveryCodes: string[];
}

export interface MailChallenge {
  challenge: string;
}

export interface Passkey {
  id: string;
  name: string;
  /** It asks for a PIN or a fingerprint, and counts as both factors. */
  verifiesUser: boolean;
  createdAt: string;
  lastUsedAt: string | null;
}

export interface PasskeyList {
  items: Passkey[];
}

export interface CreationOptions {
  challenge: string;
  rp: PasskeyParty;
  user: PasskeyUser;
  pubKeyCredParams: PasskeyAlgorithm[];
  timeout: number;
  excludeCredentials: PasskeyDescriptor[];
  authenticatorSelection: AuthenticatorSelection;
  attestation: string;
}

export interface RequestOptions {
  challenge: string;
  rpId: string;
  timeout: number;
  userVerification: string;
  allowCredentials: PasskeyDescriptor[];
}

export interface PasskeyParty {
  id: string;
  name: string;
}

export interface PasskeyUser {
  id: string;
  name: string;
  displayName: string;
}

export interface PasskeyAlgorithm {
  type: string;
  alg: number;
}

export interface PasskeyDescriptor {
  type: string;
  id: string;
  transports: string[];
}

export interface AuthenticatorSelection {
  residentKey: string;
  requireResidentKey: boolean;
  userVerification: string;
}

export interface Client {
  clientId: string;
  /** Only when it is made. */
  clientSecret?: string;
  name: string;
  public: boolean;
  redirectUris: string[];
  postLogoutRedirectUris: string[] | null;
  grantTypes: string[];
  scopes: string[];
  apis: string[];
  unverifiedEmail: boolean;
  requiredRole: string | null;
  skipConsent: boolean;
  requirePkce: boolean;
  createdAt: string;
  updatedAt: string;
}

export interface ClientList {
  items: Client[];
}

export interface Grant {
  clientId: string;
  name: string;
  scopes: string[];
  apis: string[];
  createdAt: string;
  lastSignInAt: string;
}

export interface GrantList {
  items: Grant[];
}

export interface LookupResult<Profile = JsonObject> {
  items: (ListedUser<Profile> | null)[];
}

export interface WebhookEvent<Profile = JsonObject> {
  type: 'user.created' | 'user.updated' | 'user.disabled' | 'user.enabled' | 'user.deleted';
  timestamp: string;
  data: WebhookData<Profile>;
}

export interface WebhookData<Profile = JsonObject> {
  user: WebhookUser<Profile>;
  /** It rises with each of one user's events, also across a restore. It needs 64 bits. */
  sequence: number;
}

export interface Webhook {
  name: string;
  events: string[];
  backlog: number;
  /** Those of the backlog that have failed at least once. */
  failing: number;
  givenUp: number;
  oldestAt: string | null;
  /** When its receiver answered 410. Nothing is sent until it is resumed. */
  pausedAt: string | null;
  /** After a 429, 502 or 504, nothing is sent until then. */
  slowedUntil: string | null;
  /** The newest 20. */
  failures: WebhookFailure[];
}

export interface WebhookFailure {
  id: string;
  type: string;
  login: string;
  timestamp: string;
  attempts: number;
  cause: string;
  nextAttemptAt: string;
}

export interface WebhookList {
  items: Webhook[];
}

export interface ResetLink {
  url: string;
  /** The one in the URL. */
  token: string;
  expiresAt: string;
}

export interface Stats {
  users: number;
  shards: ShardStats[];
}

export interface ShardStats {
  name: string;
  /** Instances that hold every acknowledged write. */
  copies: number;
  configuredCopies: number;
  buckets: number;
  users: number;
  sessions: number;
  /** It is low from 70% of the limit. A shard that is full refuses sign-ins and new data. */
  memory: 'ok' | 'low' | 'full';
  /** What counts against the limit. When it reaches that, the shard takes no new data. */
  memoryUsedBytes: number;
  memoryLimitBytes: number;
}

export interface Health {
  status: 'ok';
}

export interface Problem {
  type: string;
  title: string;
  status: number;
  /** Stable, for programs. */
  code: string;
  /** For people. */
  detail: string;
  errors?: FieldError[];
  /** With `second_factor_required`. It works for 5 minutes, and is no token. */
  challenge?: string;
  /** With `second_factor_required`, any of `totp`, `recovery_code` and `passkey`. */
  methods?: string[];
}

export interface FieldError {
  field: string;
  reason: string;
}
