// Generated from openapi.yaml by `make generate`. Do not edit.

import { Controller, Delete, Get, Inject, Patch, Post, Put, Req, Res } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { AccessGate, type ApiRequest, type Awaitable } from '../access.js';
import { readBody, readTextParameters } from '../request-input.js';
import * as replies from './replies.js';
import * as requests from './requests.js';

export abstract class UsersHandlers {
  abstract register(body: requests.Registration, request: ApiRequest): Awaitable<replies.RegisteredUser>;
  abstract getUser(
    parameters: { login: string },
    request: ApiRequest,
  ): Awaitable<{ body: replies.User; etag: string }>;
  abstract changePassword(
    parameters: { login: string; ifMatch?: string },
    body: requests.PasswordChange,
    request: ApiRequest,
  ): Promise<void>;
  abstract patchUser(
    parameters: { login: string; ifMatch?: string },
    body: requests.UserPatch,
    request: ApiRequest,
  ): Awaitable<{ body: replies.User; etag: string }>;
  abstract deleteUser(
    parameters: { login: string; ifMatch?: string },
    body: requests.Deletion,
    request: ApiRequest,
  ): Promise<void>;
}

@Controller()
export class UsersController {
  constructor(
    @Inject(UsersHandlers) private readonly handlers: UsersHandlers,
    @Inject(AccessGate) private readonly gate: AccessGate,
  ) {}

  @Post('/register')
  async register(@Req() request: ApiRequest, @Res() reply: FastifyReply): Promise<void> {
    const body = readBody(requests.Registration, request);
    const result = await this.handlers.register(body, request);
    void reply
      .code(200)
      .type('application/json; charset=utf-8')
      .send(replies.serializeRegisteredUser(result));
  }

  @Get('/:login')
  async getUser(@Req() request: ApiRequest, @Res() reply: FastifyReply): Promise<void> {
    await this.gate.admit({ id: 'getUser', access: 'owner', permission: 'account.read' }, request);
    const parameters = readTextParameters<{ login: string }>({ login: request.params.login });
    const result = await this.handlers.getUser(parameters, request);
    void reply
      .code(200)
      .header('ETag', result.etag)
      .type('application/json; charset=utf-8')
      .send(replies.serializeUser(result.body));
  }

  @Put('/:login')
  async changePassword(@Req() request: ApiRequest, @Res() reply: FastifyReply): Promise<void> {
    await this.gate.admit({ id: 'changePassword', access: 'owner', permission: 'account.edit' }, request);
    const parameters = readTextParameters<{ login: string; ifMatch?: string }>({
      login: request.params.login,
      ifMatch: request.headers['if-match'],
    });
    const body = readBody(requests.PasswordChange, request);
    await this.handlers.changePassword(parameters, body, request);
    void reply.code(200).send();
  }

  @Patch('/:login')
  async patchUser(@Req() request: ApiRequest, @Res() reply: FastifyReply): Promise<void> {
    await this.gate.admit({ id: 'patchUser', access: 'owner', permission: 'account.edit' }, request);
    const parameters = readTextParameters<{ login: string; ifMatch?: string }>({
      login: request.params.login,
      ifMatch: request.headers['if-match'],
    });
    const body = readBody(requests.UserPatch, request, {
      mediaTypes: ['application/merge-patch+json', 'application/json'],
    });
    const result = await this.handlers.patchUser(parameters, body, request);
    void reply
      .code(200)
      .header('ETag', result.etag)
      .type('application/json; charset=utf-8')
      .send(replies.serializeUser(result.body));
  }

  @Delete('/:login')
  async deleteUser(@Req() request: ApiRequest, @Res() reply: FastifyReply): Promise<void> {
    await this.gate.admit({ id: 'deleteUser', access: 'owner', permission: 'account.delete' }, request);
    const parameters = readTextParameters<{ login: string; ifMatch?: string }>({
      login: request.params.login,
      ifMatch: request.headers['if-match'],
    });
    const body = readBody(requests.Deletion, request, { isOptional: true });
    await this.handlers.deleteUser(parameters, body, request);
    void reply.code(200).send();
  }
}
