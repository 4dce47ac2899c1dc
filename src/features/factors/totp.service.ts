import { Injectable } from '@nestjs/common';
import type { TotpEnrolment } from '../../api/generated/replies.js';
import { withResult } from '../../platform/common/form-post.js';
import { Config } from '../../platform/config/config.js';
import { Keyring, type SealedSecret } from '../../platform/secrets/keyring.js';
import type { SignedInUser, UserRequest } from '../users/caller.js';
import { wrongCode } from '../users/problems.js';
import { createRecoveryCodes, createTotpSecret, normalizeCode, stepsOfCode, totpUriOf } from './codes.js';
import { FactorsRepository } from './factors.repository.js';
import { FactorsService } from './factors.service.js';

// Long enough to install an app.
const ENROLMENT_LIFETIME_MS = 30 * 60_000;

/** Setting up an authenticator app, and its recovery codes. */
@Injectable()
export class TotpService {
  constructor(
    private readonly repository: FactorsRepository,
    private readonly factors: FactorsService,
    private readonly keyring: Keyring,
    private readonly config: Config,
  ) {}

  async begin(request: UserRequest): Promise<TotpEnrolment> {
    const { key, expect, now } = await this.factors.authorize(request);
    const secret = await createTotpSecret();
    const sealed = this.keyring.seal(secret, request.caller.user.uuid);
    await this.repository.beginTotp({ key, expect, sealed, expires_at: now + ENROLMENT_LIFETIME_MS });
    return this.enrolmentOf(secret, request.caller);
  }

  /** The enrolment that this session has begun and not confirmed. */
  async resume(caller: SignedInUser): Promise<TotpEnrolment> {
    return this.enrolmentOf(this.keyring.open(await this.findBegun(caller), caller.user.uuid), caller);
  }

  /** Gives the recovery codes. */
  async confirm(request: UserRequest, typed: string): Promise<string[]> {
    const { uuid } = request.caller.user;
    const { key, expect, now, mail_rate } = this.factors.changeBy(request.caller);
    const begun = await this.findBegun(request.caller);
    const secret = this.keyring.open(begun, uuid);
    const steps = await stepsOfCode(secret, normalizeCode(typed), now);
    if (steps.length === 0) throw wrongCode();
    const { codes, hashes } = createRecoveryCodes(uuid);
    // Sealed again, as another key may have come first since.
    const totp = {
      begun_secret: begun.secret,
      sealed: this.keyring.seal(secret, uuid),
      steps,
      recovery_hashes: hashes,
    };
    await this.repository.enableTotp(
      { key, expect, now, mail_rate, ...totp },
      withResult(request.origin, codes),
    );
    this.factors.emitChange(request, 'totp_on');
    return codes;
  }

  async disable(request: UserRequest): Promise<void> {
    const change = await this.factors.authorize(request);
    await this.repository.disableTotp(change, request.origin);
    this.factors.emitChange(request, 'totp_off');
  }

  async renewRecoveryCodes(request: UserRequest): Promise<string[]> {
    const change = await this.factors.authorize(request);
    const { codes, hashes } = createRecoveryCodes(request.caller.user.uuid);
    await this.repository.renewRecoveryCodes(
      { ...change, recovery_hashes: hashes },
      withResult(request.origin, codes),
    );
    this.factors.emitChange(request, 'recovery_codes_made');
    return codes;
  }

  private findBegun(caller: SignedInUser): Promise<SealedSecret> {
    const { key, expect, now } = this.factors.changeBy(caller);
    return this.repository.getEnrolment({ key, expect, now });
  }

  private async enrolmentOf(secret: string, { user }: SignedInUser): Promise<TotpEnrolment> {
    return { secret, uri: await totpUriOf(secret, this.config.get('productName'), user.login) };
  }
}
