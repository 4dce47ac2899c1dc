// Generated from openapi.yaml by `make generate`. Do not edit.

import {
  IsArray,
  IsBoolean,
  IsDefined,
  IsInstance,
  IsInt,
  IsOptional,
  IsString,
  Max,
  MaxLength,
  Min,
  MinLength,
} from 'class-validator';
import { JsonText } from '../../platform/common/json-text.js';

export class Registration {
  @IsDefined({ message: 'is required' })
  @MinLength(1, { message: 'must not be empty' })
  @IsString({ message: 'must be a string' })
  login!: string;

  @IsDefined({ message: 'is required' })
  @MaxLength(256, { message: 'must have at most 256 characters' })
  @MinLength(8, { message: 'must have at least 8 characters' })
  @IsString({ message: 'must be a string' })
  password!: string;

  @IsOptional()
  @IsString({ message: 'must be a string' })
  email?: string | null;

  @IsInstance(JsonText, { message: 'must be a JSON object' })
  profile?: JsonText;
}

export class Credentials {
  @MinLength(1, { message: 'must not be empty' })
  @IsString({ message: 'must be a string' })
  login?: string;

  @IsString({ message: 'must be a string' })
  email?: string;

  @IsDefined({ message: 'is required' })
  @MaxLength(256, { message: 'must have at most 256 characters' })
  @IsString({ message: 'must be a string' })
  password!: string;

  @IsString({ message: 'must be a string' })
  browserToken?: string;
}

export class PasswordChange {
  @IsDefined({ message: 'is required' })
  @MaxLength(256, { message: 'must have at most 256 characters' })
  @MinLength(8, { message: 'must have at least 8 characters' })
  @IsString({ message: 'must be a string' })
  password!: string;

  @IsOptional()
  @MaxLength(256, { message: 'must have at most 256 characters' })
  @IsString({ message: 'must be a string' })
  currentPassword?: string | null;
}

export class UserPatch {
  @IsOptional()
  @IsInstance(JsonText, { message: 'must be a JSON object' })
  profile?: JsonText | null;

  @IsOptional()
  @IsString({ message: 'must be a string' })
  email?: string | null;

  @MinLength(1, { message: 'must not be empty' })
  @IsString({ message: 'must be a string' })
  login?: string;

  @IsOptional()
  @MaxLength(256, { message: 'must have at most 256 characters' })
  @IsString({ message: 'must be a string' })
  currentPassword?: string | null;
}

export class Deletion {
  @IsOptional()
  @MaxLength(256, { message: 'must have at most 256 characters' })
  @IsString({ message: 'must be a string' })
  currentPassword?: string | null;
}

export class FactorAnswer {
  @IsDefined({ message: 'is required' })
  @IsString({ message: 'must be a string' })
  challenge!: string;

  @IsDefined({ message: 'is required' })
  @MaxLength(100, { message: 'must have at most 100 characters' })
  @MinLength(1, { message: 'must not be empty' })
  @IsString({ message: 'must be a string' })
  code!: string;

  @IsBoolean({ message: 'must be true or false' })
  trustBrowser?: boolean;
}

export class TotpConfirmation {
  @IsDefined({ message: 'is required' })
  @MaxLength(100, { message: 'must have at most 100 characters' })
  @MinLength(1, { message: 'must not be empty' })
  @IsString({ message: 'must be a string' })
  code!: string;
}

export class NewPasskey {
  @IsDefined({ message: 'is required' })
  @MaxLength(1400, { message: 'must have at most 1400 characters' })
  @MinLength(1, { message: 'must not be empty' })
  @IsString({ message: 'must be a string' })
  id!: string;

  @IsString({ message: 'must be a string' })
  rawId?: string;

  @IsString({ message: 'must be a string' })
  type?: string;

  @IsOptional()
  @IsString({ message: 'must be a string' })
  authenticatorAttachment?: string | null;

  @IsOptional()
  @IsInstance(JsonText, { message: 'must be a JSON object' })
  clientExtensionResults?: JsonText | null;

  @IsDefined({ message: 'is required' })
  @IsInstance(JsonText, { message: 'must be a JSON object' })
  response!: JsonText;

  @IsString({ message: 'must be a string' })
  name?: string;
}

export class PasskeyPatch {
  @IsDefined({ message: 'is required' })
  @IsString({ message: 'must be a string' })
  name!: string;
}

export class PasskeyAssertion {
  @IsDefined({ message: 'is required' })
  @MaxLength(1400, { message: 'must have at most 1400 characters' })
  @MinLength(1, { message: 'must not be empty' })
  @IsString({ message: 'must be a string' })
  id!: string;

  @IsString({ message: 'must be a string' })
  rawId?: string;

  @IsString({ message: 'must be a string' })
  type?: string;

  @IsOptional()
  @IsString({ message: 'must be a string' })
  authenticatorAttachment?: string | null;

  @IsOptional()
  @IsInstance(JsonText, { message: 'must be a JSON object' })
  clientExtensionResults?: JsonText | null;

  @IsDefined({ message: 'is required' })
  @IsInstance(JsonText, { message: 'must be a JSON object' })
  response!: JsonText;

  @IsString({ message: 'must be a string' })
  browserToken?: string;
}

export class CodeRequest {
  @IsDefined({ message: 'is required' })
  @IsString({ message: 'must be a string' })
  email!: string;
}

export class MailedCodeAnswer {
  @IsDefined({ message: 'is required' })
  @IsString({ message: 'must be a string' })
  challenge!: string;

  @IsDefined({ message: 'is required' })
  @MaxLength(100, { message: 'must have at most 100 characters' })
  @MinLength(1, { message: 'must not be empty' })
  @IsString({ message: 'must be a string' })
  code!: string;

  @IsString({ message: 'must be a string' })
  browserToken?: string;
}

export class EmailVerification {
  @IsDefined({ message: 'is required' })
  @IsString({ message: 'must be a string' })
  token!: string;
}

export class ResetRequest {
  @IsOptional()
  @IsString({ message: 'must be a string' })
  login?: string | null;

  @IsOptional()
  @IsString({ message: 'must be a string' })
  email?: string | null;
}

export class PasswordReset {
  @IsDefined({ message: 'is required' })
  @IsString({ message: 'must be a string' })
  token!: string;

  @IsDefined({ message: 'is required' })
  @MaxLength(256, { message: 'must have at most 256 characters' })
  @MinLength(8, { message: 'must have at least 8 characters' })
  @IsString({ message: 'must be a string' })
  password!: string;
}

export class CodeExchange {
  @IsDefined({ message: 'is required' })
  @IsString({ message: 'must be a string' })
  code!: string;

  @IsDefined({ message: 'is required' })
  @MaxLength(128, { message: 'must have at most 128 characters' })
  @MinLength(43, { message: 'must have at least 43 characters' })
  @IsString({ message: 'must be a string' })
  codeVerifier!: string;

  @IsString({ message: 'must be a string' })
  browserToken?: string;
}

export class IdentityProof {
  @IsDefined({ message: 'is required' })
  @IsString({ message: 'must be a string' })
  code!: string;

  @IsDefined({ message: 'is required' })
  @MaxLength(128, { message: 'must have at most 128 characters' })
  @MinLength(43, { message: 'must have at least 43 characters' })
  @IsString({ message: 'must be a string' })
  codeVerifier!: string;

  @IsOptional()
  @MaxLength(256, { message: 'must have at most 256 characters' })
  @IsString({ message: 'must be a string' })
  currentPassword?: string | null;
}

export class NewUser {
  static readonly readOnly = [
    'createdAt',
    'uuid',
    'updatedAt',
    'formerLogins',
    'hasPassword',
    'identities',
    'factors',
    'grants',
    'sessions',
    'knownAddresses',
    'wrongGuesses',
    'throttledUntil',
    'extension',
    'disabledReason',
    'disabledUntil',
    'lastSignInAt',
    'blockers',
    'mail',
  ];

  @IsDefined({ message: 'is required' })
  @MinLength(1, { message: 'must not be empty' })
  @IsString({ message: 'must be a string' })
  login!: string;

  @MaxLength(256, { message: 'must have at most 256 characters' })
  @MinLength(8, { message: 'must have at least 8 characters' })
  @IsString({ message: 'must be a string' })
  password?: string;

  @IsString({ message: 'must be a string' })
  passwordHash?: string;

  @IsOptional()
  @IsString({ message: 'must be a string' })
  email?: string | null;

  @IsBoolean({ message: 'must be true or false' })
  emailVerified?: boolean;

  @IsInstance(JsonText, { message: 'must be a JSON object' })
  profile?: JsonText;

  @IsString({ each: true, message: 'must be a list of strings' })
  @IsArray({ message: 'must be a list of strings' })
  roles?: string[];

  @IsInstance(JsonText, { message: 'must be a JSON object' })
  metadata?: JsonText;

  @IsBoolean({ message: 'must be true or false' })
  invite?: boolean;

  @IsOptional()
  @IsString({ message: 'must be a string' })
  language?: string | null;

  @IsBoolean({ message: 'must be true or false' })
  disabled?: boolean;

  @IsOptional()
  @IsString({ message: 'must be a string' })
  expiresAt?: string | null;
}

export class UserEdit {
  static readonly readOnly = [
    'createdAt',
    'updatedAt',
    'formerLogins',
    'hasPassword',
    'identities',
    'factors',
    'grants',
    'sessions',
    'knownAddresses',
    'wrongGuesses',
    'throttledUntil',
    'extension',
    'disabledReason',
    'disabledUntil',
    'lastSignInAt',
    'blockers',
    'mail',
  ];

  @MinLength(1, { message: 'must not be empty' })
  @IsString({ message: 'must be a string' })
  login?: string;

  @IsOptional()
  @IsString({ message: 'must be a string' })
  email?: string | null;

  @IsBoolean({ message: 'must be true or false' })
  emailVerified?: boolean;

  @IsOptional()
  @IsInstance(JsonText, { message: 'must be a JSON object' })
  profile?: JsonText | null;

  @IsOptional()
  @IsString({ each: true, message: 'must be a list of strings' })
  @IsArray({ message: 'must be a list of strings' })
  roles?: string[] | null;

  @IsOptional()
  @IsInstance(JsonText, { message: 'must be a JSON object' })
  metadata?: JsonText | null;

  @IsOptional()
  @IsString({ message: 'must be a string' })
  expiresAt?: string | null;

  @IsString({ message: 'must be a string' })
  uuid?: string;

  @IsBoolean({ message: 'must be true or false' })
  disabled?: boolean;

  @IsOptional()
  @IsString({ message: 'must be a string' })
  language?: string | null;
}

export class ProviderAccount {
  @IsDefined({ message: 'is required' })
  @MaxLength(255, { message: 'must have at most 255 characters' })
  @MinLength(1, { message: 'must not be empty' })
  @IsString({ message: 'must be a string' })
  subject!: string;
}

export class Ban {
  @IsOptional()
  @MaxLength(500, { message: 'must have at most 500 characters' })
  @IsString({ message: 'must be a string' })
  reason?: string | null;

  @IsOptional()
  @IsString({ message: 'must be a string' })
  until?: string | null;
}

export class Unlocking {
  @IsDefined({ message: 'is required' })
  @IsString({ message: 'must be a string' })
  address!: string;
}

export class NewClient {
  static readonly readOnly = ['clientId', 'clientSecret', 'createdAt', 'updatedAt'];

  @IsDefined({ message: 'is required' })
  @IsString({ message: 'must be a string' })
  name!: string;

  @IsOptional()
  @IsString({ each: true, message: 'must be a list of strings' })
  @IsArray({ message: 'must be a list of strings' })
  redirectUris?: string[] | null;

  @IsOptional()
  @IsString({ each: true, message: 'must be a list of strings' })
  @IsArray({ message: 'must be a list of strings' })
  postLogoutRedirectUris?: string[] | null;

  @IsString({ each: true, message: 'must be a list of strings' })
  @IsArray({ message: 'must be a list of strings' })
  grantTypes?: string[];

  @IsBoolean({ message: 'must be true or false' })
  public?: boolean;

  @IsString({ each: true, message: 'must be a list of strings' })
  @IsArray({ message: 'must be a list of strings' })
  scopes?: string[];

  @IsOptional()
  @IsString({ each: true, message: 'must be a list of strings' })
  @IsArray({ message: 'must be a list of strings' })
  apis?: string[] | null;

  @IsBoolean({ message: 'must be true or false' })
  unverifiedEmail?: boolean;

  @IsOptional()
  @IsString({ message: 'must be a string' })
  requiredRole?: string | null;

  @IsBoolean({ message: 'must be true or false' })
  skipConsent?: boolean;

  @IsBoolean({ message: 'must be true or false' })
  requirePkce?: boolean;
}

export class ClientPatch {
  static readonly readOnly = ['clientId', 'createdAt', 'updatedAt'];

  @IsString({ message: 'must be a string' })
  name?: string;

  @IsOptional()
  @IsString({ each: true, message: 'must be a list of strings' })
  @IsArray({ message: 'must be a list of strings' })
  redirectUris?: string[] | null;

  @IsOptional()
  @IsString({ each: true, message: 'must be a list of strings' })
  @IsArray({ message: 'must be a list of strings' })
  postLogoutRedirectUris?: string[] | null;

  @IsString({ each: true, message: 'must be a list of strings' })
  @IsArray({ message: 'must be a list of strings' })
  grantTypes?: string[];

  @IsBoolean({ message: 'must be true or false' })
  public?: boolean;

  @IsString({ each: true, message: 'must be a list of strings' })
  @IsArray({ message: 'must be a list of strings' })
  scopes?: string[];

  @IsOptional()
  @IsString({ each: true, message: 'must be a list of strings' })
  @IsArray({ message: 'must be a list of strings' })
  apis?: string[] | null;

  @IsBoolean({ message: 'must be true or false' })
  unverifiedEmail?: boolean;

  @IsOptional()
  @IsString({ message: 'must be a string' })
  requiredRole?: string | null;

  @IsBoolean({ message: 'must be true or false' })
  skipConsent?: boolean;

  @IsBoolean({ message: 'must be true or false' })
  requirePkce?: boolean;

  @IsString({ message: 'must be a string' })
  clientSecret?: string;
}

export class Lookup {
  @IsString({ each: true, message: 'must be a list of strings' })
  @IsArray({ message: 'must be a list of strings' })
  logins?: string[];

  @IsString({ each: true, message: 'must be a list of strings' })
  @IsArray({ message: 'must be a list of strings' })
  uuids?: string[];
}

export class ListUsersParameters {
  @Max(1000, { message: 'must be a whole number from 1 to 1000' })
  @Min(1, { message: 'must be a whole number from 1 to 1000' })
  @IsInt({ message: 'must be a whole number from 1 to 1000' })
  limit?: number;

  @IsString({ message: 'must be a string' })
  cursor?: string;

  @MaxLength(254, { message: 'must have at most 254 characters' })
  @IsString({ message: 'must be a string' })
  q?: string;

  @MaxLength(254, { message: 'must have at most 254 characters' })
  @IsString({ message: 'must be a string' })
  prefix?: string;

  @IsString({ message: 'must be a string' })
  email?: string;

  @IsString({ message: 'must be a string' })
  uuid?: string;

  @IsString({ message: 'must be a string' })
  role?: string;

  @IsBoolean({ message: 'must be true or false' })
  disabled?: boolean;

  @IsString({ message: 'must be a string' })
  createdAfter?: string;

  @IsString({ message: 'must be a string' })
  createdBefore?: string;

  @IsString({ message: 'must be a string' })
  signedInAfter?: string;

  @IsString({ message: 'must be a string' })
  signedInBefore?: string;

  @IsBoolean({ message: 'must be true or false' })
  total?: boolean;
}

export class ListEventsParameters {
  @Max(1000, { message: 'must be a whole number from 1 to 1000' })
  @Min(1, { message: 'must be a whole number from 1 to 1000' })
  @IsInt({ message: 'must be a whole number from 1 to 1000' })
  limit?: number;

  @IsString({ message: 'must be a string' })
  cursor?: string;

  @IsString({ message: 'must be a string' })
  user?: string;

  @MaxLength(254, { message: 'must have at most 254 characters' })
  @IsString({ message: 'must be a string' })
  actor?: string;

  @IsString({ message: 'must be a string' })
  type?: string;

  @IsString({ message: 'must be a string' })
  after?: string;

  @IsString({ message: 'must be a string' })
  before?: string;
}

export class ListOwnEventsParameters {
  @Max(1000, { message: 'must be a whole number from 1 to 1000' })
  @Min(1, { message: 'must be a whole number from 1 to 1000' })
  @IsInt({ message: 'must be a whole number from 1 to 1000' })
  limit?: number;

  @IsString({ message: 'must be a string' })
  cursor?: string;

  @IsString({ message: 'must be a string' })
  type?: string;

  @IsString({ message: 'must be a string' })
  after?: string;

  @IsString({ message: 'must be a string' })
  before?: string;
}
