// Generated from openapi.yaml by `make generate`. Do not edit.

import { Controller, Delete, Get, Inject, Post, Req, Res } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { AccessGate, type ApiRequest, type Awaitable } from '../access.js';
import { readQuery, readTextParameters } from '../request-input.js';
import * as replies from './replies.js';

export abstract class WebhooksHandlers {
  abstract listWebhooks(request: ApiRequest): Awaitable<replies.WebhookList>;
  abstract removeWebhook(parameters: { name: string }, request: ApiRequest): Promise<void>;
  abstract retryWebhook(parameters: { name: string; id?: string }, request: ApiRequest): Promise<void>;
  abstract resumeWebhook(parameters: { name: string }, request: ApiRequest): Promise<void>;
}

@Controller()
export class WebhooksController {
  constructor(
    @Inject(WebhooksHandlers) private readonly handlers: WebhooksHandlers,
    @Inject(AccessGate) private readonly gate: AccessGate,
  ) {}

  @Get('/v1/admin/webhooks')
  async listWebhooks(@Req() request: ApiRequest, @Res() reply: FastifyReply): Promise<void> {
    await this.gate.admit({ id: 'listWebhooks', access: 'admin', permission: 'webhooks.read' }, request);
    readQuery(request, {}, true);
    const result = await this.handlers.listWebhooks(request);
    void reply.code(200).type('application/json; charset=utf-8').send(replies.serializeWebhookList(result));
  }

  @Delete('/v1/admin/webhooks/:name')
  async removeWebhook(@Req() request: ApiRequest, @Res() reply: FastifyReply): Promise<void> {
    await this.gate.admit({ id: 'removeWebhook', access: 'admin', permission: 'webhooks.write' }, request);
    readQuery(request, {}, true);
    const parameters = readTextParameters<{ name: string }>({ name: request.params.name });
    await this.handlers.removeWebhook(parameters, request);
    void reply.code(204).send();
  }

  @Post('/v1/admin/webhooks/:name/retry')
  async retryWebhook(@Req() request: ApiRequest, @Res() reply: FastifyReply): Promise<void> {
    await this.gate.admit({ id: 'retryWebhook', access: 'admin', permission: 'webhooks.write' }, request);
    const parameters = readTextParameters<{ name: string; id?: string }>({
      name: request.params.name,
      ...readQuery(request, { id: 'string' }, true),
    });
    await this.handlers.retryWebhook(parameters, request);
    void reply.code(202).send();
  }

  @Post('/v1/admin/webhooks/:name/resume')
  async resumeWebhook(@Req() request: ApiRequest, @Res() reply: FastifyReply): Promise<void> {
    await this.gate.admit({ id: 'resumeWebhook', access: 'admin', permission: 'webhooks.write' }, request);
    readQuery(request, {}, true);
    const parameters = readTextParameters<{ name: string }>({ name: request.params.name });
    await this.handlers.resumeWebhook(parameters, request);
    void reply.code(202).send();
  }
}
