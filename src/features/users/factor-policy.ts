import { Injectable } from '@nestjs/common';
import { Problem } from '../../platform/common/problem.js';
import { Config } from '../../platform/config/config.js';
import { RelyingParty } from '../../platform/config/relying-party.js';
import { hasRole } from './roles.js';
import type { UserRecord } from './user-record.js';

/** The providers and the passkeys that work under the service's settings. */
export interface WaysIn {
  configured: Record<string, true>;
  passkey_domain?: string;
}

export const enrolmentRequired = (): Problem =>
  new Problem(
    'enrolment_required',
    'The account needs a second factor: set one up, or sign in again with it',
  );

/** What the settings ask of an account's ways in. */
@Injectable()
export class FactorPolicy {
  readonly waysIn: WaysIn;
  private readonly roles: string[];
  private readonly isForAll: boolean;

  constructor(config: Config, { domain }: RelyingParty) {
    this.roles = config.get('secondFactorRoles');
    this.isForAll = this.roles.some((role) => role.toLowerCase() === 'all');
    this.waysIn = {
      configured: Object.fromEntries(config.get('providers').map(({ name }) => [name, true])),
      passkey_domain: domain,
    };
  }

  /** The roles, true for everybody, or nothing for nobody. */
  get whoNeedsFactor(): string[] | true | undefined {
    return this.isForAll || (this.roles.length > 0 ? this.roles : undefined);
  }

  requiresFactorOf(user: UserRecord): boolean {
    return this.isForAll || (this.roles.length > 0 && this.roles.some((role) => hasRole(user, role)));
  }
}
