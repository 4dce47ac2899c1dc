// Generated from openapi.yaml by `make generate`. Do not edit.

import { Controller, Inject, Post, Req, Res } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { AccessGate, type ApiRequest, type Awaitable } from '../access.js';
import { readAnyObject, readQuery, readTextParameters } from '../request-input.js';
import type { JsonText } from '../../platform/common/json-text.js';
import * as replies from './replies.js';

export abstract class ExtensionHandlers {
  abstract callProcedure(
    parameters: { name: string; idempotencyKey?: string },
    body: JsonText,
    request: ApiRequest,
  ): Awaitable<replies.ProcedureResult>;
  abstract callProcedureForUser(
    parameters: { login: string; name: string; idempotencyKey?: string },
    body: JsonText,
    request: ApiRequest,
  ): Awaitable<replies.ProcedureResult>;
}

@Controller()
export class ExtensionController {
  constructor(
    @Inject(ExtensionHandlers) private readonly handlers: ExtensionHandlers,
    @Inject(AccessGate) private readonly gate: AccessGate,
  ) {}

  @Post('/v1/procedures/:name')
  async callProcedure(@Req() request: ApiRequest, @Res() reply: FastifyReply): Promise<void> {
    await this.gate.admitUnchecked({ id: 'callProcedure', access: 'session' }, request);
    const parameters = readTextParameters<{ name: string; idempotencyKey?: string }>({
      name: request.params.name,
      idempotencyKey: request.headers['idempotency-key'],
    });
    const body = readAnyObject(request, { isOptional: true });
    const result = await this.handlers.callProcedure(parameters, body, request);
    void reply
      .code(200)
      .type('application/json; charset=utf-8')
      .send(replies.serializeProcedureResult(result));
  }

  @Post('/v1/admin/users/:login/procedures/:name')
  async callProcedureForUser(@Req() request: ApiRequest, @Res() reply: FastifyReply): Promise<void> {
    await this.gate.admit(
      { id: 'callProcedureForUser', access: 'admin', permission: 'procedures.call' },
      request,
    );
    readQuery(request, {}, true);
    const parameters = readTextParameters<{ login: string; name: string; idempotencyKey?: string }>({
      login: request.params.login,
      name: request.params.name,
      idempotencyKey: request.headers['idempotency-key'],
    });
    const body = readAnyObject(request, { isOptional: true });
    const result = await this.handlers.callProcedureForUser(parameters, body, request);
    void reply
      .code(200)
      .type('application/json; charset=utf-8')
      .send(replies.serializeProcedureResult(result));
  }
}
