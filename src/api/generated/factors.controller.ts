// Generated from openapi.yaml by `make generate`. Do not edit.

import { Controller, Delete, Get, Inject, Post, Req, Res } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { AccessGate, type ApiRequest } from '../access.js';
import { readBody, readTextParameters } from '../request-input.js';
import {
  serializeIssuedToken,
  type IssuedToken,
  serializeFactors,
  type Factors,
  serializeTotpEnrolment,
  type TotpEnrolment,
  serializeRecoveryCodes,
  type RecoveryCodes,
} from './replies.js';
import { Deletion, FactorAnswer, TotpConfirmation, ForgetBrowserParameters } from './requests.js';

export abstract class FactorsHandlers {
  abstract answerChallenge(body: FactorAnswer, request: ApiRequest): Promise<IssuedToken> | IssuedToken;
  abstract listFactors(request: ApiRequest): Promise<Factors> | Factors;
  abstract beginTotp(body: Deletion, request: ApiRequest): Promise<TotpEnrolment> | TotpEnrolment;
  abstract disableTotp(body: Deletion, request: ApiRequest): Promise<void>;
  abstract confirmTotp(body: TotpConfirmation, request: ApiRequest): Promise<RecoveryCodes> | RecoveryCodes;
  abstract renewRecoveryCodes(body: Deletion, request: ApiRequest): Promise<RecoveryCodes> | RecoveryCodes;
  abstract forgetBrowser(parameters: ForgetBrowserParameters, request: ApiRequest): Promise<void>;
}

@Controller()
export class FactorsController {
  constructor(
    @Inject(FactorsHandlers) private readonly handlers: FactorsHandlers,
    @Inject(AccessGate) private readonly gate: AccessGate,
  ) {}

  @Post('/v1/login/factor')
  async answerChallenge(@Req() request: ApiRequest, @Res() reply: FastifyReply): Promise<void> {
    const result = await this.handlers.answerChallenge(
      readBody(FactorAnswer, request, { mediaTypes: ['application/json'], required: true }),
      request,
    );
    void reply.code(200).type('application/json; charset=utf-8').send(serializeIssuedToken(result));
  }

  @Get('/v1/factors')
  async listFactors(@Req() request: ApiRequest, @Res() reply: FastifyReply): Promise<void> {
    await this.gate.admit({ id: 'listFactors', access: 'session' }, request);
    const result = await this.handlers.listFactors(request);
    void reply.code(200).type('application/json; charset=utf-8').send(serializeFactors(result));
  }

  @Post('/v1/factors/totp')
  async beginTotp(@Req() request: ApiRequest, @Res() reply: FastifyReply): Promise<void> {
    await this.gate.admit({ id: 'beginTotp', access: 'session' }, request);
    const result = await this.handlers.beginTotp(
      readBody(Deletion, request, { mediaTypes: ['application/json'], required: false }),
      request,
    );
    void reply.code(200).type('application/json; charset=utf-8').send(serializeTotpEnrolment(result));
  }

  @Delete('/v1/factors/totp')
  async disableTotp(@Req() request: ApiRequest, @Res() reply: FastifyReply): Promise<void> {
    await this.gate.admit({ id: 'disableTotp', access: 'session' }, request);
    await this.handlers.disableTotp(
      readBody(Deletion, request, { mediaTypes: ['application/json'], required: false }),
      request,
    );
    void reply.code(204).send();
  }

  @Post('/v1/factors/totp/confirm')
  async confirmTotp(@Req() request: ApiRequest, @Res() reply: FastifyReply): Promise<void> {
    await this.gate.admit({ id: 'confirmTotp', access: 'session' }, request);
    const result = await this.handlers.confirmTotp(
      readBody(TotpConfirmation, request, { mediaTypes: ['application/json'], required: true }),
      request,
    );
    void reply.code(200).type('application/json; charset=utf-8').send(serializeRecoveryCodes(result));
  }

  @Post('/v1/factors/recovery-codes')
  async renewRecoveryCodes(@Req() request: ApiRequest, @Res() reply: FastifyReply): Promise<void> {
    await this.gate.admit({ id: 'renewRecoveryCodes', access: 'session' }, request);
    const result = await this.handlers.renewRecoveryCodes(
      readBody(Deletion, request, { mediaTypes: ['application/json'], required: false }),
      request,
    );
    void reply.code(200).type('application/json; charset=utf-8').send(serializeRecoveryCodes(result));
  }

  @Delete('/v1/factors/browsers/:id')
  async forgetBrowser(@Req() request: ApiRequest, @Res() reply: FastifyReply): Promise<void> {
    await this.gate.admit({ id: 'forgetBrowser', access: 'session' }, request);
    await this.handlers.forgetBrowser(
      readTextParameters<ForgetBrowserParameters>({ id: request.params.id }),
      request,
    );
    void reply.code(204).send();
  }
}
