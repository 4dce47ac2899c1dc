// Generated from openapi.yaml by `make generate`. Do not edit.

import { Controller, Get, Inject, Req, Res } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { Access, type ApiRequest } from '../access.js';
import { serializeStats, type Stats } from './replies.js';

export abstract class AdminHandlers {
  abstract getStats(request: ApiRequest): Promise<Stats> | Stats;
}

@Controller()
export class AdminController {
  constructor(@Inject(AdminHandlers) private readonly handlers: AdminHandlers) {}

  @Get('/v1/admin/stats')
  @Access('admin')
  async getStats(@Req() request: ApiRequest, @Res() reply: FastifyReply): Promise<void> {
    const result = await this.handlers.getStats(request);
    void reply.code(200).type('application/json; charset=utf-8').send(serializeStats(result));
  }
}
