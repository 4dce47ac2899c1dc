// A user's password or address in a backup may be a thief's, if the log shows that it was changed since. The log has no
// values to put in their place, so what is in doubt does not come back working.

import type { RestoredUser } from '../transfer.repository.js';
import type { Fate } from './later-changes.js';

/** @param backedUpAt A change from before it is in the backup. */
export function withoutDoubtful(
  user: RestoredUser,
  { otherChanges = [] }: Fate,
  backedUpAt: string,
): { user: RestoredUser; warnings: string[] } {
  const changes = otherChanges.filter(({ time }) => time >= backedUpAt);
  const wasUndone = changes.some(({ description }) => description.startsWith('Undo a change'));
  const losesPassword =
    Boolean(user.password_hash) && (wasUndone || changes.some(({ type }) => type === 'password_change'));
  const warnings = [
    changes.length > 0 && 'These changes since the backup are not repeated:',
    ...changes.map(({ time, description }) => `  ${time} ${description}`),
    losesPassword &&
      'So the account has no password now. The user can ask for a reset, or you can make a reset link.',
    wasUndone &&
      "It is disabled, as its address and factors may be a thief's. Put them right, and enable it.",
  ].filter((line) => typeof line === 'string');
  const ban = wasUndone && { disabled: true, disabled_until: null, disabled_by_expiry: null };
  return { user: { ...user, ...(losesPassword && { password_hash: null }), ...ban }, warnings };
}
