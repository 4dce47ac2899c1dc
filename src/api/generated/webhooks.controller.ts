// Generated from openapi.yaml by `make generate`. Do not edit.

import { Controller, Delete, Get, Inject, Post, Req, Res } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { AccessGate, type ApiRequest } from '../access.js';
import { readQuery, readTextParameters } from '../request-input.js';
import { serializeWebhookList, type WebhookList } from './replies.js';
import { RemoveWebhookParameters, RetryWebhookParameters, ResumeWebhookParameters } from './requests.js';

export abstract class WebhooksHandlers {
  abstract listWebhooks(request: ApiRequest): Promise<WebhookList> | WebhookList;
  abstract removeWebhook(parameters: RemoveWebhookParameters, request: ApiRequest): Promise<void>;
  abstract retryWebhook(parameters: RetryWebhookParameters, request: ApiRequest): Promise<void>;
  abstract resumeWebhook(parameters: ResumeWebhookParameters, request: ApiRequest): Promise<void>;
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
    void reply.code(200).type('application/json; charset=utf-8').send(serializeWebhookList(result));
  }

  @Delete('/v1/admin/webhooks/:name')
  async removeWebhook(@Req() request: ApiRequest, @Res() reply: FastifyReply): Promise<void> {
    await this.gate.admit({ id: 'removeWebhook', access: 'admin', permission: 'webhooks.write' }, request);
    readQuery(request, {}, true);
    await this.handlers.removeWebhook(
      readTextParameters<RemoveWebhookParameters>({ name: request.params.name }),
      request,
    );
    void reply.code(204).send();
  }

  @Post('/v1/admin/webhooks/:name/retry')
  async retryWebhook(@Req() request: ApiRequest, @Res() reply: FastifyReply): Promise<void> {
    await this.gate.admit({ id: 'retryWebhook', access: 'admin', permission: 'webhooks.write' }, request);
    await this.handlers.retryWebhook(
      readTextParameters<RetryWebhookParameters>({
        name: request.params.name,
        ...readQuery(request, { id: 'string' }, true),
      }),
      request,
    );
    void reply.code(202).send();
  }

  @Post('/v1/admin/webhooks/:name/resume')
  async resumeWebhook(@Req() request: ApiRequest, @Res() reply: FastifyReply): Promise<void> {
    await this.gate.admit({ id: 'resumeWebhook', access: 'admin', permission: 'webhooks.write' }, request);
    readQuery(request, {}, true);
    await this.handlers.resumeWebhook(
      readTextParameters<ResumeWebhookParameters>({ name: request.params.name }),
      request,
    );
    void reply.code(202).send();
  }
}
