// Generated from openapi.yaml by `make generate`. Do not edit.

import { Controller, Inject, Post, Req, Res } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { AccessGate, type ApiRequest } from '../access.js';
import { readBody } from '../request-input.js';
import * as requests from './requests.js';

export abstract class MailHandlers {
  abstract verifyEmail(body: requests.EmailVerification, request: ApiRequest): Promise<void>;
  abstract revertEmail(body: requests.EmailVerification, request: ApiRequest): Promise<void>;
  abstract resendVerification(request: ApiRequest): Promise<void>;
  abstract requestReset(body: requests.ResetRequest, request: ApiRequest): Promise<void>;
  abstract resetPassword(body: requests.PasswordReset, request: ApiRequest): Promise<void>;
}

@Controller()
export class MailController {
  constructor(
    @Inject(MailHandlers) private readonly handlers: MailHandlers,
    @Inject(AccessGate) private readonly gate: AccessGate,
  ) {}

  @Post('/v1/email/verify')
  async verifyEmail(@Req() request: ApiRequest, @Res() reply: FastifyReply): Promise<void> {
    const body = readBody(requests.EmailVerification, request);
    await this.handlers.verifyEmail(body, request);
    void reply.code(204).send();
  }

  @Post('/v1/email/revert')
  async revertEmail(@Req() request: ApiRequest, @Res() reply: FastifyReply): Promise<void> {
    const body = readBody(requests.EmailVerification, request);
    await this.handlers.revertEmail(body, request);
    void reply.code(204).send();
  }

  @Post('/v1/email/resend')
  async resendVerification(@Req() request: ApiRequest, @Res() reply: FastifyReply): Promise<void> {
    await this.gate.admit({ id: 'resendVerification', access: 'session' }, request);
    await this.handlers.resendVerification(request);
    void reply.code(202).send();
  }

  @Post('/v1/password/forgot')
  async requestReset(@Req() request: ApiRequest, @Res() reply: FastifyReply): Promise<void> {
    const body = readBody(requests.ResetRequest, request);
    await this.handlers.requestReset(body, request);
    void reply.code(202).send();
  }

  @Post('/v1/password/reset')
  async resetPassword(@Req() request: ApiRequest, @Res() reply: FastifyReply): Promise<void> {
    const body = readBody(requests.PasswordReset, request);
    await this.handlers.resetPassword(body, request);
    void reply.code(204).send();
  }
}
