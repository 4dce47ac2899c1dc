import { Injectable } from '@nestjs/common';
import type { FactorAnswer } from '../../api/generated/requests.js';
import { Clock } from '../../platform/common/clock.js';
import { Problem } from '../../platform/common/problem.js';
import { Keyring, type SealedSecret } from '../../platform/secrets/keyring.js';
import type { SignInResult } from '../sessions/sign-in-result.js';
import { type SignInRequest, SignInService } from '../sessions/sign-in.service.js';
import type { CodeAnswer } from '../sessions/sessions.repository.js';
import { CHALLENGE_TOKEN, parseToken } from '../sessions/token.js';
import { deadChallenge } from '../users/problems.js';
import { hashRecoveryCode, isSixDigits, normalizeCode, stepsOfCode } from './codes.js';
import { type Challenge, FactorsRepository } from './factors.repository.js';

/** Answers a challenge. Right or wrong, a code takes the same way to the store, which alone counts and tells. */
@Injectable()
export class SecondStep {
  constructor(
    private readonly repository: FactorsRepository,
    private readonly keyring: Keyring,
    private readonly signIns: SignInService,
    private readonly clock: Clock,
  ) {}

  /** Uses nothing up. An application's challenge never opens the console. */
  async inspect(token: string, wantsConsole = false): Promise<Challenge & { hash: string }> {
    const lookup = parseToken(token.trim(), CHALLENGE_TOKEN);
    if (lookup === undefined) throw deadChallenge();
    const challenge = await this.repository.getChallenge(lookup, {
      token_hash: lookup.tokenHash,
      now: this.clock.now(),
    });
    if (challenge.first_step.wants_console !== wantsConsole) throw deadChallenge();
    return { ...challenge, hash: lookup.tokenHash };
  }

  async answer(
    { challenge: token, code, trustBrowser }: FactorAnswer,
    signInRequest: SignInRequest,
  ): Promise<SignInResult> {
    const challenge = await this.inspect(token, signInRequest.wantsConsole);
    if (challenge.sealed === undefined)
      throw new Problem(
        'invalid_credentials',
        'The account takes no code; sign in at POST /v1/login/passkey',
      );
    const answer = await this.read(normalizeCode(code), challenge.sealed, challenge.user.uuid);
    return this.signIns.proceed({
      ...signInRequest,
      user: challenge.user,
      way: challenge.first_step.way,
      code: { challengeHash: challenge.hash, answer, trustsBrowser: trustBrowser === true },
    });
  }

  /** A recovery code needs no key, so it works when that is lost. */
  private async read(code: string, sealed: SealedSecret, uuid: string): Promise<CodeAnswer> {
    if (!isSixDigits(code)) return { recovery_hash: hashRecoveryCode(code, uuid) };
    return { steps: await stepsOfCode(this.keyring.open(sealed, uuid), code, this.clock.now()) };
  }
}
