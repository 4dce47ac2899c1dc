// Generated from openapi.yaml by `make generate`. Do not edit.

import { formatTime } from '../../platform/common/clock.js';
import type { JsonText } from '../../platform/common/json-text.js';

export interface ProcedureResult {
  result: JsonText;
}

export function serializeProcedureResult(value: ProcedureResult): string {
  return `{"result":${value.result.text}` + '}';
}

export interface RegisteredUser {
  login: string;
  uuid: string;
}

export function serializeRegisteredUser(value: RegisteredUser): string {
  return `{"login":${JSON.stringify(value.login)}` + `,"uuid":${JSON.stringify(value.uuid)}` + '}';
}

export interface IssuedToken {
  authToken: string;
  uuid: string;
  expiresAt: Date;
  browserToken?: string;
  mustEnrol?: boolean;
}

export function serializeIssuedToken(value: IssuedToken): string {
  return (
    `{"authToken":${JSON.stringify(value.authToken)}` +
    `,"uuid":${JSON.stringify(value.uuid)}` +
    `,"expiresAt":${'"' + formatTime(value.expiresAt.getTime()) + '"'}` +
    (value.browserToken === undefined ? '' : `,"browserToken":${JSON.stringify(value.browserToken)}`) +
    (value.mustEnrol === undefined ? '' : `,"mustEnrol":${JSON.stringify(value.mustEnrol)}`) +
    '}'
  );
}

export interface User {
  uuid: string;
  login: string;
  email: string | null;
  emailVerified: boolean;
  profile: JsonText;
  roles: string[];
  metadata: JsonText;
  createdAt: Date;
  updatedAt: Date;
}

export function serializeUser(value: User): string {
  return (
    `{"uuid":${JSON.stringify(value.uuid)}` +
    `,"login":${JSON.stringify(value.login)}` +
    `,"email":${JSON.stringify(value.email)}` +
    `,"emailVerified":${JSON.stringify(value.emailVerified)}` +
    `,"profile":${value.profile.text}` +
    `,"roles":${JSON.stringify(value.roles)}` +
    `,"metadata":${value.metadata.text}` +
    `,"createdAt":${'"' + formatTime(value.createdAt.getTime()) + '"'}` +
    `,"updatedAt":${'"' + formatTime(value.updatedAt.getTime()) + '"'}` +
    '}'
  );
}

export interface Session {
  id: string;
  current: boolean;
  createdAt: Date;
  expiresAt: Date;
  address: string | null;
  userAgent: string | null;
  methods: string[];
}

export function serializeSession(value: Session): string {
  return (
    `{"id":${JSON.stringify(value.id)}` +
    `,"current":${JSON.stringify(value.current)}` +
    `,"createdAt":${'"' + formatTime(value.createdAt.getTime()) + '"'}` +
    `,"expiresAt":${'"' + formatTime(value.expiresAt.getTime()) + '"'}` +
    `,"address":${JSON.stringify(value.address)}` +
    `,"userAgent":${JSON.stringify(value.userAgent)}` +
    `,"methods":${JSON.stringify(value.methods)}` +
    '}'
  );
}

export interface CurrentSession {
  user: User;
  session: Session;
}

export function serializeCurrentSession(value: CurrentSession): string {
  return `{"user":${serializeUser(value.user)}` + `,"session":${serializeSession(value.session)}` + '}';
}

export interface SessionList {
  items: Session[];
}

export function serializeSessionList(value: SessionList): string {
  return `{"items":${'[' + value.items.map((item) => serializeSession(item)).join(',') + ']'}` + '}';
}

export interface Provider {
  name: string;
  label: string;
}

export function serializeProvider(value: Provider): string {
  return `{"name":${JSON.stringify(value.name)}` + `,"label":${JSON.stringify(value.label)}` + '}';
}

export interface ProviderList {
  items: Provider[];
}

export function serializeProviderList(value: ProviderList): string {
  return `{"items":${'[' + value.items.map((item) => serializeProvider(item)).join(',') + ']'}` + '}';
}

export interface Identity {
  provider: string;
  label: string | null;
  createdAt: Date;
}

export function serializeIdentity(value: Identity): string {
  return (
    `{"provider":${JSON.stringify(value.provider)}` +
    `,"label":${JSON.stringify(value.label)}` +
    `,"createdAt":${'"' + formatTime(value.createdAt.getTime()) + '"'}` +
    '}'
  );
}

export interface IdentityList {
  items: Identity[];
  hasPassword: boolean;
}

export function serializeIdentityList(value: IdentityList): string {
  return (
    `{"items":${'[' + value.items.map((item) => serializeIdentity(item)).join(',') + ']'}` +
    `,"hasPassword":${JSON.stringify(value.hasPassword)}` +
    '}'
  );
}

export interface ListedUser {
  uuid: string;
  login: string;
  email: string | null;
  emailVerified: boolean;
  profile: JsonText;
  roles: string[];
  metadata: JsonText;
  createdAt: Date;
  updatedAt: Date;
  disabled: boolean;
  disabledReason: string | null;
  disabledUntil: Date | null;
  expiresAt: Date | null;
  lastSignInAt: Date | null;
}

export function serializeListedUser(value: ListedUser): string {
  return (
    `{"uuid":${JSON.stringify(value.uuid)}` +
    `,"login":${JSON.stringify(value.login)}` +
    `,"email":${JSON.stringify(value.email)}` +
    `,"emailVerified":${JSON.stringify(value.emailVerified)}` +
    `,"profile":${value.profile.text}` +
    `,"roles":${JSON.stringify(value.roles)}` +
    `,"metadata":${value.metadata.text}` +
    `,"createdAt":${'"' + formatTime(value.createdAt.getTime()) + '"'}` +
    `,"updatedAt":${'"' + formatTime(value.updatedAt.getTime()) + '"'}` +
    `,"disabled":${JSON.stringify(value.disabled)}` +
    `,"disabledReason":${JSON.stringify(value.disabledReason)}` +
    `,"disabledUntil":${value.disabledUntil === null ? 'null' : '"' + formatTime(value.disabledUntil.getTime()) + '"'}` +
    `,"expiresAt":${value.expiresAt === null ? 'null' : '"' + formatTime(value.expiresAt.getTime()) + '"'}` +
    `,"lastSignInAt":${value.lastSignInAt === null ? 'null' : '"' + formatTime(value.lastSignInAt.getTime()) + '"'}` +
    '}'
  );
}

export interface WebhookUser {
  uuid: string;
  login: string;
  email: string | null;
  emailVerified: boolean;
  profile: JsonText;
  roles: string[];
  metadata: JsonText;
  createdAt: Date;
  updatedAt: Date;
  disabled: boolean;
}

export function serializeWebhookUser(value: WebhookUser): string {
  return (
    `{"uuid":${JSON.stringify(value.uuid)}` +
    `,"login":${JSON.stringify(value.login)}` +
    `,"email":${JSON.stringify(value.email)}` +
    `,"emailVerified":${JSON.stringify(value.emailVerified)}` +
    `,"profile":${value.profile.text}` +
    `,"roles":${JSON.stringify(value.roles)}` +
    `,"metadata":${value.metadata.text}` +
    `,"createdAt":${'"' + formatTime(value.createdAt.getTime()) + '"'}` +
    `,"updatedAt":${'"' + formatTime(value.updatedAt.getTime()) + '"'}` +
    `,"disabled":${JSON.stringify(value.disabled)}` +
    '}'
  );
}

export interface UserPage {
  items: ListedUser[];
  nextCursor: string | null;
  previousCursor?: string;
  total?: number;
  incomplete?: boolean;
  indexing?: boolean;
  missingShards?: string[];
}

export function serializeUserPage(value: UserPage): string {
  return (
    `{"items":${'[' + value.items.map((item) => serializeListedUser(item)).join(',') + ']'}` +
    `,"nextCursor":${JSON.stringify(value.nextCursor)}` +
    (value.previousCursor === undefined ? '' : `,"previousCursor":${JSON.stringify(value.previousCursor)}`) +
    (value.total === undefined ? '' : `,"total":${JSON.stringify(value.total)}`) +
    (value.incomplete === undefined ? '' : `,"incomplete":${JSON.stringify(value.incomplete)}`) +
    (value.indexing === undefined ? '' : `,"indexing":${JSON.stringify(value.indexing)}`) +
    (value.missingShards === undefined ? '' : `,"missingShards":${JSON.stringify(value.missingShards)}`) +
    '}'
  );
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
  until?: Date;
  address?: string;
}

export function serializeBlocker(value: Blocker): string {
  return (
    `{"code":${JSON.stringify(value.code)}` +
    (value.until === undefined ? '' : `,"until":${'"' + formatTime(value.until.getTime()) + '"'}`) +
    (value.address === undefined ? '' : `,"address":${JSON.stringify(value.address)}`) +
    '}'
  );
}

export interface Mail {
  kind: string;
  to: string;
  state: 'queued' | 'failing' | 'sent' | 'saved' | 'refused' | 'outdated';
  time: Date;
  cause: string | null;
}

export function serializeMail(value: Mail): string {
  return (
    `{"kind":${JSON.stringify(value.kind)}` +
    `,"to":${JSON.stringify(value.to)}` +
    `,"state":${JSON.stringify(value.state)}` +
    `,"time":${'"' + formatTime(value.time.getTime()) + '"'}` +
    `,"cause":${JSON.stringify(value.cause)}` +
    '}'
  );
}

export interface Event {
  id: string;
  time: Date;
  type: string;
  actor: EventActor;
  user: EventUser | null;
  organization: string | null;
  address: string | null;
  requestId: string | null;
  details: JsonText;
}

export function serializeEvent(value: Event): string {
  return (
    `{"id":${JSON.stringify(value.id)}` +
    `,"time":${'"' + formatTime(value.time.getTime()) + '"'}` +
    `,"type":${JSON.stringify(value.type)}` +
    `,"actor":${serializeEventActor(value.actor)}` +
    `,"user":${value.user === null ? 'null' : serializeEventUser(value.user)}` +
    `,"organization":${JSON.stringify(value.organization)}` +
    `,"address":${JSON.stringify(value.address)}` +
    `,"requestId":${JSON.stringify(value.requestId)}` +
    `,"details":${value.details.text}` +
    '}'
  );
}

export interface EventActor {
  kind: 'user' | 'anonymous' | 'staff' | 'client' | 'admin_token' | 'command' | 'service';
  id: string | null;
  name: string | null;
}

export function serializeEventActor(value: EventActor): string {
  return (
    `{"kind":${JSON.stringify(value.kind)}` +
    `,"id":${JSON.stringify(value.id)}` +
    `,"name":${JSON.stringify(value.name)}` +
    '}'
  );
}

export interface EventUser {
  uuid: string;
  login: string | null;
}

export function serializeEventUser(value: EventUser): string {
  return `{"uuid":${JSON.stringify(value.uuid)}` + `,"login":${JSON.stringify(value.login)}` + '}';
}

export interface EventPage {
  items: Event[];
  nextCursor: string | null;
  incomplete?: boolean;
  missingShards?: string[];
}

export function serializeEventPage(value: EventPage): string {
  return (
    `{"items":${'[' + value.items.map((item) => serializeEvent(item)).join(',') + ']'}` +
    `,"nextCursor":${JSON.stringify(value.nextCursor)}` +
    (value.incomplete === undefined ? '' : `,"incomplete":${JSON.stringify(value.incomplete)}`) +
    (value.missingShards === undefined ? '' : `,"missingShards":${JSON.stringify(value.missingShards)}`) +
    '}'
  );
}

export interface UserDetails {
  uuid: string;
  login: string;
  email: string | null;
  emailVerified: boolean;
  profile: JsonText;
  roles: string[];
  metadata: JsonText;
  createdAt: Date;
  updatedAt: Date;
  disabled: boolean;
  disabledReason: string | null;
  disabledUntil: Date | null;
  expiresAt: Date | null;
  lastSignInAt: Date | null;
  blockers: Blocker[];
  mail: Mail[];
  history?: Event[];
  formerLogins: string[];
  language: string | null;
  hasPassword: boolean;
  identities: Identity[];
  factors: Factors;
  grants: Grant[];
  sessions: Session[];
  knownAddresses: string[];
  wrongGuesses: number;
  throttledUntil: Date | null;
  extension?: JsonText;
}

export function serializeUserDetails(value: UserDetails): string {
  return (
    `{"uuid":${JSON.stringify(value.uuid)}` +
    `,"login":${JSON.stringify(value.login)}` +
    `,"email":${JSON.stringify(value.email)}` +
    `,"emailVerified":${JSON.stringify(value.emailVerified)}` +
    `,"profile":${value.profile.text}` +
    `,"roles":${JSON.stringify(value.roles)}` +
    `,"metadata":${value.metadata.text}` +
    `,"createdAt":${'"' + formatTime(value.createdAt.getTime()) + '"'}` +
    `,"updatedAt":${'"' + formatTime(value.updatedAt.getTime()) + '"'}` +
    `,"disabled":${JSON.stringify(value.disabled)}` +
    `,"disabledReason":${JSON.stringify(value.disabledReason)}` +
    `,"disabledUntil":${value.disabledUntil === null ? 'null' : '"' + formatTime(value.disabledUntil.getTime()) + '"'}` +
    `,"expiresAt":${value.expiresAt === null ? 'null' : '"' + formatTime(value.expiresAt.getTime()) + '"'}` +
    `,"lastSignInAt":${value.lastSignInAt === null ? 'null' : '"' + formatTime(value.lastSignInAt.getTime()) + '"'}` +
    `,"blockers":${'[' + value.blockers.map((item) => serializeBlocker(item)).join(',') + ']'}` +
    `,"mail":${'[' + value.mail.map((item) => serializeMail(item)).join(',') + ']'}` +
    (value.history === undefined
      ? ''
      : `,"history":${'[' + value.history.map((item) => serializeEvent(item)).join(',') + ']'}`) +
    `,"formerLogins":${JSON.stringify(value.formerLogins)}` +
    `,"language":${JSON.stringify(value.language)}` +
    `,"hasPassword":${JSON.stringify(value.hasPassword)}` +
    `,"identities":${'[' + value.identities.map((item) => serializeIdentity(item)).join(',') + ']'}` +
    `,"factors":${serializeFactors(value.factors)}` +
    `,"grants":${'[' + value.grants.map((item) => serializeGrant(item)).join(',') + ']'}` +
    `,"sessions":${'[' + value.sessions.map((item) => serializeSession(item)).join(',') + ']'}` +
    `,"knownAddresses":${JSON.stringify(value.knownAddresses)}` +
    `,"wrongGuesses":${JSON.stringify(value.wrongGuesses)}` +
    `,"throttledUntil":${value.throttledUntil === null ? 'null' : '"' + formatTime(value.throttledUntil.getTime()) + '"'}` +
    (value.extension === undefined ? '' : `,"extension":${value.extension.text}`) +
    '}'
  );
}

export interface Factors {
  totp: Totp | null;
  passkeys: Passkey[];
  trustedBrowsers: TrustedBrowser[];
}

export function serializeFactors(value: Factors): string {
  return (
    `{"totp":${value.totp === null ? 'null' : serializeTotp(value.totp)}` +
    `,"passkeys":${'[' + value.passkeys.map((item) => serializePasskey(item)).join(',') + ']'}` +
    `,"trustedBrowsers":${'[' + value.trustedBrowsers.map((item) => serializeTrustedBrowser(item)).join(',') + ']'}` +
    '}'
  );
}

export interface Totp {
  createdAt: Date;
  recoveryCodesLeft: number;
  wrongCodes: number;
  throttledUntil: Date | null;
}

export function serializeTotp(value: Totp): string {
  return (
    `{"createdAt":${'"' + formatTime(value.createdAt.getTime()) + '"'}` +
    `,"recoveryCodesLeft":${JSON.stringify(value.recoveryCodesLeft)}` +
    `,"wrongCodes":${JSON.stringify(value.wrongCodes)}` +
    `,"throttledUntil":${value.throttledUntil === null ? 'null' : '"' + formatTime(value.throttledUntil.getTime()) + '"'}` +
    '}'
  );
}

export interface TrustedBrowser {
  id: string;
  createdAt: Date;
  expiresAt: Date;
  address: string | null;
  userAgent: string | null;
}

export function serializeTrustedBrowser(value: TrustedBrowser): string {
  return (
    `{"id":${JSON.stringify(value.id)}` +
    `,"createdAt":${'"' + formatTime(value.createdAt.getTime()) + '"'}` +
    `,"expiresAt":${'"' + formatTime(value.expiresAt.getTime()) + '"'}` +
    `,"address":${JSON.stringify(value.address)}` +
    `,"userAgent":${JSON.stringify(value.userAgent)}` +
    '}'
  );
}

export interface TotpEnrolment {
  secret: string;
  uri: string;
}

export function serializeTotpEnrolment(value: TotpEnrolment): string {
  return `{"secret":${JSON.stringify(value.secret)}` + `,"uri":${JSON.stringify(value.uri)}` + '}';
}

export interface RecoveryCodes {
  recoveryCodes: string[];
}

export function serializeRecoveryCodes(value: RecoveryCodes): string {
  return `{"recoveryCodes":${JSON.stringify(value.recoveryCodes)}` + '}';
}

export interface MailChallenge {
  challenge: string;
}

export function serializeMailChallenge(value: MailChallenge): string {
  return `{"challenge":${JSON.stringify(value.challenge)}` + '}';
}

export interface Passkey {
  id: string;
  name: string;
  verifiesUser: boolean;
  createdAt: Date;
  lastUsedAt: Date | null;
}

export function serializePasskey(value: Passkey): string {
  return (
    `{"id":${JSON.stringify(value.id)}` +
    `,"name":${JSON.stringify(value.name)}` +
    `,"verifiesUser":${JSON.stringify(value.verifiesUser)}` +
    `,"createdAt":${'"' + formatTime(value.createdAt.getTime()) + '"'}` +
    `,"lastUsedAt":${value.lastUsedAt === null ? 'null' : '"' + formatTime(value.lastUsedAt.getTime()) + '"'}` +
    '}'
  );
}

export interface PasskeyList {
  items: Passkey[];
}

export function serializePasskeyList(value: PasskeyList): string {
  return `{"items":${'[' + value.items.map((item) => serializePasskey(item)).join(',') + ']'}` + '}';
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

export function serializeCreationOptions(value: CreationOptions): string {
  return (
    `{"challenge":${JSON.stringify(value.challenge)}` +
    `,"rp":${serializePasskeyParty(value.rp)}` +
    `,"user":${serializePasskeyUser(value.user)}` +
    `,"pubKeyCredParams":${'[' + value.pubKeyCredParams.map((item) => serializePasskeyAlgorithm(item)).join(',') + ']'}` +
    `,"timeout":${JSON.stringify(value.timeout)}` +
    `,"excludeCredentials":${'[' + value.excludeCredentials.map((item) => serializePasskeyDescriptor(item)).join(',') + ']'}` +
    `,"authenticatorSelection":${serializeAuthenticatorSelection(value.authenticatorSelection)}` +
    `,"attestation":${JSON.stringify(value.attestation)}` +
    '}'
  );
}

export interface RequestOptions {
  challenge: string;
  rpId: string;
  timeout: number;
  userVerification: string;
  allowCredentials: PasskeyDescriptor[];
}

export function serializeRequestOptions(value: RequestOptions): string {
  return (
    `{"challenge":${JSON.stringify(value.challenge)}` +
    `,"rpId":${JSON.stringify(value.rpId)}` +
    `,"timeout":${JSON.stringify(value.timeout)}` +
    `,"userVerification":${JSON.stringify(value.userVerification)}` +
    `,"allowCredentials":${'[' + value.allowCredentials.map((item) => serializePasskeyDescriptor(item)).join(',') + ']'}` +
    '}'
  );
}

export interface PasskeyParty {
  id: string;
  name: string;
}

export function serializePasskeyParty(value: PasskeyParty): string {
  return `{"id":${JSON.stringify(value.id)}` + `,"name":${JSON.stringify(value.name)}` + '}';
}

export interface PasskeyUser {
  id: string;
  name: string;
  displayName: string;
}

export function serializePasskeyUser(value: PasskeyUser): string {
  return (
    `{"id":${JSON.stringify(value.id)}` +
    `,"name":${JSON.stringify(value.name)}` +
    `,"displayName":${JSON.stringify(value.displayName)}` +
    '}'
  );
}

export interface PasskeyAlgorithm {
  type: string;
  alg: number;
}

export function serializePasskeyAlgorithm(value: PasskeyAlgorithm): string {
  return `{"type":${JSON.stringify(value.type)}` + `,"alg":${JSON.stringify(value.alg)}` + '}';
}

export interface PasskeyDescriptor {
  type: string;
  id: string;
  transports: string[];
}

export function serializePasskeyDescriptor(value: PasskeyDescriptor): string {
  return (
    `{"type":${JSON.stringify(value.type)}` +
    `,"id":${JSON.stringify(value.id)}` +
    `,"transports":${JSON.stringify(value.transports)}` +
    '}'
  );
}

export interface AuthenticatorSelection {
  residentKey: string;
  requireResidentKey: boolean;
  userVerification: string;
}

export function serializeAuthenticatorSelection(value: AuthenticatorSelection): string {
  return (
    `{"residentKey":${JSON.stringify(value.residentKey)}` +
    `,"requireResidentKey":${JSON.stringify(value.requireResidentKey)}` +
    `,"userVerification":${JSON.stringify(value.userVerification)}` +
    '}'
  );
}

export interface Client {
  clientId: string;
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
  createdAt: Date;
  updatedAt: Date;
}

export function serializeClient(value: Client): string {
  return (
    `{"clientId":${JSON.stringify(value.clientId)}` +
    (value.clientSecret === undefined ? '' : `,"clientSecret":${JSON.stringify(value.clientSecret)}`) +
    `,"name":${JSON.stringify(value.name)}` +
    `,"public":${JSON.stringify(value.public)}` +
    `,"redirectUris":${JSON.stringify(value.redirectUris)}` +
    `,"postLogoutRedirectUris":${JSON.stringify(value.postLogoutRedirectUris)}` +
    `,"grantTypes":${JSON.stringify(value.grantTypes)}` +
    `,"scopes":${JSON.stringify(value.scopes)}` +
    `,"apis":${JSON.stringify(value.apis)}` +
    `,"unverifiedEmail":${JSON.stringify(value.unverifiedEmail)}` +
    `,"requiredRole":${JSON.stringify(value.requiredRole)}` +
    `,"skipConsent":${JSON.stringify(value.skipConsent)}` +
    `,"requirePkce":${JSON.stringify(value.requirePkce)}` +
    `,"createdAt":${'"' + formatTime(value.createdAt.getTime()) + '"'}` +
    `,"updatedAt":${'"' + formatTime(value.updatedAt.getTime()) + '"'}` +
    '}'
  );
}

export interface ClientList {
  items: Client[];
}

export function serializeClientList(value: ClientList): string {
  return `{"items":${'[' + value.items.map((item) => serializeClient(item)).join(',') + ']'}` + '}';
}

export interface Grant {
  clientId: string;
  name: string;
  scopes: string[];
  apis: string[];
  createdAt: Date;
  lastSignInAt: Date;
}

export function serializeGrant(value: Grant): string {
  return (
    `{"clientId":${JSON.stringify(value.clientId)}` +
    `,"name":${JSON.stringify(value.name)}` +
    `,"scopes":${JSON.stringify(value.scopes)}` +
    `,"apis":${JSON.stringify(value.apis)}` +
    `,"createdAt":${'"' + formatTime(value.createdAt.getTime()) + '"'}` +
    `,"lastSignInAt":${'"' + formatTime(value.lastSignInAt.getTime()) + '"'}` +
    '}'
  );
}

export interface GrantList {
  items: Grant[];
}

export function serializeGrantList(value: GrantList): string {
  return `{"items":${'[' + value.items.map((item) => serializeGrant(item)).join(',') + ']'}` + '}';
}

export interface LookupResult {
  items: (ListedUser | null)[];
}

export function serializeLookupResult(value: LookupResult): string {
  return (
    `{"items":${'[' + value.items.map((item) => (item === null ? 'null' : serializeListedUser(item))).join(',') + ']'}` +
    '}'
  );
}

export interface WebhookEvent {
  type: 'user.created' | 'user.updated' | 'user.disabled' | 'user.enabled' | 'user.deleted';
  timestamp: Date;
  data: WebhookData;
}

export function serializeWebhookEvent(value: WebhookEvent): string {
  return (
    `{"type":${JSON.stringify(value.type)}` +
    `,"timestamp":${'"' + formatTime(value.timestamp.getTime()) + '"'}` +
    `,"data":${serializeWebhookData(value.data)}` +
    '}'
  );
}

export interface WebhookData {
  user: WebhookUser;
  sequence: number;
}

export function serializeWebhookData(value: WebhookData): string {
  return (
    `{"user":${serializeWebhookUser(value.user)}` + `,"sequence":${JSON.stringify(value.sequence)}` + '}'
  );
}

export interface Webhook {
  name: string;
  events: string[];
  backlog: number;
  failing: number;
  givenUp: number;
  oldestAt: Date | null;
  pausedAt: Date | null;
  slowedUntil: Date | null;
  failures: WebhookFailure[];
}

export function serializeWebhook(value: Webhook): string {
  return (
    `{"name":${JSON.stringify(value.name)}` +
    `,"events":${JSON.stringify(value.events)}` +
    `,"backlog":${JSON.stringify(value.backlog)}` +
    `,"failing":${JSON.stringify(value.failing)}` +
    `,"givenUp":${JSON.stringify(value.givenUp)}` +
    `,"oldestAt":${value.oldestAt === null ? 'null' : '"' + formatTime(value.oldestAt.getTime()) + '"'}` +
    `,"pausedAt":${value.pausedAt === null ? 'null' : '"' + formatTime(value.pausedAt.getTime()) + '"'}` +
    `,"slowedUntil":${value.slowedUntil === null ? 'null' : '"' + formatTime(value.slowedUntil.getTime()) + '"'}` +
    `,"failures":${'[' + value.failures.map((item) => serializeWebhookFailure(item)).join(',') + ']'}` +
    '}'
  );
}

export interface WebhookFailure {
  id: string;
  type: string;
  login: string;
  timestamp: Date;
  attempts: number;
  cause: string;
  nextAttemptAt: Date;
}

export function serializeWebhookFailure(value: WebhookFailure): string {
  return (
    `{"id":${JSON.stringify(value.id)}` +
    `,"type":${JSON.stringify(value.type)}` +
    `,"login":${JSON.stringify(value.login)}` +
    `,"timestamp":${'"' + formatTime(value.timestamp.getTime()) + '"'}` +
    `,"attempts":${JSON.stringify(value.attempts)}` +
    `,"cause":${JSON.stringify(value.cause)}` +
    `,"nextAttemptAt":${'"' + formatTime(value.nextAttemptAt.getTime()) + '"'}` +
    '}'
  );
}

export interface WebhookList {
  items: Webhook[];
}

export function serializeWebhookList(value: WebhookList): string {
  return `{"items":${'[' + value.items.map((item) => serializeWebhook(item)).join(',') + ']'}` + '}';
}

export interface ResetLink {
  url: string;
  token: string;
  expiresAt: Date;
}

export function serializeResetLink(value: ResetLink): string {
  return (
    `{"url":${JSON.stringify(value.url)}` +
    `,"token":${JSON.stringify(value.token)}` +
    `,"expiresAt":${'"' + formatTime(value.expiresAt.getTime()) + '"'}` +
    '}'
  );
}

export interface Stats {
  users: number;
  shards: ShardStats[];
}

export function serializeStats(value: Stats): string {
  return (
    `{"users":${JSON.stringify(value.users)}` +
    `,"shards":${'[' + value.shards.map((item) => serializeShardStats(item)).join(',') + ']'}` +
    '}'
  );
}

export interface ShardStats {
  name: string;
  copies: number;
  configuredCopies: number;
  buckets: number;
  users: number;
  sessions: number;
  memory: 'ok' | 'low' | 'full';
  memoryUsedBytes: number;
  memoryLimitBytes: number;
}

export function serializeShardStats(value: ShardStats): string {
  return (
    `{"name":${JSON.stringify(value.name)}` +
    `,"copies":${JSON.stringify(value.copies)}` +
    `,"configuredCopies":${JSON.stringify(value.configuredCopies)}` +
    `,"buckets":${JSON.stringify(value.buckets)}` +
    `,"users":${JSON.stringify(value.users)}` +
    `,"sessions":${JSON.stringify(value.sessions)}` +
    `,"memory":${JSON.stringify(value.memory)}` +
    `,"memoryUsedBytes":${JSON.stringify(value.memoryUsedBytes)}` +
    `,"memoryLimitBytes":${JSON.stringify(value.memoryLimitBytes)}` +
    '}'
  );
}

export interface Health {
  status: 'ok';
}

export function serializeHealth(value: Health): string {
  return `{"status":${JSON.stringify(value.status)}` + '}';
}

export interface Problem {
  type: string;
  title: string;
  status: number;
  code: string;
  detail: string;
  errors?: FieldError[];
  challenge?: string;
  methods?: string[];
}

export function serializeProblem(value: Problem): string {
  return (
    `{"type":${JSON.stringify(value.type)}` +
    `,"title":${JSON.stringify(value.title)}` +
    `,"status":${JSON.stringify(value.status)}` +
    `,"code":${JSON.stringify(value.code)}` +
    `,"detail":${JSON.stringify(value.detail)}` +
    (value.errors === undefined
      ? ''
      : `,"errors":${'[' + value.errors.map((item) => serializeFieldError(item)).join(',') + ']'}`) +
    (value.challenge === undefined ? '' : `,"challenge":${JSON.stringify(value.challenge)}`) +
    (value.methods === undefined ? '' : `,"methods":${JSON.stringify(value.methods)}`) +
    '}'
  );
}

export interface FieldError {
  field: string;
  reason: string;
}

export function serializeFieldError(value: FieldError): string {
  return `{"field":${JSON.stringify(value.field)}` + `,"reason":${JSON.stringify(value.reason)}` + '}';
}
