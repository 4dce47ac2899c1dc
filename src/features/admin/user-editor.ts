import { Injectable } from '@nestjs/common';
import type { UserEdit } from '../../api/generated/requests.js';
import { Clock } from '../../platform/common/clock.js';
import type { JsonText } from '../../platform/common/json-text.js';
import { invalidField } from '../../platform/common/problem.js';
import { parseTime } from '../../platform/common/times.js';
import type { Actor } from '../../platform/events/catalogue.js';
import { Events } from '../../platform/events/events.js';
import { TaskWorker } from '../../platform/tasks/task-worker.js';
import { actorOf } from '../users/actors.js';
import { emailClaimOf, parseEmail } from '../users/email.js';
import { parseNewLogin } from '../users/login.js';
import { ProfileSchema } from '../users/profile-schema.js';
import { checkProfile, patchTextOf } from '../users/profile.js';
import type { Target } from '../users/reauthentication.js';
import { checkNewRoles, parseRoles } from '../users/roles.js';
import { StaffGuard } from '../users/staff-guard.js';
import type { UserRecord } from '../users/user-record.js';
import { UserUpdates } from '../users/user-updates.js';
import { type UserChange, UsersRepository } from '../users/users.repository.js';
import { UsersService } from '../users/users.service.js';
import { changesIn } from './sent-back.js';

/** In place of a patch, for a form that shows the object whole. */
interface Replacements {
  profile?: JsonText;
  metadata?: JsonText;
}

function addressChangeOf(
  edit: UserEdit,
  user: UserRecord,
): Pick<UserChange, 'email' | 'email_claim' | 'email_verified'> {
  const email =
    typeof edit.email === 'string' ? parseEmail(edit.email) : edit.email === null ? false : undefined;
  const resulting = email ?? user.email;
  if (edit.emailVerified && !resulting) throw invalidField('email', 'is required with emailVerified');
  return {
    email,
    email_claim: resulting ? emailClaimOf(resulting) : undefined,
    email_verified: edit.emailVerified,
  };
}

function expiryOf({ expiresAt }: UserEdit): UserChange['expires_at'] {
  if (expiresAt === undefined) return undefined;
  return expiresAt === null ? false : parseTime(expiresAt, 'expiresAt');
}

@Injectable()
export class UserEditor {
  constructor(
    private readonly repository: UsersRepository,
    private readonly updates: UserUpdates,
    private readonly users: UsersService,
    private readonly guard: StaffGuard,
    private readonly schema: ProfileSchema,
    private readonly worker: TaskWorker,
    private readonly events: Events,
    private readonly clock: Clock,
  ) {}

  async edit(target: Target, given: UserEdit, { profile, metadata }: Replacements = {}): Promise<UserRecord> {
    if (profile) checkProfile(profile);
    if (profile) this.schema.check(profile.text);
    if (metadata) checkProfile(metadata, 'metadata');
    const before = await this.users.get(target.login);
    const edit = changesIn(given, before);
    const change = {
      login: edit.login === undefined ? undefined : parseNewLogin(edit.login),
      roles: edit.roles === undefined ? undefined : parseRoles(edit.roles ?? []),
      profile: profile?.text,
      profile_patch: patchTextOf(edit.profile, 'profile'),
      metadata: metadata?.text,
      metadata_patch: patchTextOf(edit.metadata, 'metadata'),
      expires_at: expiryOf(edit),
    };
    const actor = actorOf(target);
    this.guard.check(actor, before, change.roles);
    checkNewRoles(change.roles ?? [], before.roles ?? []);
    const vouchesForStored = edit.emailVerified === true && edit.email === undefined;
    const address = addressChangeOf(edit, before);
    const newEmail = address.email !== before.email && address.email;
    const update = {
      ...change,
      ...address,
      is_email_taken: newEmail ? await this.repository.isAddressOfAnother(newEmail, before.key) : undefined,
      expect: {
        uuid: before.uuid,
        revisions: target.revisions,
        email: vouchesForStored ? (before.email ?? undefined) : undefined,
      },
      is_by_operator: true,
      now: this.clock.now(),
    };
    const user = await this.updates.apply(before.key, update, true, actor);
    this.emitEvents(change, edit, [before, user], actor);
    this.worker.wake();
    return user;
  }

  /** By what was asked for, since a difference between the two readings may be somebody else's doing. */
  private emitEvents(
    change: Partial<UserChange>,
    edit: UserEdit,
    [before, after]: [UserRecord, UserRecord],
    actor: Actor,
  ): void {
    const { login } = after;
    if (change.login && login !== before.login)
      this.events.emit('login.changed', actor, { login, former: before.login });
    if (change.roles) this.events.emit('roles.changed', actor, { login, roles: change.roles });
    if (change.profile ?? change.profile_patch) this.events.emit('profile.changed', actor, { login });
    if (change.metadata ?? change.metadata_patch) this.events.emit('metadata.changed', actor, { login });
    if (change.expires_at !== undefined) {
      this.events.emit('expiry.changed', actor, { login, time: after.expires_at ?? undefined });
      if (Boolean(before.disabled) !== Boolean(after.disabled))
        this.events.emit(after.disabled ? 'user.expired' : 'user.enabled', actor, {
          login,
          uuid: after.uuid,
        });
    }
    if (edit.email !== undefined) this.events.emit('email.changed', actor, { login });
    if (edit.emailVerified !== undefined)
      this.events.emit(edit.emailVerified ? 'email.verified' : 'email.unverified', actor, { login });
  }
}
