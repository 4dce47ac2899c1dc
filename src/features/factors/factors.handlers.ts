import { Injectable } from '@nestjs/common';
import { type ApiRequest, originOf } from '../../api/access.js';
import type { FactorsHandlers } from '../../api/generated/factors.controller.js';
import type { Factors, IssuedToken, RecoveryCodes, TotpEnrolment } from '../../api/generated/replies.js';
import { issuedTokenOf } from '../sessions/sign-in-result.js';
import { signedInUserOf, userRequestOf } from '../users/caller.js';
import { factorsReply } from './factors-reply.js';
import { FactorsService } from './factors.service.js';
import { SecondStep } from './second-step.js';
import { TotpService } from './totp.service.js';
import type * as requests from '../../api/generated/requests.js';

@Injectable()
export class FactorRoutes implements FactorsHandlers {
  constructor(
    private readonly factors: FactorsService,
    private readonly totp: TotpService,
    private readonly secondStep: SecondStep,
  ) {}

  answerChallenge(body: requests.FactorAnswer, request: ApiRequest): Promise<IssuedToken> {
    return this.secondStep.answer(body, { origin: originOf(request) }).then(issuedTokenOf);
  }

  async listFactors(request: ApiRequest): Promise<Factors> {
    return factorsReply(await this.factors.list(signedInUserOf(request)));
  }

  beginTotp(body: requests.Deletion, request: ApiRequest): Promise<TotpEnrolment> {
    return this.totp.begin(userRequestOf(request, body));
  }

  async confirmTotp({ code }: requests.TotpConfirmation, request: ApiRequest): Promise<RecoveryCodes> {
    return { recoveryCodes: await this.totp.confirm(userRequestOf(request), code) };
  }

  disableTotp(body: requests.Deletion, request: ApiRequest): Promise<void> {
    return this.totp.disable(userRequestOf(request, body));
  }

  async renewRecoveryCodes(body: requests.Deletion, request: ApiRequest): Promise<RecoveryCodes> {
    return { recoveryCodes: await this.totp.renewRecoveryCodes(userRequestOf(request, body)) };
  }

  forgetBrowser({ id }: { id: string }, request: ApiRequest): Promise<void> {
    return this.factors.forgetBrowser(userRequestOf(request), id);
  }
}
