import { Injectable } from '@nestjs/common';
import { Clock } from '../../platform/common/clock.js';
import { type Origin, withoutForm } from '../../platform/common/origin.js';
import { Events } from '../../platform/events/events.js';
import { userActor } from '../users/actors.js';
import type { SignedInUser } from '../users/caller.js';
import { SessionsRepository } from './sessions.repository.js';
import type { TokenLookup } from './token.js';

@Injectable()
export class SignOuts {
  constructor(
    private readonly sessions: SessionsRepository,
    private readonly events: Events,
    private readonly clock: Clock,
  ) {}

  /** If another request ended the session first, the caller is signed out just the same. */
  async ofCaller({ user, session }: SignedInUser, origin: Origin): Promise<void> {
    await this.sessions.delete({ key: user.key, id: session.id }, withoutForm(origin));
    this.events.emit('session.signed_out', userActor(user.login, origin), { login: user.login });
  }

  /** Passes over those that have ended. */
  async ofTokens(lookups: TokenLookup[], origin: Origin): Promise<void> {
    for (const lookup of lookups) {
      const caller = await this.sessions.find(lookup, this.clock.now());
      if (caller !== undefined) await this.ofCaller(caller, origin);
    }
  }
}
