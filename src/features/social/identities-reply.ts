import type { IdentityList } from '../../api/generated/replies.js';
import type { LinkedIdentities } from './social.repository.js';

export function identitiesReply({ items, has_password }: LinkedIdentities): IdentityList {
  return {
    items: items.map(({ provider, label, created_at }) => ({
      provider,
      label: label ?? null,
      createdAt: new Date(created_at),
    })),
    hasPassword: has_password,
  };
}
