import { Injectable } from '@nestjs/common';
import type { Origin } from '../common/origin.js';
import { Config } from '../config/config.js';
import { RateLimiter } from './rate-limiter.js';

/** What one client may do, whichever users it concerns. Each method throws `throttled` past the limit. */
@Injectable()
export class AddressLimits {
  constructor(
    private readonly limiter: RateLimiter,
    private readonly config: Config,
  ) {}

  checkGuesses({ network }: Origin): Promise<void> {
    return this.limiter.check(`guesses/${network}`, this.config.get('addressGuessLimit'));
  }

  async countWrongGuess({ network }: Origin): Promise<void> {
    await this.limiter.spend(`guesses/${network}`, this.config.get('addressGuessLimit'));
  }

  /** Those that are over their limit of wrong guesses, each with its wait in milliseconds. */
  async findThrottled(networks: string[]): Promise<Map<string, number>> {
    const rate = this.config.get('addressGuessLimit');
    const waits = await Promise.all(
      [...new Set(networks)].map(
        async (network) => [network, await this.limiter.waitOf(`guesses/${network}`, rate)] as const,
      ),
    );
    return new Map(waits.filter(([, waitMs]) => waitMs > 0));
  }

  forgetGuesses(network: string): Promise<void> {
    return this.limiter.clear(`guesses/${network}`);
  }

  async countRegistration({ network }: Origin): Promise<void> {
    await this.limiter.spend(`registrations/${network}`, this.config.get('registrationLimit'));
  }

  checkWaitingRequests({ network }: Origin): Promise<void> {
    return this.limiter.check(`waiting/${network}`, this.config.get('waitingRequestLimit'));
  }

  async countWaitingRequest({ network }: Origin): Promise<void> {
    await this.limiter.spend(`waiting/${network}`, this.config.get('waitingRequestLimit'));
  }

  /** A mailbox is counted for each client apart, so that a stranger cannot use up its owner's share. */
  async countMail({ network }: Origin, unprovenMailbox?: string): Promise<void> {
    if (unprovenMailbox !== undefined)
      await this.limiter.spend(`mail/${network}/${unprovenMailbox}`, this.config.get('recipientMailLimit'));
    await this.limiter.spend(`mail/${network}`, this.config.get('addressMailLimit'));
  }
}
