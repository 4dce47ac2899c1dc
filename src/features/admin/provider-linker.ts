import { Injectable } from '@nestjs/common';
import { claimKeyOf, Claims } from '../../platform/claims/claims.repository.js';
import { Clock } from '../../platform/common/clock.js';
import { invalidField, Problem } from '../../platform/common/problem.js';
import { Config } from '../../platform/config/config.js';
import type { Actor } from '../../platform/events/catalogue.js';
import { Events } from '../../platform/events/events.js';
import { TaskWorker } from '../../platform/tasks/task-worker.js';
import { issuerOf } from '../social/issuer.js';
import { SocialRepository } from '../social/social.repository.js';
import { explainRefusal } from '../users/refusals.js';
import { StaffGuard } from '../users/staff-guard.js';
import type { UserRecord } from '../users/user-record.js';

/** Links and unlinks a user's accounts at providers, on the word of staff. */
@Injectable()
export class ProviderLinker {
  constructor(
    private readonly social: SocialRepository,
    private readonly claims: Claims,
    private readonly guard: StaffGuard,
    private readonly worker: TaskWorker,
    private readonly events: Events,
    private readonly clock: Clock,
    private readonly config: Config,
  ) {}

  /** The same link again changes nothing. */
  async link(user: UserRecord, provider: string, subject: string, actor: Actor): Promise<void> {
    const { key, uuid, login } = user;
    this.guard.check(actor, user);
    if (subject !== subject.trim()) throw invalidField('subject', 'must have no white space around it');
    const claim = claimKeyOf('identity', await this.issuerOf(provider), subject);
    const { holderKey } = await this.claims.acquire(claim, key, (stamp) =>
      this.social.link({ key, expect: { uuid }, provider, stamp, now: this.clock.now() }, actor),
    );
    if (holderKey === key) return;
    if (holderKey !== undefined)
      throw new Problem('identity_taken', 'That account is linked to another user');
    this.events.emit('identity.linked', actor, { login, provider });
    this.worker.wake();
  }

  /** Even the last way in: the account at the provider may be a stranger's. */
  async unlink(user: UserRecord, provider: string, actor: Actor): Promise<void> {
    const { key, uuid, login } = user;
    this.guard.check(actor, user);
    const args = { key, expect: { uuid }, provider, configured: {}, is_by_operator: true };
    await this.social.unlink(args, actor).catch(explainRefusal);
    this.events.emit('identity.unlinked', actor, { login, provider });
  }

  private async issuerOf(provider: string): Promise<string> {
    const settings = this.config.get('providers').find(({ name }) => name === provider);
    if (settings === undefined)
      throw new Problem('not_found', 'No sign-in provider of this name is configured');
    const issuer = await issuerOf(settings, this.config.get('providerTimeout')).catch((cause: unknown) => {
      throw new Problem('provider_failed', 'The provider does not say what its issuer is', { cause });
    });
    if (issuer.includes('{tenantid}'))
      throw invalidField('provider', "serves many tenants, and a subject does not tell which is the user's");
    return issuer;
  }
}
