import { Inject, Injectable } from '@nestjs/common';
import type { Origin } from '../common/origin.js';
import { SETTINGS, type Settings } from '../config/settings.js';
import { RateLimiter } from './rate-limiter.js';

/** What one client may do, whichever users it concerns. Each method throws `throttled` past the limit. */
@Injectable()
export class AddressLimits {
  constructor(
    private readonly limiter: RateLimiter,
    @Inject(SETTINGS) private readonly settings: Settings,
  ) {}

  checkGuesses({ network }: Origin): Promise<void> {
    return this.limiter.check(`guesses/${network}`, this.settings.addressGuessLimit);
  }

  async countWrongGuess({ network }: Origin): Promise<void> {
    await this.limiter.spend(`guesses/${network}`, this.settings.addressGuessLimit);
  }

  async countRegistration({ network }: Origin): Promise<void> {
    await this.limiter.spend(`registrations/${network}`, this.settings.registrationLimit);
  }

  checkWaitingRequests({ network }: Origin): Promise<void> {
    return this.limiter.check(`waiting/${network}`, this.settings.waitingRequestLimit);
  }

  async countWaitingRequest({ network }: Origin): Promise<void> {
    await this.limiter.spend(`waiting/${network}`, this.settings.waitingRequestLimit);
  }

  /** A mailbox is counted for each client apart, so that a stranger cannot use up its owner's share. */
  async countMail({ network }: Origin, unprovenMailbox?: string): Promise<void> {
    if (unprovenMailbox !== undefined)
      await this.limiter.spend(`mail/${network}/${unprovenMailbox}`, this.settings.recipientMailLimit);
    await this.limiter.spend(`mail/${network}`, this.settings.addressMailLimit);
  }
}
