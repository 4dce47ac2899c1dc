import type { User } from '../api/generated/replies.js';
import { JsonText } from '../common/json-text.js';
import type { UserRecord } from './records.js';

export function userReply(record: UserRecord): User {
  return {
    uuid: record.uuid,
    login: record.login,
    email: record.email ?? null,
    emailVerified: record.email_verified,
    profile: new JsonText(record.profile),
    createdAt: new Date(record.created_at),
    updatedAt: new Date(record.updated_at),
  };
}
