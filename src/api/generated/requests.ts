// Generated from openapi.yaml by `make generate`. Do not edit.

import { IsDefined, IsInstance, IsString, MaxLength, MinLength, ValidateIf } from 'class-validator';
import { JsonText } from '../../common/json-text.js';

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
  @IsDefined({ message: 'is required' })
  @MinLength(1, { message: 'must not be empty' })
  @IsString({ message: 'must be a string' })
  login!: string;

  @IsDefined({ message: 'is required' })
  @MaxLength(256, { message: 'must have at most 256 characters' })
  @IsString({ message: 'must be a string' })
  password!: string;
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

export class EndSessionParameters {
  @IsDefined({ message: 'is required' })
  @IsString({ message: 'must be a string' })
  id!: string;
}
