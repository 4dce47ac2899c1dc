// Generated from openapi.yaml by `make generate`. Do not edit.

import { Controller, Delete, Get, Inject, Post, Req, Res } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { AccessGate, type ApiRequest, type Awaitable } from '../access.js';
import { readBody, readTextParameters } from '../request-input.js';
import * as replies from './replies.js';
import * as requests from './requests.js';

export abstract class FactorsHandlers {
  abstract answerChallenge(body: requests.FactorAnswer, request: ApiRequest): Awaitable<replies.IssuedToken>;
  abstract listFactors(request: ApiRequest): Awaitable<replies.Factors>;
  abstract beginTotp(body: requests.Deletion, request: ApiRequest): Awaitable<replies.TotpEnrolment>;
  abstract disableTotp(body: requests.Deletion, request: ApiRequest): Promise<void>;
  abstract confirmTotp(
    body: requests.TotpConfirmation,
    request: ApiRequest,
  ): Awaitable<replies.RecoveryCodes>;
  abstract renewRecoveryCodes(body: requests.Deletion, request: ApiRequest): Awaitable<replies.RecoveryCodes>;
  abstract forgetBrowser(parameters: { id: string }, request: ApiRequest): Promise<void>;
}

@Controller()
export class FactorsController {
  constructor(
    @Inject(FactorsHandlers) private readonly handlers: FactorsHandlers,
    @Inject(AccessGate) private readonly gate: AccessGate,
  ) {}

  @Post('/v1/login/factor')
  async answerChallenge(@Req() request: ApiRequest, @Res() reply: FastifyReply): Promise<void> {
    const body = readBody(requests.FactorAnswer, request);
    const result = await this.handlers.answerChallenge(body, request);
    void reply.code(200).type('application/json; charset=utf-8').send(replies.serializeIssuedToken(result));
  }

  @Get('/v1/factors')
  async listFactors(@Req() request: ApiRequest, @Res() reply: FastifyReply): Promise<void> {
    await this.gate.admit({ id: 'listFactors', access: 'session' }, request);
    const result = await this.handlers.listFactors(request);
    void reply.code(200).type('application/json; charset=utf-8').send(replies.serializeFactors(result));
  }

  @Post('/v1/factors/totp')
  async beginTotp(@Req() request: ApiRequest, @Res() reply: FastifyReply): Promise<void> {
    await this.gate.admit({ id: 'beginTotp', access: 'session' }, request);
    const body = readBody(requests.Deletion, request, { isOptional: true });
    const result = await this.handlers.beginTotp(body, request);
    void reply.code(200).type('application/json; charset=utf-8').send(replies.serializeTotpEnrolment(result));
  }

  @Delete('/v1/factors/totp')
  async disableTotp(@Req() request: ApiRequest, @Res() reply: FastifyReply): Promise<void> {
    await this.gate.admit({ id: 'disableTotp', access: 'session' }, request);
    const body = readBody(requests.Deletion, request, { isOptional: true });
    await this.handlers.disableTotp(body, request);
    void reply.code(204).send();
  }

  @Post('/v1/factors/totp/confirm')
  async confirmTotp(@Req() request: ApiRequest, @Res() reply: FastifyReply): Promise<void> {
    await this.gate.admit({ id: 'confirmTotp', access: 'session' }, request);
    const body = readBody(requests.TotpConfirmation, request);
    const result = await this.handlers.confirmTotp(body, request);
    void reply.code(200).type('application/json; charset=utf-8').send(replies.serializeRecoveryCodes(result));
  }

  @Post('/v1/factors/recovery-codes')
  async renewRecoveryCodes(@Req() request: ApiRequest, @Res() reply: FastifyReply): Promise<void> {
    await this.gate.admit({ id: 'renewRecoveryCodes', access: 'session' }, request);
    const body = readBody(requests.Deletion, request, { isOptional: true });
    const result = await this.handlers.renewRecoveryCodes(body, request);
    void reply.code(200).type('application/json; charset=utf-8').send(replies.serializeRecoveryCodes(result));
  }

  @Delete('/v1/factors/browsers/:id')
  async forgetBrowser(@Req() request: ApiRequest, @Res() reply: FastifyReply): Promise<void> {
    await this.gate.admit({ id: 'forgetBrowser', access: 'session' }, request);
    const parameters = readTextParameters<{ id: string }>({ id: request.params.id });
    await this.handlers.forgetBrowser(parameters, request);
    void reply.code(204).send();
  }
}
