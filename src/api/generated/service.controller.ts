// Generated from openapi.yaml by `make generate`. Do not edit.

import { Controller, Get, Inject, Req, Res } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { AccessGate, type ApiRequest, type Awaitable } from '../access.js';
import * as replies from './replies.js';

export abstract class ServiceHandlers {
  abstract checkLiveness(request: ApiRequest): Awaitable<replies.Health>;
  abstract checkReadiness(request: ApiRequest): Awaitable<replies.Health>;
  abstract getMetrics(request: ApiRequest): Awaitable<string>;
  abstract getSpecification(request: ApiRequest): Awaitable<string>;
}

@Controller()
export class ServiceController {
  constructor(
    @Inject(ServiceHandlers) private readonly handlers: ServiceHandlers,
    @Inject(AccessGate) private readonly gate: AccessGate,
  ) {}

  @Get('/health/live')
  async checkLiveness(@Req() request: ApiRequest, @Res() reply: FastifyReply): Promise<void> {
    const result = await this.handlers.checkLiveness(request);
    void reply.code(200).type('application/json; charset=utf-8').send(replies.serializeHealth(result));
  }

  @Get('/health/ready')
  async checkReadiness(@Req() request: ApiRequest, @Res() reply: FastifyReply): Promise<void> {
    const result = await this.handlers.checkReadiness(request);
    void reply.code(200).type('application/json; charset=utf-8').send(replies.serializeHealth(result));
  }

  @Get('/metrics')
  async getMetrics(@Req() request: ApiRequest, @Res() reply: FastifyReply): Promise<void> {
    await this.gate.admit({ id: 'getMetrics', access: 'monitor', permission: 'metrics.read' }, request);
    const result = await this.handlers.getMetrics(request);
    void reply.code(200).type('text/plain; charset=utf-8').send(result);
  }

  @Get('/openapi.yaml')
  async getSpecification(@Req() request: ApiRequest, @Res() reply: FastifyReply): Promise<void> {
    const result = await this.handlers.getSpecification(request);
    void reply.code(200).type('application/yaml; charset=utf-8').send(result);
  }
}
