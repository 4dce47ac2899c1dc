import { Injectable } from '@nestjs/common';
import { invalidField, Problem } from '../../platform/common/problem.js';
import { Config } from '../../platform/config/config.js';
import { foldEmail } from './email.js';

/** Who may join by themselves. Admins, invitations and imports are not bound by it. */
@Injectable()
export class RegistrationPolicy {
  constructor(private readonly config: Config) {}

  /** Whether a newcomer has to give an address, and to verify it before signing in. */
  get needsAddress(): boolean {
    return this.config.get('requireVerifiedEmail') || this.config.get('emailDomains').length > 0;
  }

  /** Throws unless a newcomer with this address may register. Gives what the store must know of them. */
  admit(email: string | undefined): { must_verify?: true } {
    if (this.config.get('registration') === 'closed')
      throw new Problem('registration_closed', 'Registration is closed; ask for an invitation');
    this.checkAddress(email);
    return this.config.get('emailDomains').length > 0 ? { must_verify: true } : {};
  }

  checkAddress(email: string | undefined): void {
    const emailDomains = this.config.get('emailDomains');
    if (email === undefined) {
      if (this.needsAddress) throw invalidField('email', 'is required', ['email_required']);
    } else if (emailDomains.length > 0 && !emailDomains.includes(foldEmail(email).replace(/.*@/s, ''))) {
      throw invalidField('email', 'is not at a domain that may register', ['email_domain']);
    }
  }
}
