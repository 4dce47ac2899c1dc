import { Injectable } from '@nestjs/common';
import type { TotpEnrolment } from '../../api/generated/replies.js';
import { Config } from '../../platform/config/config.js';
import { Keyring, type SealedSecret } from '../../platform/secrets/keyring.js';
import type { SignedInUser } from '../users/caller.js';
import { wrongCode } from '../users/problems.js';
import { createRecoveryCodes, createTotpSecret, normalizeCode, stepsOfCode, totpUriOf } from './codes.js';
import { FactorsRepository } from './factors.repository.js';
import { type Asker, FactorsService } from './factors.service.js';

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

  async begin(asker: Asker): Promise<TotpEnrolment> {
    const { key, expect, now } = await this.factors.authorize(asker);
    const secret = await createTotpSecret();
    const sealed = this.keyring.seal(secret, asker.caller.user.uuid);
    await this.repository.beginTotp({ key, expect, sealed, expires_at: now + ENROLMENT_LIFETIME_MS });
    return this.enrolmentOf(secret, asker.caller);
  }

  /** The enrolment that this session has begun and not confirmed. */
  async resume(caller: SignedInUser): Promise<TotpEnrolment> {
    return this.enrolmentOf(this.keyring.open(await this.findBegun(caller), caller.user.uuid), caller);
  }

  /** Gives the recovery codes. */
  async confirm(asker: Asker, typed: string): Promise<string[]> {
    const { uuid } = asker.caller.user;
    const { key, expect, now, mail_rate } = this.factors.changeBy(asker.caller);
    const begun = await this.findBegun(asker.caller);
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
    await this.repository.enableTotp({ key, expect, now, mail_rate, ...totp }, asker.origin);
    this.factors.tell(asker, 'totp_on');
    return codes;
  }

  async disable(asker: Asker): Promise<void> {
    const change = await this.factors.authorize(asker);
    await this.repository.disableTotp(change, asker.origin);
    this.factors.tell(asker, 'totp_off');
  }

  async renewRecoveryCodes(asker: Asker): Promise<string[]> {
    const change = await this.factors.authorize(asker);
    const { codes, hashes } = createRecoveryCodes(asker.caller.user.uuid);
    await this.repository.renewRecoveryCodes({ ...change, recovery_hashes: hashes }, asker.origin);
    this.factors.tell(asker, 'recovery_codes_made');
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
