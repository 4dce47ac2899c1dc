// Generated from openapi.yaml by `make generate`. Do not edit.

import { Controller, Delete, Get, Inject, Post, Req, Res } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { AccessGate, type ApiRequest } from '../access.js';
import { readBody, readQuery, readTextParameters } from '../request-input.js';
import {
  serializeIssuedToken,
  type IssuedToken,
  serializeCurrentSession,
  type CurrentSession,
  serializeSessionList,
  type SessionList,
} from './replies.js';
import { Credentials, GetSessionParameters, EndSessionParameters } from './requests.js';

export abstract class SessionsHandlers {
  abstract signIn(body: Credentials, request: ApiRequest): Promise<IssuedToken> | IssuedToken;
  abstract getSession(
    parameters: GetSessionParameters,
    request: ApiRequest,
  ):
    | Promise<{
        body: CurrentSession;
        xUserId: string;
        xUserLogin: string;
        xUserRoles: string;
        xUserEmail?: string;
      }>
    | { body: CurrentSession; xUserId: string; xUserLogin: string; xUserRoles: string; xUserEmail?: string };
  abstract signOut(request: ApiRequest): Promise<void>;
  abstract listSessions(request: ApiRequest): Promise<SessionList> | SessionList;
  abstract endSession(parameters: EndSessionParameters, request: ApiRequest): Promise<void>;
}

@Controller()
export class SessionsController {
  constructor(
    @Inject(SessionsHandlers) private readonly handlers: SessionsHandlers,
    @Inject(AccessGate) private readonly gate: AccessGate,
  ) {}

  @Post('/login')
  async signIn(@Req() request: ApiRequest, @Res() reply: FastifyReply): Promise<void> {
    const result = await this.handlers.signIn(
      readBody(Credentials, request, { mediaTypes: ['application/json'], required: true }),
      request,
    );
    void reply.code(200).type('application/json; charset=utf-8').send(serializeIssuedToken(result));
  }

  @Get('/v1/session')
  async getSession(@Req() request: ApiRequest, @Res() reply: FastifyReply): Promise<void> {
    await this.gate.admit({ id: 'getSession', access: 'browser' }, request);
    const result = await this.handlers.getSession(
      readTextParameters<GetSessionParameters>({ ...readQuery(request, { role: 'string' }, true) }),
      request,
    );
    void reply
      .code(200)
      .header('X-User-Id', result.xUserId)
      .header('X-User-Login', result.xUserLogin)
      .header('X-User-Roles', result.xUserRoles)
      .headers(result.xUserEmail === undefined ? {} : { 'X-User-Email': result.xUserEmail })
      .type('application/json; charset=utf-8')
      .send(serializeCurrentSession(result.body));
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
    void reply.code(200).type('application/json; charset=utf-8').send(serializeSessionList(result));
  }

  @Delete('/v1/sessions/:id')
  async endSession(@Req() request: ApiRequest, @Res() reply: FastifyReply): Promise<void> {
    await this.gate.admit({ id: 'endSession', access: 'session' }, request);
    await this.handlers.endSession(
      readTextParameters<EndSessionParameters>({ id: request.params.id }),
      request,
    );
    void reply.code(204).send();
  }
}
