// Generated from openapi.yaml by `make generate`. Do not edit.

import { Controller, Delete, Get, Inject, Post, Req, Res } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { AccessGate, type ApiRequest, type Awaitable } from '../access.js';
import { readBody, readQuery, readTextParameters } from '../request-input.js';
import * as replies from './replies.js';
import * as requests from './requests.js';

export abstract class SessionsHandlers {
  abstract signIn(body: requests.Credentials, request: ApiRequest): Awaitable<replies.IssuedToken>;
  abstract getSession(
    parameters: { role?: string },
    request: ApiRequest,
  ): Awaitable<{
    body: replies.CurrentSession;
    xUserId: string;
    xUserLogin: string;
    xUserRoles: string;
    xUserEmail?: string;
  }>;
  abstract signOut(request: ApiRequest): Promise<void>;
  abstract listSessions(request: ApiRequest): Awaitable<replies.SessionList>;
  abstract endSession(parameters: { id: string }, request: ApiRequest): Promise<void>;
}

@Controller()
export class SessionsController {
  constructor(
    @Inject(SessionsHandlers) private readonly handlers: SessionsHandlers,
    @Inject(AccessGate) private readonly gate: AccessGate,
  ) {}

  @Post('/login')
  async signIn(@Req() request: ApiRequest, @Res() reply: FastifyReply): Promise<void> {
    const body = readBody(requests.Credentials, request);
    const result = await this.handlers.signIn(body, request);
    void reply.code(200).type('application/json; charset=utf-8').send(replies.serializeIssuedToken(result));
  }

  @Get('/v1/session')
  async getSession(@Req() request: ApiRequest, @Res() reply: FastifyReply): Promise<void> {
    await this.gate.admit({ id: 'getSession', access: 'browser' }, request);
    const parameters = readTextParameters<{ role?: string }>({
      ...readQuery(request, { role: 'string' }, true),
    });
    const result = await this.handlers.getSession(parameters, request);
    void reply
      .code(200)
      .header('X-User-Id', result.xUserId)
      .header('X-User-Login', result.xUserLogin)
      .header('X-User-Roles', result.xUserRoles)
      .headers(result.xUserEmail === undefined ? {} : { 'X-User-Email': result.xUserEmail })
      .type('application/json; charset=utf-8')
      .send(replies.serializeCurrentSession(result.body));
  }

  @Delete('/v1/session')
  async signOut(@Req() request: ApiRequest, @Res() reply: FastifyReply): Promise<void> {
    await this.gate.admit({ id: 'signOut', access: 'session' }, request);
    await this.handlers.signOut(request);
    void reply.code(204).send();
  }

  @Get('/v1/sessions')
  async listSessions(@Req() request: ApiRequest, @Res() reply: FastifyReply): Promise<void> {
    await this.gate.admit({ id: 'listSessions', access: 'session' }, request);
    const result = await this.handlers.listSessions(request);
    void reply.code(200).type('application/json; charset=utf-8').send(replies.serializeSessionList(result));
  }

  @Delete('/v1/sessions/:id')
  async endSession(@Req() request: ApiRequest, @Res() reply: FastifyReply): Promise<void> {
    await this.gate.admit({ id: 'endSession', access: 'session' }, request);
    const parameters = readTextParameters<{ id: string }>({ id: request.params.id });
    await this.handlers.endSession(parameters, request);
    void reply.code(204).send();
  }
}
