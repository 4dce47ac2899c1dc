// Generated from openapi.yaml by `make generate`. Do not edit.

import { Controller, Get, Inject, Req, Res } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { AccessGate, type ApiRequest, type Awaitable } from '../access.js';
import { readParameters, readQuery } from '../request-input.js';
import * as replies from './replies.js';
import * as requests from './requests.js';

export abstract class HistoryHandlers {
  abstract listEvents(
    parameters: requests.ListEventsParameters,
    request: ApiRequest,
  ): Awaitable<replies.EventPage>;
  abstract listOwnEvents(
    parameters: requests.ListOwnEventsParameters,
    request: ApiRequest,
  ): Awaitable<replies.EventPage>;
}

@Controller()
export class HistoryController {
  constructor(
    @Inject(HistoryHandlers) private readonly handlers: HistoryHandlers,
    @Inject(AccessGate) private readonly gate: AccessGate,
  ) {}

  @Get('/v1/admin/events')
  async listEvents(@Req() request: ApiRequest, @Res() reply: FastifyReply): Promise<void> {
    await this.gate.admit({ id: 'listEvents', access: 'admin', permission: 'events.read' }, request);
    const parameters = readParameters(requests.ListEventsParameters, {
      ...readQuery(
        request,
        {
          limit: 'integer',
          cursor: 'string',
          user: 'string',
          actor: 'string',
          type: 'string',
          after: 'string',
          before: 'string',
        },
        true,
      ),
    });
    const result = await this.handlers.listEvents(parameters, request);
    void reply.code(200).type('application/json; charset=utf-8').send(replies.serializeEventPage(result));
  }

  @Get('/v1/events')
  async listOwnEvents(@Req() request: ApiRequest, @Res() reply: FastifyReply): Promise<void> {
    await this.gate.admit({ id: 'listOwnEvents', access: 'session' }, request);
    const parameters = readParameters(requests.ListOwnEventsParameters, {
      ...readQuery(
        request,
        { limit: 'integer', cursor: 'string', type: 'string', after: 'string', before: 'string' },
        true,
      ),
    });
    const result = await this.handlers.listOwnEvents(parameters, request);
    void reply.code(200).type('application/json; charset=utf-8').send(replies.serializeEventPage(result));
  }
}
