// Generated from openapi.yaml by `make generate`. Do not edit.

import { Controller, Delete, Get, Inject, Patch, Post, Put, Req, Res } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { AccessGate, type ApiRequest } from '../access.js';
import { readBody, readTextParameters } from '../request-input.js';
import { serializeRegisteredUser, type RegisteredUser, serializeUser, type User } from './replies.js';
import {
  Registration,
  PasswordChange,
  UserPatch,
  Deletion,
  GetUserParameters,
  ChangePasswordParameters,
  PatchUserParameters,
  DeleteUserParameters,
} from './requests.js';

export abstract class UsersHandlers {
  abstract register(body: Registration, request: ApiRequest): Promise<RegisteredUser> | RegisteredUser;
  abstract getUser(
    parameters: GetUserParameters,
    request: ApiRequest,
  ): Promise<{ body: User; etag: string }> | { body: User; etag: string };
  abstract changePassword(
    parameters: ChangePasswordParameters,
    body: PasswordChange,
    request: ApiRequest,
  ): Promise<void>;
  abstract patchUser(
    parameters: PatchUserParameters,
    body: UserPatch,
    request: ApiRequest,
  ): Promise<{ body: User; etag: string }> | { body: User; etag: string };
  abstract deleteUser(parameters: DeleteUserParameters, body: Deletion, request: ApiRequest): Promise<void>;
}

@Controller()
export class UsersController {
  constructor(
    @Inject(UsersHandlers) private readonly handlers: UsersHandlers,
    @Inject(AccessGate) private readonly gate: AccessGate,
  ) {}

  @Post('/register')
  async register(@Req() request: ApiRequest, @Res() reply: FastifyReply): Promise<void> {
    const result = await this.handlers.register(
      readBody(Registration, request, { mediaTypes: ['application/json'], required: true }),
      request,
    );
    void reply.code(200).type('application/json; charset=utf-8').send(serializeRegisteredUser(result));
  }

  @Get('/:login')
  async getUser(@Req() request: ApiRequest, @Res() reply: FastifyReply): Promise<void> {
    await this.gate.admit({ id: 'getUser', access: 'owner', permission: 'account.read' }, request);
    const result = await this.handlers.getUser(
      readTextParameters<GetUserParameters>({ login: request.params.login }),
      request,
    );
    void reply
      .code(200)
      .header('ETag', result.etag)
      .type('application/json; charset=utf-8')
      .send(serializeUser(result.body));
  }

  @Put('/:login')
  async changePassword(@Req() request: ApiRequest, @Res() reply: FastifyReply): Promise<void> {
    await this.gate.admit({ id: 'changePassword', access: 'owner', permission: 'account.edit' }, request);
    await this.handlers.changePassword(
      readTextParameters<ChangePasswordParameters>({
        login: request.params.login,
        ifMatch: request.headers['if-match'],
      }),
      readBody(PasswordChange, request, { mediaTypes: ['application/json'], required: true }),
      request,
    );
    void reply.code(200).send();
  }

  @Patch('/:login')
  async patchUser(@Req() request: ApiRequest, @Res() reply: FastifyReply): Promise<void> {
    await this.gate.admit({ id: 'patchUser', access: 'owner', permission: 'account.edit' }, request);
    const result = await this.handlers.patchUser(
      readTextParameters<PatchUserParameters>({
        login: request.params.login,
        ifMatch: request.headers['if-match'],
      }),
      readBody(UserPatch, request, {
        mediaTypes: ['application/merge-patch+json', 'application/json'],
        required: true,
      }),
      request,
    );
    void reply
      .code(200)
      .header('ETag', result.etag)
      .type('application/json; charset=utf-8')
      .send(serializeUser(result.body));
  }

  @Delete('/:login')
  async deleteUser(@Req() request: ApiRequest, @Res() reply: FastifyReply): Promise<void> {
    await this.gate.admit({ id: 'deleteUser', access: 'owner', permission: 'account.delete' }, request);
    await this.handlers.deleteUser(
      readTextParameters<DeleteUserParameters>({
        login: request.params.login,
        ifMatch: request.headers['if-match'],
      }),
      readBody(Deletion, request, { mediaTypes: ['application/json'], required: false }),
      request,
    );
    void reply.code(200).send();
  }
}
