import type { ListedUser, User, WebhookUser } from '../../api/generated/replies.js';
import { JsonText } from '../../platform/common/json-text.js';
import { dateOrNull } from '../../platform/common/times.js';
import type { UserRecord } from './user-record.js';

const NO_ROLES: string[] = [];
const NO_METADATA = new JsonText('{}');

export interface TaggedUser {
  body: User;
  etag: string;
}

export function tagged(record: UserRecord): TaggedUser {
  return { body: userReply(record), etag: `"${record.revision}"` };
}

export function webhookUser(record: UserRecord): WebhookUser {
  return Object.assign(userReply(record), { disabled: record.disabled === true });
}

/** With what only staff see. */
export function listedUser(record: UserRecord): ListedUser {
  return Object.assign(webhookUser(record), {
    disabledReason: record.disabled_reason ?? null,
    disabledUntil: dateOrNull(record.disabled_until),
    expiresAt: dateOrNull(record.expires_at),
    lastSignInAt: dateOrNull(record.signed_in_at),
  });
}

export function userReply(record: UserRecord): User {
  return {
    uuid: record.uuid,
    login: record.login,
    email: record.email ?? null,
    emailVerified: record.email_verified,
    profile: new JsonText(record.profile),
    roles: record.roles ?? NO_ROLES,
    metadata: record.metadata ? new JsonText(record.metadata) : NO_METADATA,
    createdAt: new Date(record.created_at),
    updatedAt: new Date(record.updated_at),
  };
}
