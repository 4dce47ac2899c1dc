// Generated from openapi.yaml by `make generate`. Do not edit.

import {
  IsArray,
  IsBoolean,
  IsDefined,
  IsInstance,
  IsInt,
  IsString,
  Max,
  MaxLength,
  Min,
  MinLength,
  ValidateIf,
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

  @ValidateIf((_, value) => value !== undefined && value !== null)
  @IsString({ message: 'must be a string' })
  email?: string | null;

  @ValidateIf((_, value) => value !== undefined)
  @IsInstance(JsonText, { message: 'must be a JSON object' })
  profile?: JsonText;
}

export class Credentials {
  @ValidateIf((_, value) => value !== undefined)
  @MinLength(1, { message: 'must not be empty' })
  @IsString({ message: 'must be a string' })
  login?: string;

  @ValidateIf((_, value) => value !== undefined)
  @IsString({ message: 'must be a string' })
  email?: string;

  @IsDefined({ message: 'is required' })
  @MaxLength(256, { message: 'must have at most 256 characters' })
  @IsString({ message: 'must be a string' })
  password!: string;

  @ValidateIf((_, value) => value !== undefined)
  @IsString({ message: 'must be a string' })
  browserToken?: string;
}

export class PasswordChange {
  @IsDefined({ message: 'is required' })
  @MaxLength(256, { message: 'must have at most 256 characters' })
  @MinLength(8, { message: 'must have at least 8 characters' })
  @IsString({ message: 'must be a string' })
  password!: string;

  @ValidateIf((_, value) => value !== undefined && value !== null)
  @MaxLength(256, { message: 'must have at most 256 characters' })
  @IsString({ message: 'must be a string' })
  currentPassword?: string | null;
}

export class UserPatch {
  @ValidateIf((_, value) => value !== undefined && value !== null)
  @IsInstance(JsonText, { message: 'must be a JSON object' })
  profile?: JsonText | null;

  @ValidateIf((_, value) => value !== undefined && value !== null)
  @IsString({ message: 'must be a string' })
  email?: string | null;

  @ValidateIf((_, value) => value !== undefined)
  @MinLength(1, { message: 'must not be empty' })
  @IsString({ message: 'must be a string' })
  login?: string;

  @ValidateIf((_, value) => value !== undefined && value !== null)
  @MaxLength(256, { message: 'must have at most 256 characters' })
  @IsString({ message: 'must be a string' })
  currentPassword?: string | null;
}

export class Deletion {
  @ValidateIf((_, value) => value !== undefined && value !== null)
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

  @ValidateIf((_, value) => value !== undefined)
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

  @ValidateIf((_, value) => value !== undefined)
  @IsString({ message: 'must be a string' })
  rawId?: string;

  @ValidateIf((_, value) => value !== undefined)
  @IsString({ message: 'must be a string' })
  type?: string;

  @ValidateIf((_, value) => value !== undefined && value !== null)
  @IsString({ message: 'must be a string' })
  authenticatorAttachment?: string | null;

  @ValidateIf((_, value) => value !== undefined && value !== null)
  @IsInstance(JsonText, { message: 'must be a JSON object' })
  clientExtensionResults?: JsonText | null;

  @IsDefined({ message: 'is required' })
  @IsInstance(JsonText, { message: 'must be a JSON object' })
  response!: JsonText;

  @ValidateIf((_, value) => value !== undefined)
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

  @ValidateIf((_, value) => value !== undefined)
  @IsString({ message: 'must be a string' })
  rawId?: string;

  @ValidateIf((_, value) => value !== undefined)
  @IsString({ message: 'must be a string' })
  type?: string;

  @ValidateIf((_, value) => value !== undefined && value !== null)
  @IsString({ message: 'must be a string' })
  authenticatorAttachment?: string | null;

  @ValidateIf((_, value) => value !== undefined && value !== null)
  @IsInstance(JsonText, { message: 'must be a JSON object' })
  clientExtensionResults?: JsonText | null;

  @IsDefined({ message: 'is required' })
  @IsInstance(JsonText, { message: 'must be a JSON object' })
  response!: JsonText;

  @ValidateIf((_, value) => value !== undefined)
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

  @ValidateIf((_, value) => value !== undefined)
  @IsString({ message: 'must be a string' })
  browserToken?: string;
}

export class EmailVerification {
  @IsDefined({ message: 'is required' })
  @IsString({ message: 'must be a string' })
  token!: string;
}

export class ResetRequest {
  @ValidateIf((_, value) => value !== undefined && value !== null)
  @IsString({ message: 'must be a string' })
  login?: string | null;

  @ValidateIf((_, value) => value !== undefined && value !== null)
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

  @ValidateIf((_, value) => value !== undefined)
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

  @ValidateIf((_, value) => value !== undefined && value !== null)
  @MaxLength(256, { message: 'must have at most 256 characters' })
  @IsString({ message: 'must be a string' })
  currentPassword?: string | null;
}

export class NewUser {
  @IsDefined({ message: 'is required' })
  @MinLength(1, { message: 'must not be empty' })
  @IsString({ message: 'must be a string' })
  login!: string;

  @ValidateIf((_, value) => value !== undefined)
  @MaxLength(256, { message: 'must have at most 256 characters' })
  @MinLength(8, { message: 'must have at least 8 characters' })
  @IsString({ message: 'must be a string' })
  password?: string;

  @ValidateIf((_, value) => value !== undefined)
  @IsString({ message: 'must be a string' })
  passwordHash?: string;

  @ValidateIf((_, value) => value !== undefined && value !== null)
  @IsString({ message: 'must be a string' })
  email?: string | null;

  @ValidateIf((_, value) => value !== undefined)
  @IsBoolean({ message: 'must be true or false' })
  emailVerified?: boolean;

  @ValidateIf((_, value) => value !== undefined)
  @IsInstance(JsonText, { message: 'must be a JSON object' })
  profile?: JsonText;

  @ValidateIf((_, value) => value !== undefined)
  @IsString({ each: true, message: 'must be a list of strings' })
  @IsArray({ message: 'must be a list of strings' })
  roles?: string[];

  @ValidateIf((_, value) => value !== undefined)
  @IsInstance(JsonText, { message: 'must be a JSON object' })
  metadata?: JsonText;

  @ValidateIf((_, value) => value !== undefined)
  @IsBoolean({ message: 'must be true or false' })
  invite?: boolean;

  @ValidateIf((_, value) => value !== undefined)
  @IsString({ message: 'must be a string' })
  language?: string;
}

export class UserEdit {
  @ValidateIf((_, value) => value !== undefined)
  @MinLength(1, { message: 'must not be empty' })
  @IsString({ message: 'must be a string' })
  login?: string;

  @ValidateIf((_, value) => value !== undefined && value !== null)
  @IsString({ message: 'must be a string' })
  email?: string | null;

  @ValidateIf((_, value) => value !== undefined)
  @IsBoolean({ message: 'must be true or false' })
  emailVerified?: boolean;

  @ValidateIf((_, value) => value !== undefined && value !== null)
  @IsInstance(JsonText, { message: 'must be a JSON object' })
  profile?: JsonText | null;

  @ValidateIf((_, value) => value !== undefined && value !== null)
  @IsString({ each: true, message: 'must be a list of strings' })
  @IsArray({ message: 'must be a list of strings' })
  roles?: string[] | null;

  @ValidateIf((_, value) => value !== undefined && value !== null)
  @IsInstance(JsonText, { message: 'must be a JSON object' })
  metadata?: JsonText | null;
}

export class NewClient {
  @IsDefined({ message: 'is required' })
  @IsString({ message: 'must be a string' })
  name!: string;

  @ValidateIf((_, value) => value !== undefined && value !== null)
  @IsString({ each: true, message: 'must be a list of strings' })
  @IsArray({ message: 'must be a list of strings' })
  redirectUris?: string[] | null;

  @ValidateIf((_, value) => value !== undefined && value !== null)
  @IsString({ each: true, message: 'must be a list of strings' })
  @IsArray({ message: 'must be a list of strings' })
  postLogoutRedirectUris?: string[] | null;

  @ValidateIf((_, value) => value !== undefined)
  @IsString({ each: true, message: 'must be a list of strings' })
  @IsArray({ message: 'must be a list of strings' })
  grantTypes?: string[];

  @ValidateIf((_, value) => value !== undefined)
  @IsBoolean({ message: 'must be true or false' })
  public?: boolean;

  @ValidateIf((_, value) => value !== undefined)
  @IsString({ each: true, message: 'must be a list of strings' })
  @IsArray({ message: 'must be a list of strings' })
  scopes?: string[];

  @ValidateIf((_, value) => value !== undefined && value !== null)
  @IsString({ each: true, message: 'must be a list of strings' })
  @IsArray({ message: 'must be a list of strings' })
  apis?: string[] | null;

  @ValidateIf((_, value) => value !== undefined)
  @IsBoolean({ message: 'must be true or false' })
  unverifiedEmail?: boolean;

  @ValidateIf((_, value) => value !== undefined && value !== null)
  @IsString({ message: 'must be a string' })
  requiredRole?: string | null;

  @ValidateIf((_, value) => value !== undefined)
  @IsBoolean({ message: 'must be true or false' })
  skipConsent?: boolean;

  @ValidateIf((_, value) => value !== undefined)
  @IsBoolean({ message: 'must be true or false' })
  requirePkce?: boolean;
}

export class ClientPatch {
  @ValidateIf((_, value) => value !== undefined)
  @IsString({ message: 'must be a string' })
  name?: string;

  @ValidateIf((_, value) => value !== undefined && value !== null)
  @IsString({ each: true, message: 'must be a list of strings' })
  @IsArray({ message: 'must be a list of strings' })
  redirectUris?: string[] | null;

  @ValidateIf((_, value) => value !== undefined && value !== null)
  @IsString({ each: true, message: 'must be a list of strings' })
  @IsArray({ message: 'must be a list of strings' })
  postLogoutRedirectUris?: string[] | null;

  @ValidateIf((_, value) => value !== undefined)
  @IsString({ each: true, message: 'must be a list of strings' })
  @IsArray({ message: 'must be a list of strings' })
  grantTypes?: string[];

  @ValidateIf((_, value) => value !== undefined)
  @IsBoolean({ message: 'must be true or false' })
  public?: boolean;

  @ValidateIf((_, value) => value !== undefined)
  @IsString({ each: true, message: 'must be a list of strings' })
  @IsArray({ message: 'must be a list of strings' })
  scopes?: string[];

  @ValidateIf((_, value) => value !== undefined && value !== null)
  @IsString({ each: true, message: 'must be a list of strings' })
  @IsArray({ message: 'must be a list of strings' })
  apis?: string[] | null;

  @ValidateIf((_, value) => value !== undefined)
  @IsBoolean({ message: 'must be true or false' })
  unverifiedEmail?: boolean;

  @ValidateIf((_, value) => value !== undefined && value !== null)
  @IsString({ message: 'must be a string' })
  requiredRole?: string | null;

  @ValidateIf((_, value) => value !== undefined)
  @IsBoolean({ message: 'must be true or false' })
  skipConsent?: boolean;

  @ValidateIf((_, value) => value !== undefined)
  @IsBoolean({ message: 'must be true or false' })
  requirePkce?: boolean;
}

export class Lookup {
  @ValidateIf((_, value) => value !== undefined)
  @IsString({ each: true, message: 'must be a list of strings' })
  @IsArray({ message: 'must be a list of strings' })
  logins?: string[];

  @ValidateIf((_, value) => value !== undefined)
  @IsString({ each: true, message: 'must be a list of strings' })
  @IsArray({ message: 'must be a list of strings' })
  uuids?: string[];
}

export class GetUserParameters {
  @IsDefined({ message: 'is required' })
  @IsString({ message: 'must be a string' })
  login!: string;
}

export class ChangePasswordParameters {
  @IsDefined({ message: 'is required' })
  @IsString({ message: 'must be a string' })
  login!: string;

  @ValidateIf((_, value) => value !== undefined)
  @IsString({ message: 'must be a string' })
  ifMatch?: string;
}

export class PatchUserParameters {
  @IsDefined({ message: 'is required' })
  @IsString({ message: 'must be a string' })
  login!: string;

  @ValidateIf((_, value) => value !== undefined)
  @IsString({ message: 'must be a string' })
  ifMatch?: string;
}

export class DeleteUserParameters {
  @IsDefined({ message: 'is required' })
  @IsString({ message: 'must be a string' })
  login!: string;

  @ValidateIf((_, value) => value !== undefined)
  @IsString({ message: 'must be a string' })
  ifMatch?: string;
}

export class GetSessionParameters {
  @ValidateIf((_, value) => value !== undefined)
  @IsString({ message: 'must be a string' })
  role?: string;
}

export class EndSessionParameters {
  @IsDefined({ message: 'is required' })
  @IsString({ message: 'must be a string' })
  id!: string;
}

export class ForgetBrowserParameters {
  @IsDefined({ message: 'is required' })
  @IsString({ message: 'must be a string' })
  id!: string;
}

export class RenamePasskeyParameters {
  @IsDefined({ message: 'is required' })
  @IsString({ message: 'must be a string' })
  id!: string;
}

export class RemovePasskeyParameters {
  @IsDefined({ message: 'is required' })
  @IsString({ message: 'must be a string' })
  id!: string;
}

export class StartOauthParameters {
  @IsDefined({ message: 'is required' })
  @IsString({ message: 'must be a string' })
  provider!: string;

  @ValidateIf((_, value) => value !== undefined)
  @IsString({ message: 'must be a string' })
  return_to?: string;

  @ValidateIf((_, value) => value !== undefined)
  @IsString({ message: 'must be a string' })
  code_challenge?: string;
}

export class FinishOauthParameters {
  @IsDefined({ message: 'is required' })
  @IsString({ message: 'must be a string' })
  provider!: string;

  @ValidateIf((_, value) => value !== undefined)
  @IsString({ message: 'must be a string' })
  state?: string;

  @ValidateIf((_, value) => value !== undefined)
  @IsString({ message: 'must be a string' })
  code?: string;

  @ValidateIf((_, value) => value !== undefined)
  @IsString({ message: 'must be a string' })
  error?: string;
}

export class RelayOauthParameters {
  @IsDefined({ message: 'is required' })
  @IsString({ message: 'must be a string' })
  provider!: string;
}

export class UnlinkIdentityParameters {
  @IsDefined({ message: 'is required' })
  @IsString({ message: 'must be a string' })
  provider!: string;
}

export class ListUsersParameters {
  @ValidateIf((_, value) => value !== undefined)
  @Max(1000, { message: 'must be a whole number from 1 to 1000' })
  @Min(1, { message: 'must be a whole number from 1 to 1000' })
  @IsInt({ message: 'must be a whole number from 1 to 1000' })
  limit?: number;

  @ValidateIf((_, value) => value !== undefined)
  @IsString({ message: 'must be a string' })
  cursor?: string;

  @ValidateIf((_, value) => value !== undefined)
  @MaxLength(254, { message: 'must have at most 254 characters' })
  @IsString({ message: 'must be a string' })
  prefix?: string;

  @ValidateIf((_, value) => value !== undefined)
  @IsString({ message: 'must be a string' })
  email?: string;

  @ValidateIf((_, value) => value !== undefined)
  @IsString({ message: 'must be a string' })
  uuid?: string;

  @ValidateIf((_, value) => value !== undefined)
  @IsString({ message: 'must be a string' })
  role?: string;

  @ValidateIf((_, value) => value !== undefined)
  @IsBoolean({ message: 'must be true or false' })
  disabled?: boolean;
}

export class InspectUserParameters {
  @IsDefined({ message: 'is required' })
  @IsString({ message: 'must be a string' })
  login!: string;
}

export class EditUserParameters {
  @IsDefined({ message: 'is required' })
  @IsString({ message: 'must be a string' })
  login!: string;

  @ValidateIf((_, value) => value !== undefined)
  @IsString({ message: 'must be a string' })
  ifMatch?: string;
}

export class InviteUserParameters {
  @IsDefined({ message: 'is required' })
  @IsString({ message: 'must be a string' })
  login!: string;
}

export class UnlinkUserIdentityParameters {
  @IsDefined({ message: 'is required' })
  @IsString({ message: 'must be a string' })
  login!: string;

  @IsDefined({ message: 'is required' })
  @IsString({ message: 'must be a string' })
  provider!: string;
}

export class RemoveUserFactorsParameters {
  @IsDefined({ message: 'is required' })
  @IsString({ message: 'must be a string' })
  login!: string;
}

export class DisableUserParameters {
  @IsDefined({ message: 'is required' })
  @IsString({ message: 'must be a string' })
  login!: string;
}

export class EnableUserParameters {
  @IsDefined({ message: 'is required' })
  @IsString({ message: 'must be a string' })
  login!: string;
}

export class UnlockUserParameters {
  @IsDefined({ message: 'is required' })
  @IsString({ message: 'must be a string' })
  login!: string;
}

export class EndUserSessionsParameters {
  @IsDefined({ message: 'is required' })
  @IsString({ message: 'must be a string' })
  login!: string;
}

export class MakeResetLinkParameters {
  @IsDefined({ message: 'is required' })
  @IsString({ message: 'must be a string' })
  login!: string;
}

export class WithdrawGrantParameters {
  @IsDefined({ message: 'is required' })
  @IsString({ message: 'must be a string' })
  clientId!: string;
}

export class GetClientParameters {
  @IsDefined({ message: 'is required' })
  @IsString({ message: 'must be a string' })
  clientId!: string;
}

export class EditClientParameters {
  @IsDefined({ message: 'is required' })
  @IsString({ message: 'must be a string' })
  clientId!: string;
}

export class DeleteClientParameters {
  @IsDefined({ message: 'is required' })
  @IsString({ message: 'must be a string' })
  clientId!: string;
}

export class RenewClientSecretParameters {
  @IsDefined({ message: 'is required' })
  @IsString({ message: 'must be a string' })
  clientId!: string;
}

export class RemoveWebhookParameters {
  @IsDefined({ message: 'is required' })
  @IsString({ message: 'must be a string' })
  name!: string;
}

export class RetryWebhookParameters {
  @IsDefined({ message: 'is required' })
  @IsString({ message: 'must be a string' })
  name!: string;

  @ValidateIf((_, value) => value !== undefined)
  @IsString({ message: 'must be a string' })
  id?: string;
}

export class ResumeWebhookParameters {
  @IsDefined({ message: 'is required' })
  @IsString({ message: 'must be a string' })
  name!: string;
}
