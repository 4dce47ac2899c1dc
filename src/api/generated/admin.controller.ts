// Generated from openapi.yaml by `make generate`. Do not edit.

import { Controller, Delete, Get, Inject, Patch, Post, Put, Req, Res } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { AccessGate, type ApiRequest, type Awaitable } from '../access.js';
import { readBody, readParameters, readQuery, readTextParameters } from '../request-input.js';
import * as replies from './replies.js';
import * as requests from './requests.js';

export abstract class AdminHandlers {
  abstract listUsers(
    parameters: requests.ListUsersParameters,
    request: ApiRequest,
  ): Awaitable<replies.UserPage>;
  abstract createUser(
    body: requests.NewUser,
    request: ApiRequest,
  ): Awaitable<{ body: replies.User; etag: string }>;
  abstract inspectUser(
    parameters: { login: string },
    request: ApiRequest,
  ): Awaitable<{ body: replies.UserDetails; etag: string }>;
  abstract editUser(
    parameters: { login: string; ifMatch?: string },
    body: requests.UserEdit,
    request: ApiRequest,
  ): Awaitable<{ body: replies.User; etag: string }>;
  abstract eraseUser(parameters: { login: string; ifMatch?: string }, request: ApiRequest): Promise<void>;
  abstract inviteUser(parameters: { login: string }, request: ApiRequest): Promise<void>;
  abstract linkUserIdentity(
    parameters: { login: string; provider: string },
    body: requests.ProviderAccount,
    request: ApiRequest,
  ): Promise<void>;
  abstract unlinkUserIdentity(
    parameters: { login: string; provider: string },
    request: ApiRequest,
  ): Promise<void>;
  abstract removeUserFactors(parameters: { login: string }, request: ApiRequest): Promise<void>;
  abstract removeUserFactor(parameters: { login: string; id: string }, request: ApiRequest): Promise<void>;
  abstract disableUser(parameters: { login: string }, body: requests.Ban, request: ApiRequest): Promise<void>;
  abstract enableUser(parameters: { login: string }, request: ApiRequest): Promise<void>;
  abstract unlockUser(parameters: { login: string }, request: ApiRequest): Promise<void>;
  abstract unlockUserAddress(
    parameters: { login: string },
    body: requests.Unlocking,
    request: ApiRequest,
  ): Promise<void>;
  abstract endUserSessions(parameters: { login: string }, request: ApiRequest): Promise<void>;
  abstract makeResetLink(parameters: { login: string }, request: ApiRequest): Awaitable<replies.ResetLink>;
  abstract mailReset(parameters: { login: string }, request: ApiRequest): Promise<void>;
  abstract mailVerification(parameters: { login: string }, request: ApiRequest): Promise<void>;
  abstract lookUpUsers(body: requests.Lookup, request: ApiRequest): Awaitable<replies.LookupResult>;
  abstract getStats(request: ApiRequest): Awaitable<replies.Stats>;
}

@Controller()
export class AdminController {
  constructor(
    @Inject(AdminHandlers) private readonly handlers: AdminHandlers,
    @Inject(AccessGate) private readonly gate: AccessGate,
  ) {}

  @Get('/v1/admin/users')
  async listUsers(@Req() request: ApiRequest, @Res() reply: FastifyReply): Promise<void> {
    await this.gate.admit({ id: 'listUsers', access: 'admin', permission: 'users.read' }, request);
    const parameters = readParameters(requests.ListUsersParameters, {
      ...readQuery(
        request,
        {
          limit: 'integer',
          cursor: 'string',
          q: 'string',
          prefix: 'string',
          email: 'string',
          uuid: 'string',
          role: 'string',
          disabled: 'boolean',
          createdAfter: 'string',
          createdBefore: 'string',
          signedInAfter: 'string',
          signedInBefore: 'string',
          total: 'boolean',
        },
        true,
      ),
    });
    const result = await this.handlers.listUsers(parameters, request);
    void reply.code(200).type('application/json; charset=utf-8').send(replies.serializeUserPage(result));
  }

  @Post('/v1/admin/users')
  async createUser(@Req() request: ApiRequest, @Res() reply: FastifyReply): Promise<void> {
    await this.gate.admit({ id: 'createUser', access: 'admin', permission: 'users.create' }, request);
    readQuery(request, {}, true);
    const body = readBody(requests.NewUser, request);
    const result = await this.handlers.createUser(body, request);
    void reply
      .code(201)
      .header('ETag', result.etag)
      .type('application/json; charset=utf-8')
      .send(replies.serializeUser(result.body));
  }

  @Get('/v1/admin/users/:login')
  async inspectUser(@Req() request: ApiRequest, @Res() reply: FastifyReply): Promise<void> {
    await this.gate.admit({ id: 'inspectUser', access: 'admin', permission: 'users.read' }, request);
    readQuery(request, {}, true);
    const parameters = readTextParameters<{ login: string }>({ login: request.params.login });
    const result = await this.handlers.inspectUser(parameters, request);
    void reply
      .code(200)
      .header('ETag', result.etag)
      .type('application/json; charset=utf-8')
      .send(replies.serializeUserDetails(result.body));
  }

  @Patch('/v1/admin/users/:login')
  async editUser(@Req() request: ApiRequest, @Res() reply: FastifyReply): Promise<void> {
    await this.gate.admit({ id: 'editUser', access: 'admin', permission: 'users.edit' }, request);
    readQuery(request, {}, true);
    const parameters = readTextParameters<{ login: string; ifMatch?: string }>({
      login: request.params.login,
      ifMatch: request.headers['if-match'],
    });
    const body = readBody(requests.UserEdit, request, {
      mediaTypes: ['application/merge-patch+json', 'application/json'],
    });
    const result = await this.handlers.editUser(parameters, body, request);
    void reply
      .code(200)
      .header('ETag', result.etag)
      .type('application/json; charset=utf-8')
      .send(replies.serializeUser(result.body));
  }

  @Delete('/v1/admin/users/:login')
  async eraseUser(@Req() request: ApiRequest, @Res() reply: FastifyReply): Promise<void> {
    await this.gate.admit({ id: 'eraseUser', access: 'admin', permission: 'users.delete' }, request);
    readQuery(request, {}, true);
    const parameters = readTextParameters<{ login: string; ifMatch?: string }>({
      login: request.params.login,
      ifMatch: request.headers['if-match'],
    });
    await this.handlers.eraseUser(parameters, request);
    void reply.code(204).send();
  }

  @Post('/v1/admin/users/:login/invite')
  async inviteUser(@Req() request: ApiRequest, @Res() reply: FastifyReply): Promise<void> {
    await this.gate.admit({ id: 'inviteUser', access: 'admin', permission: 'users.invite' }, request);
    readQuery(request, {}, true);
    const parameters = readTextParameters<{ login: string }>({ login: request.params.login });
    await this.handlers.inviteUser(parameters, request);
    void reply.code(202).send();
  }

  @Put('/v1/admin/users/:login/identities/:provider')
  async linkUserIdentity(@Req() request: ApiRequest, @Res() reply: FastifyReply): Promise<void> {
    await this.gate.admit({ id: 'linkUserIdentity', access: 'admin', permission: 'users.link' }, request);
    readQuery(request, {}, true);
    const parameters = readTextParameters<{ login: string; provider: string }>({
      login: request.params.login,
      provider: request.params.provider,
    });
    const body = readBody(requests.ProviderAccount, request);
    await this.handlers.linkUserIdentity(parameters, body, request);
    void reply.code(204).send();
  }

  @Delete('/v1/admin/users/:login/identities/:provider')
  async unlinkUserIdentity(@Req() request: ApiRequest, @Res() reply: FastifyReply): Promise<void> {
    await this.gate.admit({ id: 'unlinkUserIdentity', access: 'admin', permission: 'users.unlink' }, request);
    readQuery(request, {}, true);
    const parameters = readTextParameters<{ login: string; provider: string }>({
      login: request.params.login,
      provider: request.params.provider,
    });
    await this.handlers.unlinkUserIdentity(parameters, request);
    void reply.code(204).send();
  }

  @Delete('/v1/admin/users/:login/factors')
  async removeUserFactors(@Req() request: ApiRequest, @Res() reply: FastifyReply): Promise<void> {
    await this.gate.admit(
      { id: 'removeUserFactors', access: 'admin', permission: 'users.remove_factors' },
      request,
    );
    readQuery(request, {}, true);
    const parameters = readTextParameters<{ login: string }>({ login: request.params.login });
    await this.handlers.removeUserFactors(parameters, request);
    void reply.code(204).send();
  }

  @Delete('/v1/admin/users/:login/factors/:id')
  async removeUserFactor(@Req() request: ApiRequest, @Res() reply: FastifyReply): Promise<void> {
    await this.gate.admit(
      { id: 'removeUserFactor', access: 'admin', permission: 'users.remove_factors' },
      request,
    );
    readQuery(request, {}, true);
    const parameters = readTextParameters<{ login: string; id: string }>({
      login: request.params.login,
      id: request.params.id,
    });
    await this.handlers.removeUserFactor(parameters, request);
    void reply.code(204).send();
  }

  @Post('/v1/admin/users/:login/disable')
  async disableUser(@Req() request: ApiRequest, @Res() reply: FastifyReply): Promise<void> {
    await this.gate.admit({ id: 'disableUser', access: 'admin', permission: 'users.disable' }, request);
    readQuery(request, {}, true);
    const parameters = readTextParameters<{ login: string }>({ login: request.params.login });
    const body = readBody(requests.Ban, request, { isOptional: true });
    await this.handlers.disableUser(parameters, body, request);
    void reply.code(204).send();
  }

  @Post('/v1/admin/users/:login/enable')
  async enableUser(@Req() request: ApiRequest, @Res() reply: FastifyReply): Promise<void> {
    await this.gate.admit({ id: 'enableUser', access: 'admin', permission: 'users.disable' }, request);
    readQuery(request, {}, true);
    const parameters = readTextParameters<{ login: string }>({ login: request.params.login });
    await this.handlers.enableUser(parameters, request);
    void reply.code(204).send();
  }

  @Post('/v1/admin/users/:login/unlock')
  async unlockUser(@Req() request: ApiRequest, @Res() reply: FastifyReply): Promise<void> {
    await this.gate.admit({ id: 'unlockUser', access: 'admin', permission: 'users.unlock' }, request);
    readQuery(request, {}, true);
    const parameters = readTextParameters<{ login: string }>({ login: request.params.login });
    await this.handlers.unlockUser(parameters, request);
    void reply.code(204).send();
  }

  @Post('/v1/admin/users/:login/unlock-address')
  async unlockUserAddress(@Req() request: ApiRequest, @Res() reply: FastifyReply): Promise<void> {
    await this.gate.admit({ id: 'unlockUserAddress', access: 'admin', permission: 'users.unlock' }, request);
    readQuery(request, {}, true);
    const parameters = readTextParameters<{ login: string }>({ login: request.params.login });
    const body = readBody(requests.Unlocking, request);
    await this.handlers.unlockUserAddress(parameters, body, request);
    void reply.code(204).send();
  }

  @Delete('/v1/admin/users/:login/sessions')
  async endUserSessions(@Req() request: ApiRequest, @Res() reply: FastifyReply): Promise<void> {
    await this.gate.admit(
      { id: 'endUserSessions', access: 'admin', permission: 'users.end_sessions' },
      request,
    );
    readQuery(request, {}, true);
    const parameters = readTextParameters<{ login: string }>({ login: request.params.login });
    await this.handlers.endUserSessions(parameters, request);
    void reply.code(204).send();
  }

  @Post('/v1/admin/users/:login/reset-link')
  async makeResetLink(@Req() request: ApiRequest, @Res() reply: FastifyReply): Promise<void> {
    await this.gate.admit(
      { id: 'makeResetLink', access: 'admin', permission: 'users.make_reset_link' },
      request,
    );
    readQuery(request, {}, true);
    const parameters = readTextParameters<{ login: string }>({ login: request.params.login });
    const result = await this.handlers.makeResetLink(parameters, request);
    void reply.code(200).type('application/json; charset=utf-8').send(replies.serializeResetLink(result));
  }

  @Post('/v1/admin/users/:login/reset-mail')
  async mailReset(@Req() request: ApiRequest, @Res() reply: FastifyReply): Promise<void> {
    await this.gate.admit({ id: 'mailReset', access: 'admin', permission: 'users.mail_link' }, request);
    readQuery(request, {}, true);
    const parameters = readTextParameters<{ login: string }>({ login: request.params.login });
    await this.handlers.mailReset(parameters, request);
    void reply.code(202).send();
  }

  @Post('/v1/admin/users/:login/verification-mail')
  async mailVerification(@Req() request: ApiRequest, @Res() reply: FastifyReply): Promise<void> {
    await this.gate.admit(
      { id: 'mailVerification', access: 'admin', permission: 'users.mail_link' },
      request,
    );
    readQuery(request, {}, true);
    const parameters = readTextParameters<{ login: string }>({ login: request.params.login });
    await this.handlers.mailVerification(parameters, request);
    void reply.code(202).send();
  }

  @Post('/v1/admin/lookup')
  async lookUpUsers(@Req() request: ApiRequest, @Res() reply: FastifyReply): Promise<void> {
    await this.gate.admit({ id: 'lookUpUsers', access: 'admin', permission: 'users.read' }, request);
    readQuery(request, {}, true);
    const body = readBody(requests.Lookup, request);
    const result = await this.handlers.lookUpUsers(body, request);
    void reply.code(200).type('application/json; charset=utf-8').send(replies.serializeLookupResult(result));
  }

  @Get('/v1/admin/stats')
  async getStats(@Req() request: ApiRequest, @Res() reply: FastifyReply): Promise<void> {
    await this.gate.admit({ id: 'getStats', access: 'admin', permission: 'cluster.read' }, request);
    readQuery(request, {}, true);
    const result = await this.handlers.getStats(request);
    void reply.code(200).type('application/json; charset=utf-8').send(replies.serializeStats(result));
  }
}
