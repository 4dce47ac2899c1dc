import type { Session } from '../../api/generated/replies.js';
import type { SessionRecord } from '../users/session-record.js';

export function sessionReply(record: SessionRecord, currentId?: string): Session {
  return {
    id: record.id,
    current: record.id === currentId,
    createdAt: new Date(record.created_at),
    expiresAt: new Date(record.expires_at),
    address: record.address ?? null,
    userAgent: record.user_agent ?? null,
    methods: record.methods?.split(' ') ?? [],
  };
}
