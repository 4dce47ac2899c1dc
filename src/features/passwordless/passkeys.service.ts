import { Injectable } from '@nestjs/common';
import type { CreationOptions } from '../../api/generated/replies.js';
import { invalidField } from '../../platform/common/problem.js';
import { hasMoreCodePointsThan } from '../../platform/common/text.js';
import { Config } from '../../platform/config/config.js';
import { RelyingParty } from '../../platform/config/relying-party.js';
import type { PasskeySummary } from '../factors/factors.repository.js';
import { FactorsService } from '../factors/factors.service.js';
import type { UserRequest } from '../users/caller.js';
import { FactorPolicy } from '../users/factor-policy.js';
import { PASSKEY_CHALLENGE_LIFETIME_MS, PasskeyChallenges } from './passkey-challenges.js';
import { PasskeysRepository } from './passkeys.repository.js';
import {
  ALGORITHMS,
  BadCredential,
  challengeOf,
  type Credential,
  domainOf,
  handleOf,
  verifyRegistration,
} from './webauthn.js';

export const MAX_NAME_LENGTH = 64;
const DEFAULT_NAME = 'Passkey';

/** Only the session that was allowed to ask for a challenge can answer it. */
const purposeOf = ({ caller }: UserRequest): string => `add ${caller.tokenHash}`;

function parsePasskeyName(typed: string): string {
  const name = typed.trim();
  if (name === '' || hasMoreCodePointsThan(name, MAX_NAME_LENGTH) || /[\p{Cc}\p{Zl}\p{Zp}]/u.test(name))
    throw invalidField('name', `must be one line of 1 to ${MAX_NAME_LENGTH} characters`, [
      'passkey_name',
      MAX_NAME_LENGTH,
    ]);
  return name;
}

/** A user's own passkeys. */
@Injectable()
export class PasskeysService {
  constructor(
    private readonly passkeys: PasskeysRepository,
    private readonly factors: FactorsService,
    private readonly policy: FactorPolicy,
    private readonly challenges: PasskeyChallenges,
    private readonly party: RelyingParty,
    private readonly config: Config,
  ) {}

  async optionsToAdd(request: UserRequest): Promise<CreationOptions> {
    const [id, { user }] = [domainOf(this.party), request.caller];
    const { needs_factor } = await this.factors.authorize(request, { addsWayIn: true });
    const { passkeys } = await this.factors.list(request.caller);
    return {
      challenge: await this.challenges.create(purposeOf(request)),
      rp: { id, name: this.config.get('productName') },
      user: { id: handleOf(user), name: user.login, displayName: user.login },
      pubKeyCredParams: ALGORITHMS.map((alg) => ({ type: 'public-key', alg })),
      timeout: PASSKEY_CHALLENGE_LIFETIME_MS,
      excludeCredentials: passkeys.map(({ id, transports }) => ({ type: 'public-key', id, transports })),
      authenticatorSelection: {
        residentKey: 'required',
        requireResidentKey: true,
        userVerification: needs_factor ? 'required' : 'preferred',
      },
      attestation: 'none',
    };
  }

  async add(request: UserRequest, credential: Credential, typedName = DEFAULT_NAME): Promise<PasskeySummary> {
    const [name, change] = [parsePasskeyName(typedName), this.factors.changeBy(request.caller)];
    try {
      const challenge = await this.challenges.check(challengeOf(credential), purposeOf(request), change.key);
      if (challenge === undefined)
        throw new BadCredential("its challenge has expired, or is not this session's");
      const passkey = { ...(await verifyRegistration(credential, this.party)), name, created_at: change.now };
      await this.passkeys.add({ ...change, passkey, challenge }, request.origin);
      this.factors.emitChange(request, 'passkey_added');
      return passkey;
    } catch (error) {
      if (error instanceof BadCredential)
        throw invalidField('response', `is not valid: ${error.message}`, ['passkey_refused']);
      throw error;
    }
  }

  async rename(request: UserRequest, id: string, typedName: string): Promise<void> {
    const { key, expect } = this.factors.changeBy(request.caller);
    await this.passkeys.rename({ key, expect, id, name: parsePasskeyName(typedName) }, request.origin);
    this.factors.emitChange(request, 'passkey_renamed');
  }

  async remove(request: UserRequest, id: string): Promise<void> {
    const args = { ...(await this.factors.authorize(request)), ...this.policy.waysIn, id };
    await this.passkeys.remove(args, request.origin);
    this.factors.emitChange(request, 'passkey_removed');
  }

  async removePassword(request: UserRequest): Promise<void> {
    const args = { ...(await this.factors.authorize(request)), ...this.policy.waysIn };
    await this.passkeys.removePassword(args, request.origin);
    this.factors.emitChange(request, 'password_removed');
  }
}
