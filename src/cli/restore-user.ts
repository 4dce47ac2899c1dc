import type { Login } from '../features/users/login.js';
import type { BackupDecoder } from '../operations/transfer/backup-format.js';
import { hasInvitationToRole, withoutAccess } from '../operations/transfer/restore/access.js';
import { type Fate, fateIn, withStandingRepeated } from '../operations/transfer/restore/later-changes.js';
import { describeLosses } from '../operations/transfer/restore/names.js';
import { findInBackup, OneUserRestore, type Restored } from '../operations/transfer/restore/one-user.js';
import type { DumpedUser } from '../operations/transfer/transfer.repository.js';
import { CommandError } from '../platform/common/failures.js';
import { printable } from '../platform/common/text.js';
import type { Settings } from '../platform/config/settings.js';
import { InstallationRepository } from '../platform/store/installation.repository.js';
import { refuseUnfinishedRestore } from '../platform/store/status.repository.js';
import { audited } from './audited.js';
import { warnOfMissingKeys } from './keys.js';
import { readLaterChanges, type SinceLog } from './restore-log.js';
import { requireStore } from './with-store.js';
import { withoutDoubtful } from '../operations/transfer/restore/doubts.js';

function describe(
  dumped: DumpedUser,
  { user, lost, withheld, warning }: Restored,
  { deletion, ban }: Fate,
): string[] {
  const deleter = deletion?.session_type === 'user' ? 'the user themself' : deletion?.user;
  return [
    `Restored ${JSON.stringify(user.login)}, with the UUID ${user.uuid}`,
    deletion && `The account was deleted at ${deletion.time} by ${deleter || 'an unknown caller'}.`,
    user.disabled &&
      (dumped.disabled === true || ban?.type === 'user_disable') &&
      `It is disabled, as it was ${dumped.disabled ? 'at' : 'after'} the backup.`,
    (user.expires_at ?? Infinity) <= Date.now() &&
      'It has expired, so nobody can sign in to it until you enable it.',
    withheld.length > 0 && `Nothing is mailed to ${withheld.join(' or ')}, which another user has verified.`,
    user.roles?.length && `It has the roles ${user.roles.join(', ')}, as at the backup.`,
    lost.length > 0 && `Warning: it is without ${describeLosses(dumped, lost)}, which another user has now.`,
    warning && `Warning: ${warning}`,
    hasInvitationToRole(dumped, Date.now()) && 'Check the address, and invite the user again.',
    'It is as the backup has it, but for its sessions, links and recovery codes.',
  ].filter((line) => typeof line === 'string');
}

export async function restoreUser(
  decoder: BackupDecoder,
  settings: Settings,
  { user: login, as, sinceLog }: { user: Login; as?: Login; sinceLog?: SinceLog },
): Promise<void> {
  const { name } = decoder;
  const dumped = await findInBackup(decoder, login);
  if (dumped === undefined)
    throw new CommandError(`${name} has no user who had the login ${JSON.stringify(login.text)}`);
  const fate = fateIn(await readLaterChanges(sinceLog, requireStore(settings), decoder.header), dumped);
  const current = withStandingRepeated(dumped, fate);
  const trusted = withoutDoubtful(current, fate, decoder.header.createdAt);
  const planned = withoutAccess(trusted.user, Date.now()).user;

  await audited(settings, 'restore', `the restore of one user from ${name}`, async ({ store }, emit) => {
    await refuseUnfinishedRestore(store);
    const { id } = await new InstallationRepository(store).get();
    if (id !== undefined && id !== (decoder.header.installation ?? id))
      console.error(`Warning: ${name} is a backup of another installation`);
    const outcome = await new OneUserRestore(store, planned, decoder.header, as).run();
    if (outcome.kind === 'present') {
      // An earlier run was cut off before it could say so, and a whole restore would delete the user again.
      if (fate.deletion) emit('user.restored', { login: outcome.login, uuid: dumped.uuid });
      throw new CommandError(
        `That user is in the store, as ${JSON.stringify(outcome.login)}. Nothing was changed.`,
      );
    }
    emit('user.restored', { login: outcome.user.login, uuid: dumped.uuid });
    for (const line of [...describe(dumped, outcome, fate), ...trusted.warnings])
      console.error(printable(line));
    await warnOfMissingKeys(store, settings);
    return '1 user';
  });
}
