import { randomUUID } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import type { NewUser } from '../../api/generated/requests.js';
import { Clock } from '../../platform/common/clock.js';
import { messageOf } from '../../platform/common/failures.js';
import { invalidField, Problem } from '../../platform/common/problem.js';
import { parseTime } from '../../platform/common/times.js';
import { Config } from '../../platform/config/config.js';
import type { Actor } from '../../platform/events/catalogue.js';
import { Events } from '../../platform/events/events.js';
import { Languages } from '../../platform/languages/languages.js';
import { parseHash, plainPasswordIn } from '../../platform/passwords/hash-formats.js';
import { PasswordHasher } from '../../platform/passwords/password-hasher.js';
import { checkNewPassword } from '../../platform/passwords/password-policy.js';
import { TaskWorker } from '../../platform/tasks/task-worker.js';
import { parseEmail } from '../users/email.js';
import { parseNewLogin } from '../users/login.js';
import { ProfileSchema } from '../users/profile-schema.js';
import { checkProfile } from '../users/profile.js';
import { checkNewRoles, parseRoles } from '../users/roles.js';
import { StaffGuard } from '../users/staff-guard.js';
import type { UserRecord } from '../users/user-record.js';
import { UsersRepository } from '../users/users.repository.js';
import { UsersService } from '../users/users.service.js';

/** Adds a user on an operator's word, whoever else may register. */
@Injectable()
export class UserCreator {
  constructor(
    private readonly repository: UsersRepository,
    private readonly users: UsersService,
    private readonly guard: StaffGuard,
    private readonly schema: ProfileSchema,
    private readonly hasher: PasswordHasher,
    private readonly languages: Languages,
    private readonly worker: TaskWorker,
    private readonly events: Events,
    private readonly clock: Clock,
    private readonly config: Config,
  ) {}

  async create(form: NewUser, actor: Actor): Promise<UserRecord> {
    const { text: login, key } = parseNewLogin(form.login);
    const email = typeof form.email === 'string' ? parseEmail(form.email) : undefined;
    if (email === undefined && (form.invite === true || form.emailVerified === true))
      throw invalidField('email', `is required with ${form.invite ? 'invite' : 'emailVerified'}`);
    if (form.disabled && form.invite) throw invalidField('disabled', 'and invite exclude each other');
    if (form.profile) checkProfile(form.profile);
    const profile = this.schema.withDefaults(form.profile?.text);
    if (form.invite) this.schema.checkGivenParts(profile);
    else this.schema.check(profile);
    if (form.metadata) checkProfile(form.metadata, 'metadata');
    const roles = parseRoles(form.roles ?? []);
    this.guard.check(actor, { login }, roles);
    checkNewRoles(roles);
    const user = {
      key,
      login,
      email,
      uuid: randomUUID(),
      profile,
      metadata: form.metadata?.text,
      roles: roles.length > 0 ? roles : undefined,
      language: this.languageOf(form),
      password_hash: await this.passwordHashOf(form),
      invites: form.invite,
      disabled: form.disabled || undefined,
      expires_at: typeof form.expiresAt === 'string' ? parseTime(form.expiresAt, 'expiresAt') : undefined,
      now: this.clock.now(),
    };
    if (form.invite && email !== undefined) await this.repository.refuseAddressOfAnother(email, key);
    await (form.emailVerified && email !== undefined
      ? this.repository.createVerified({ ...user, email }, actor)
      : this.repository.create(user, actor));
    this.events.emit('user.created', actor, { login, uuid: user.uuid });
    if (roles.length > 0) this.events.emit('roles.changed', actor, { login, roles });
    if (form.invite) this.events.emit('user.invited', actor, { login });
    if (form.disabled) this.events.emit('user.disabled', actor, { login, uuid: user.uuid });
    if (email !== undefined) this.worker.wake();
    return this.users.get(login).catch((cause: unknown) => {
      // Any other 503 would say that nothing has changed.
      throw new Problem('outcome_unknown', 'The user was created, but cannot be read now', { cause });
    });
  }

  private languageOf({ language: tag }: NewUser): string | undefined {
    if (typeof tag !== 'string') return undefined;
    const language = this.languages.match(tag);
    if (language === undefined)
      throw invalidField('language', `must be one of ${this.languages.offered.join(', ')}`);
    return language;
  }

  private async passwordHashOf({
    login,
    password,
    passwordHash,
    invite,
  }: NewUser): Promise<string | undefined> {
    if ([password !== undefined, passwordHash !== undefined, invite].filter(Boolean).length > 1)
      throw invalidField('password', 'and passwordHash and invite exclude each other');
    const marked = plainPasswordIn(passwordHash ?? '');
    if (marked) return this.hasher.hash(marked);
    if (passwordHash !== undefined) this.checkHash(passwordHash);
    if (password === undefined) return passwordHash;
    await checkNewPassword(password, login, this.config);
    return this.hasher.hash(password);
  }

  private checkHash(text: string): void {
    try {
      const { excess } = parseHash(text);
      if (excess && !this.hasher.isCurrent(text)) throw new Error(`is too costly to check: it ${excess}`);
    } catch (error) {
      throw invalidField('passwordHash', messageOf(error));
    }
  }
}
